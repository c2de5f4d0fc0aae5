"""What `serve` and `demo` share: where to listen, the greeting, and a clean end."""

import argparse
import asyncio
import contextlib
import io
import logging
import signal
import sys
from collections.abc import Coroutine
from pathlib import Path

import segno

from commission.cli import options, plan_view, terminal
from commission.errors import InputError
from commission.service.access import CODE_LIFE, Access
from commission.service.plant import Plant
from commission.service.views import WriteView
from commission.store import journal
from commission.store.credentials import Role
from commission.web.context import Switches
from commission.web.listening import Listener, Listening
from commission.web.server import running

_OPEN_FILES = 10_000


def add_listening(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host", default="127.0.0.1", metavar="H", help="0.0.0.0 lets tablets in (127.0.0.1)"
    )
    parser.add_argument(
        "--port", metavar="P", type=options.port, help="8080, or a free one if that is taken"
    )
    parser.add_argument(
        "--name",
        action="append",
        default=[],
        dest="names",
        metavar="NAME",
        help="a host name under which browsers reach the service; may be repeated",
    )
    parser.add_argument("--tls", action="store_true", help="HTTPS, with a certificate made here")
    parser.add_argument("--certificate", type=Path, metavar="FILE.pem", help="HTTPS, with your own")
    parser.add_argument("--key", type=Path, metavar="FILE.pem", help="its key, if in another file")


def listening_of(args: argparse.Namespace) -> Listening:
    if args.key and not args.certificate:
        raise InputError("--key needs --certificate.")
    tls = args.tls or args.certificate is not None
    return Listening(args.host, args.port, tuple(args.names), tls, args.certificate, args.key)


def run_until_stopped(service: Coroutine[None, None, None]) -> None:
    """Ctrl-C and SIGTERM both cancel it, so that it closes what it has opened."""

    async def main() -> None:
        task = asyncio.current_task()
        assert task is not None
        if sys.platform != "win32":
            asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, task.cancel)
        await service

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    allow_many_connections()
    with contextlib.suppress(KeyboardInterrupt, asyncio.CancelledError):
        asyncio.run(main())


def allow_many_connections() -> None:
    """Each drive may take a socket, and macOS starts a process with room for 256 files."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if hard == resource.RLIM_INFINITY else min(_OPEN_FILES, hard)
        if 0 <= soft < wanted:
            with contextlib.suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


async def serve(
    plant: Plant, listener: Listener, simulated_switches: Switches | None = None
) -> None:
    async with running(plant, listener, simulated_switches) as server:
        await _greet(plant, listener)
        await asyncio.shield(server)


async def _greet(plant: Plant, listener: Listener) -> None:
    database = plant.site.database
    link = listener.sign_in_link(await Access(database).new_code(Role.COMMISSIONER))
    for axis in plant.axes.values():
        if axis.problem:
            terminal.print_error(axis.problem)
    if plant.rounds.left_out:
        terminal.print_error(plant.rounds.left_out)
    plan_view.flag_unfinished(map(WriteView.model_validate, await database.run(journal.unfinished)))
    terminal.say(f"Open {link}", "bold")
    terminal.say(
        f"The link signs in once, within {CODE_LIFE.seconds // 60} minutes. "
        "`commission access code` makes another code. Ctrl-C ends the service."
    )
    if listener.fingerprint:
        terminal.say(f"The certificate's SHA-256 fingerprint is {listener.fingerprint}.")
    if not listener.on_loopback:
        if not listener.tls:
            terminal.note("Without --tls, anyone on this network can read the sign-in.")
        if sys.stdout.isatty():
            picture = io.StringIO()
            segno.make(link).terminal(picture, compact=True)
            terminal.say(picture.getvalue())
    sys.stdout.flush()
