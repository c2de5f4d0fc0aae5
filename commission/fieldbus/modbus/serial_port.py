"""A serial port as a wire, held by one of our processes at a time."""

import asyncio
import contextlib
import errno
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from time import perf_counter

import filelock
import serial

from commission.fieldbus.address import SerialPort
from commission.fieldbus.errors import NotSent
from commission.fieldbus.modbus.wire import Wire
from commission.fieldbus.network import CONNECT_TIMEOUT


def real_name(port: SerialPort) -> str:
    """One name for a port, also when it is reached through /dev/serial/by-id."""
    return os.path.realpath(port.device) if port.device.startswith("/") else port.device


async def open_port(port: SerialPort, baud: int, lock_folder: Path) -> Wire:
    transport = _SerialTransport(port, baud, lock_folder)
    try:
        async with asyncio.timeout(CONNECT_TIMEOUT):
            return await transport.opened
    except BaseException as error:
        transport.abort()
        if isinstance(error, TimeoutError):
            raise _cannot_open(port, "its driver does not respond. Plug it in again.") from None
        raise


class _SerialTransport(asyncio.WriteTransport):
    """A thread opens, reads and closes the port, since Windows cannot poll one."""

    def __init__(self, port: SerialPort, baud: int, lock_folder: Path) -> None:
        super().__init__()
        self._loop = asyncio.get_running_loop()
        self._wire = Wire()
        self._stopping = False
        self._in_use = threading.Lock()
        self._serial = serial.Serial(
            baudrate=baud,
            parity=port.parity,
            stopbits=port.stop_bits,
            timeout=0.2,
            write_timeout=0,
            exclusive=True,
        )
        self._serial.port = port.device
        self.opened: asyncio.Future[Wire] = self._loop.create_future()
        threading.Thread(target=self._run, args=(port, lock_folder), daemon=True).start()

    def write(self, data: bytes | bytearray | memoryview) -> None:
        try:
            with self._in_use:
                self._send(bytes(data))
        except OSError:
            self.abort()

    def _send(self, frame: bytes) -> None:
        if sys.platform == "win32":
            self._sending = frame  # Windows sends from this very buffer after `write` returns.
            self._serial.write(frame)
        # pyserial would spin for ever on a port whose buffer is full.
        elif os.write(self._serial.fileno(), frame) < len(frame):
            raise BlockingIOError

    def abort(self) -> None:
        self._stopping = True
        with self._in_use, contextlib.suppress(OSError):
            if self._serial.is_open:
                self._serial.cancel_read()

    def _run(self, port: SerialPort, lock_folder: Path) -> None:
        try:
            with _claim(port, lock_folder):
                _open(self._serial, port)
                self._tell(self._announce, None)
                self._read_until_stopped()
        except NotSent as error:
            self._tell(self._announce, error)
        finally:
            self._tell(self._wire.connection_lost, None)

    def _read_until_stopped(self) -> None:
        with contextlib.suppress(OSError):
            while not self._stopping:
                if data := self._serial.read(1):
                    data += self._serial.read(self._serial.in_waiting)
                    self._tell(self._wire.receive, data, perf_counter())
        # Closing waits for unsent bytes, and a request that was given up must not leave late.
        with contextlib.suppress(Exception):  # As in `_open`
            self._serial.reset_output_buffer()
        with self._in_use, contextlib.suppress(OSError):
            self._serial.close()

    def _announce(self, error: NotSent | None) -> None:
        if self.opened.done():
            return
        if error:
            self.opened.set_exception(error)
        else:
            self._wire.connection_made(self)
            self.opened.set_result(self._wire)

    def _tell(self, callback: Callable[..., None], *arguments: object) -> None:
        try:
            self._loop.call_soon_threadsafe(callback, *arguments)
        except RuntimeError:  # The event loop has ended.
            self._stopping = True


@contextlib.contextmanager
def _claim(port: SerialPort, folder: Path) -> Iterator[None]:
    name = "port-" + re.sub(r"\W+", "-", real_name(port)).strip("-")
    # Windows lets nobody read a locked file, so the holder's name stands beside it.
    holder = folder / f"{name}.holder"
    with contextlib.ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(filelock.FileLock(folder / f"{name}.lock", timeout=0))
        except filelock.Timeout:
            raise _cannot_open(
                port,
                f"it is held by {_holder(holder)}. RS-485 allows one master, "
                "so work through that program or stop it.",
            ) from None
        except OSError as error:
            raise _cannot_open(
                port, f"no lock can be made in {folder}: {error.strerror}."
            ) from None
        with contextlib.suppress(OSError):  # A full disk must not stop the watching.
            holder.write_text(_this_process(), encoding="utf-8", errors="replace")
        yield


def _this_process() -> str:
    command = [word for word in sys.argv[1:2] if word.isalpha()]
    return f'"{" ".join(["commission", *command])}" (process {os.getpid()})'


def _holder(note: Path) -> str:
    with contextlib.suppress(OSError):
        if name := note.read_text(encoding="utf-8", errors="replace"):
            return name
    return "another commission process"


def _open(device: serial.Serial, port: SerialPort) -> None:
    try:
        device.open()
    except Exception as error:  # pyserial lets termios.error through, which Windows lacks.
        raise _cannot_open(port, _likely_cause(error, device)) from None
    if sys.platform != "win32":
        _require_selectable(device, port)


def _require_selectable(device: serial.Serial, port: SerialPort) -> None:
    """pyserial waits with `select`, which takes only the first 1024 file numbers."""
    try:
        with contextlib.suppress(OSError):  # The first real read tells of that.
            device.cancel_read()
            device.read(1)
    except ValueError:
        device.close()
        raise _cannot_open(
            port,
            "this process has too many files and sockets open. "
            "Give the serial lines a service of their own.",
        ) from None


def _likely_cause(error: Exception, device: serial.Serial) -> str:
    # On Windows pyserial keeps the cause only as text.
    code, text = getattr(error, "errno", None), str(error)
    if code == errno.ENOENT or "FileNotFoundError" in text:
        from serial.tools.list_ports import comports

        present = ", ".join(sorted(found.device for found in comports())) or "none"
        return (
            f"there is no such port. Check that the adapter is plugged in. Ports here: {present}."
        )
    if code == errno.EACCES:
        return "permission denied. Join the group that owns the port, usually dialout."
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in text:
        return "another program holds it. Close that program; RS-485 allows one master."
    return (
        f"it is no serial port, or does not take {device.baudrate} baud "
        f"with parity {device.parity}: {text}"
    )


def _cannot_open(port: SerialPort, cause: str) -> NotSent:
    return NotSent("port", f"Cannot open {port}: {cause}")
