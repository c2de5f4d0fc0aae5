"""Runs one of the servers in this folder."""

import contextlib
import shutil
import socket
import subprocess
from pathlib import Path

import pytest

FOLDER = Path(__file__).parent


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextlib.contextmanager
def serve(script, *arguments):
    """Yields the server's port."""
    if not (shutil.which("node") and (FOLDER / "node_modules").is_dir()):
        pytest.skip("run tests/peers/install.sh first")
    # Neither server can report a port that it chose, and another test may take ours first.
    for _ in range(3):
        port = free_port()
        command = ["node", FOLDER / script, str(port), *arguments]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
            try:
                if any(line.strip() == b"ready" for line in server.stdout):
                    yield port
                    return
            finally:
                server.kill()
    pytest.fail(f"{script} did not start")
