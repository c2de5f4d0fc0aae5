"""`commission check`"""

import argparse
from pathlib import Path

from commission.analysis.compare import compare
from commission.analysis.recording import Recording
from commission.analysis.result import Comparison
from commission.cli import comparison_view, options, terminal
from commission.cli.recording_options import add_recording_options, choices_of, tell_how_it_was_read
from commission.errors import InputError
from commission.service import checking
from commission.service.designs import load_design
from commission.sizing.check import Verdict
from commission.sizing.design import Design

_PICTURES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    parser.add_argument(
        "recording",
        metavar="RECORDING",
        type=Path,
        nargs="?",
        help="a CSV, TSV or xlsx file; without one, the drive is read",
    )
    parser.add_argument(
        "--seconds",
        metavar="N",
        type=options.number_between(0.1, 86_400),
        help="how long to read the drive (until a whole cycle has been seen)",
    )
    parser.add_argument(
        "--picture",
        metavar="FILE.png",
        type=_picture_path,
        help="draw the measured cycle over the designed one (png, svg, pdf or jpg)",
    )
    options.add_url(parser)
    options.add_json(parser)
    add_recording_options(parser)


def run(args: argparse.Namespace) -> int:
    design = load_design(args.axis)
    imported = None
    if args.recording:
        smoothing = checking.declared_smoothing(design, args.axis)
        checked = checking.check_file(design, args.recording, choices_of(args), smoothing)
        tell_how_it_was_read(checked.imported)
        recording, comparison = checked.imported.recording, checked.comparison
        imported = checked.imported
    else:
        recording, comparison = _check_live(design, args)
    if args.picture:
        _draw(design, recording, args.picture)
    if args.json:
        terminal.print_json(checking.result_json(design, comparison, imported))
    else:
        terminal.say(design.axis.name, "bold")
        comparison_view.show(comparison, checking.size_as_built(design, comparison))
    return int(comparison.verdict is Verdict.FAIL)


def _picture_path(text: str) -> Path:
    """Checked first, so that a slip does not cost a whole measurement."""
    path = Path(text)
    if path.suffix.lower() not in _PICTURES:
        raise argparse.ArgumentTypeError(f"{text!r} must end in one of {', '.join(_PICTURES)}")
    if path.is_dir():
        raise argparse.ArgumentTypeError(f"{text!r} is a folder; name a file")
    if not path.parent.is_dir():
        raise argparse.ArgumentTypeError(f"there is no folder {str(path.parent)!r}")
    return path


# The fieldbus and plotting libraries take longer to import than a file takes to check.


def _check_live(design: Design, args: argparse.Namespace) -> tuple[Recording, Comparison]:
    import asyncio

    from commission.cli import live_check

    recording = asyncio.run(live_check.measure(design, args.axis, args.url, args.seconds))
    comparison = compare(design, recording)
    if comparison.duty.moves:
        asyncio.run(live_check.keep(design, recording, args.url))
    return recording, comparison


def _draw(design: Design, recording: Recording, path: Path) -> None:
    from commission.report.pictures import cycle_picture

    picture = cycle_picture(design, recording, path.suffix[1:].lower())
    try:
        path.write_bytes(picture)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Name another.") from error
    terminal.note(f"Drew {path}.")
