"""`commission thermal`"""

import argparse
import json
from pathlib import Path

from commission.axis.units import RPM
from commission.cli import options, terminal
from commission.cli.recording_options import add_recording_options, choices_of, tell_how_it_was_read
from commission.cli.terminal import number
from commission.service.heating import calibrated_keys, heat_file, heated_json
from commission.thermal.calibration import Calibration
from commission.thermal.forecast import pace
from commission.thermal.gearbox import gear_duty
from commission.thermal.model import PARTS
from commission.thermal.tracker import Outlook, Tracker


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    parser.add_argument("recording", metavar="RECORDING", type=Path, help="a CSV, TSV or xlsx file")
    parser.add_argument(
        "--calibrate",
        action="store_true",
        help="first fit the motor's model to the recording's winding temperature",
    )
    options.add_json(parser)
    add_recording_options(parser, temperatures=True)


def run(args: argparse.Namespace) -> int:
    heated = heat_file(args.axis, args.recording, choices_of(args), calibrating=args.calibrate)
    tell_how_it_was_read(heated.imported)
    tracker, calibration = heated.replay.tracker, heated.calibration
    assert tracker.outlook is not None
    fitting = calibration.notes if calibration else ()
    for note in (*fitting, *heated.replay.notes, *tracker.model.missing.values()):
        terminal.note(note)
    if args.json:
        terminal.print_json(heated_json(heated))
        return 0
    terminal.say(tracker.model.design.axis.name, "bold")
    _show_parts(tracker, tracker.outlook)
    _show_duty(tracker, tracker.outlook)
    terminal.heading("Assumed")
    for assumption in tracker.model.assumptions:
        terminal.say(assumption)
    if calibration:
        _show_calibration(calibration)
    return 0


def _show_parts(tracker: Tracker, outlook: Outlook) -> None:
    now = dict(zip(PARTS, tracker.utilisation(tracker.time)[0].tolist(), strict=True))
    rows = (
        [
            part,
            _percent(now[part]),
            _percent(tracker.peak_of(part)),
            _percent(outlook.forecasts[part].settles),
            _percent(tracker.designed[part].settles),
            _time_left(outlook.forecasts[part].time_to_limit),
        ]
        for part in tracker.model.parts
    )
    columns = ["Part", ">At the end", ">Peak", ">Settles at", ">Designed", ">Limit reached"]
    terminal.table("Thermal utilisation, from cold. 100 % is the limit.", columns, rows)


def _show_duty(tracker: Tracker, outlook: Outlook) -> None:
    terminal.heading("Present duty")
    terminal.say(f"The last {number(outlook.duty.length, 3)} s are taken to repeat.")
    if found := pace(tracker.model, outlook.duty, outlook.cycles):
        spare = found.most - found.present
        more = f"{abs(spare):.1f} {'more' if spare >= 0 else 'fewer'}"
        limit = (
            "with no pauses left" if found.limited_by == "pauses" else f"for the {found.limited_by}"
        )
        verb = "can" if spare >= 0 else "must"
        terminal.say(f"It runs {found.present:.1f} cycles an hour, and {verb} run {more}, {limit}.")
    if gearbox := outlook.gearbox:
        designed = gear_duty(tracker.model, tracker.model.designed_samples())
        terminal.say(
            f"Gearbox input: {number(gearbox.mean_speed / RPM, 3)} rpm and "
            f"{number(gearbox.torque, 3)} Nm on average; designed "
            f"{number(designed.mean_speed / RPM, 3)} rpm and {number(designed.torque, 3)} Nm."
        )


def _show_calibration(calibration: Calibration) -> None:
    terminal.heading("Calibration")
    terminal.say(
        f"The model follows the winding within {calibration.rms_error:.1f} K rms and "
        f"{calibration.worst_error:.1f} K at worst. To keep it, add this to the axis file:\n"
    )
    terminal.say("[thermal]")
    for key, value in calibrated_keys(calibration).items():
        terminal.say(f"{key} = {json.dumps(value)}")


def _percent(share: float | None) -> str:
    return "no end" if share is None else f"{100 * share:.0f} %"


def _time_left(seconds: float | None) -> str:
    if not seconds:
        return "never" if seconds is None else "already"
    if seconds < 120:
        return f"in {number(seconds, 2)} s"
    return f"in {seconds / 60:.0f} min" if seconds < 7200 else f"in {seconds / 3600:.1f} h"
