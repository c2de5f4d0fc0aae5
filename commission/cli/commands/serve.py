"""`commission serve`"""

import argparse
import contextlib
import gc
import os
import socket
from pathlib import Path

from commission.cli import options, serving
from commission.errors import InputError
from commission.monitor.broker import BrokerAddress, is_topic_level, parse_broker
from commission.monitor.poller import HIGHEST_RATE, LOWEST_RATE
from commission.service.plant import RATE, RETENTION, watch
from commission.service.publishing import publishing
from commission.service.site import open_site
from commission.store.history.retention import Retention
from commission.web.listening import Listener, listen

_PASSWORD = "COMMISSION_MQTT_PASSWORD"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "places", nargs="*", metavar="AXIS or FOLDER", type=Path, help="what to watch"
    )
    serving.add_listening(parser)
    parser.add_argument(
        "--rate",
        default=RATE,
        metavar="HZ",
        type=options.number_between(LOWEST_RATE, HIGHEST_RATE),
        help=f"samples a second from each drive ({RATE:g})",
    )
    parser.add_argument(
        "--read-only", action="store_true", help="let nothing that changes a parameter out"
    )
    history = parser.add_argument_group("history")
    for flag, unit, default, least, most, text in (
        ("--keep-samples", "DAYS", RETENTION.sample_days, 0.01, 36_500, "every sample"),
        ("--keep-history", "DAYS", RETENTION.days, 0.01, 36_500, "summaries, captures and wear"),
        ("--disk-limit", "MB", RETENTION.megabytes, 50, 1e8, "beyond it, the oldest goes"),
    ):
        number = options.number_between(least, most)
        history.add_argument(
            flag, default=default, metavar=unit, type=number, help=f"{text} ({default:g})"
        )
    plant = parser.add_argument_group("a plant of several services")
    plant.add_argument(
        "--mqtt",
        metavar="URL",
        help=f"publish to mqtt://[USER@]HOST[:PORT][/PREFIX]; the password is in {_PASSWORD}",
    )
    plant.add_argument("--mqtt-name", metavar="NAME", help="this service's (the computer's name)")
    plant.add_argument("--subscribe", action="store_true", help="show the other services' axes")


def run(args: argparse.Namespace) -> int:
    broker = _broker(args)
    with listen(serving.listening_of(args)) as listener:
        serving.run_until_stopped(_serve(args, listener, broker))
    return 0


def _broker(args: argparse.Namespace) -> BrokerAddress | None:
    if args.mqtt is None:
        if args.subscribe or args.mqtt_name:
            raise InputError("--subscribe and --mqtt-name need --mqtt.")
        return None
    if args.mqtt_name is not None and not is_topic_level(args.mqtt_name):
        raise InputError("--mqtt-name: write up to 100 characters, without /, +, # or $.")
    try:
        return parse_broker(args.mqtt, os.environ.get(_PASSWORD))
    except InputError as error:
        raise InputError(f"--mqtt: {error}") from error


async def _serve(
    args: argparse.Namespace, listener: Listener, broker: BrokerAddress | None
) -> None:
    retention = Retention(args.keep_samples, args.keep_history, args.disk_limit)
    async with contextlib.AsyncExitStack() as stack:
        site = await stack.enter_async_context(open_site(read_only=args.read_only))
        plant = await stack.enter_async_context(watch(site, args.places, args.rate, retention))
        if broker:
            name = args.mqtt_name or socket.gethostname()
            await stack.enter_async_context(
                publishing(plant, broker, name, subscribe=args.subscribe)
            )
        # What is loaded by now stays. Going through it again would hold polling up each time.
        gc.freeze()
        await serving.serve(plant, listener)
