"""`commission report`"""

import argparse
import asyncio
from pathlib import Path

from commission.cli import options, terminal
from commission.cli.output_file import require_writable, write_whole
from commission.cli.recording_options import add_recording_options, choices_of, tell_how_it_was_read
from commission.report.pdf import render
from commission.service import checking
from commission.service.checking import declared_smoothing
from commission.service.dossier import (
    Dossier,
    Measurement,
    Source,
    gather,
    kept_measurement,
    read_source,
)
from commission.service.runs import Runs
from commission.service.site import local_user, open_site


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_axis(parser)
    parser.add_argument(
        "recording",
        metavar="RECORDING",
        type=Path,
        nargs="?",
        help="a CSV, TSV or xlsx file (the axis's latest run, if it has one)",
    )
    parser.add_argument("--output", required=True, metavar="FILE.pdf", type=Path)
    options.add_url(parser)
    options.add_json(parser)
    add_recording_options(parser)


def run(args: argparse.Namespace) -> int:
    """The status is 0 once the report is written, whatever it says."""
    require_writable(args.output, args.axis, args.recording)
    source = read_source(args.axis)
    measurement = _measurement(source, args) if args.recording else None
    dossier = asyncio.run(_gather(source, measurement, args.url))
    write_whole(args.output, render(dossier))
    measured = dossier.measurement.comparison.verdict.value if dossier.measurement else None
    if args.json:
        terminal.print_json(
            {
                "output": str(args.output),
                "design_verdict": source.design.verdict.value,
                "as_built_verdict": measured,
                "missing": dossier.missing,
            }
        )
        return 0
    for gap in dossier.missing:
        terminal.note(gap)
    verdicts = f"Design: {source.design.verdict}. As built: {measured or 'not measured'}."
    terminal.say(f"Wrote {args.output}. {verdicts}")
    return 0


def _measurement(source: Source, args: argparse.Namespace) -> Measurement:
    smoothing = declared_smoothing(source.design, source.path)
    checked = checking.check_file(source.design, args.recording, choices_of(args), smoothing)
    imported = checked.imported
    tell_how_it_was_read(imported)
    return Measurement(
        args.recording.name, imported.recording, checked.comparison, tuple(imported.warnings)
    )


async def _gather(source: Source, measurement: Measurement | None, url: str | None) -> Dossier:
    async with open_site(read_only=True) as site:
        measurement = measurement or await kept_measurement(Runs(site.database, source.design))
        return await gather(site, source, measurement, local_user(), url)
