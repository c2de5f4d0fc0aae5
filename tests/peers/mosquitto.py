"""A real Mosquitto on loopback, which a test can stop and start."""

import contextlib
import os
import shutil
import socket
import subprocess
import time

import pytest

from tests.peers.node import free_port


class Mosquitto:
    def __init__(self, folder, settings="allow_anonymous true"):
        self._program = shutil.which("mosquitto", path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
        if self._program is None:
            pytest.skip("run tests/peers/install.sh first")
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self._file, self._process = folder / "mosquitto.conf", None
        # Started by root, it would become a user who cannot read the test's files.
        self._file.write_text(f"user root\nlistener {self.port} 127.0.0.1\n{settings}\n")

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()

    def start(self):
        self._process = subprocess.Popen(
            [self._program, "-c", self._file], stderr=subprocess.DEVNULL
        )
        while self._process.poll() is None:
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
                return
            time.sleep(0.02)
        pytest.fail("Mosquitto did not start")

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.wait()
