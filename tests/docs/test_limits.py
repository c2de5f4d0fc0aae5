"""The page of limits agrees with the code."""

import pkgutil
import re

from commission.axis.machines import BaseMachine
from tests.docs.manual import text_of

# In the order of the page, each with a word of its row.
LIMITS = [
    ("Size", "importers.toml_file:MOST_BYTES"),
    ("nesting", "importers.toml_file:DEEPEST_NESTING"),
    ("cycle", "axis.model:MOST_CYCLE_ENTRIES"),
    ("curve", "axis.fields:MOST_CURVE_POINTS"),
    ("body", BaseMachine.model_fields["body"].metadata[0].max_length),
    ("catalogues", "importers.axis_file:MOST_NAMED_FILES"),
    ("at least", "axis.units:SMALLEST"),
    ("quantity", "axis.units:LARGEST"),
    ("Characters", "axis.units:LONGEST_QUANTITY"),
    ("Signals", "drives.profiles:MOST_ENTRIES"),
    ("Size", "importers.catalogue:MOST_BYTES"),
    ("Rows", "importers.catalogue_table:MOST_ROWS"),
    ("Columns", "importers.catalogue_table:MOST_COLUMNS"),
    ("Combinations", "sizing.selection:MOST_WORK"),
    ("Size", "importers.recording.sources:MAX_BYTES"),
    ("Lines", "importers.recording.sources:MAX_ROWS"),
    ("Columns", "importers.recording.layout:MAX_COLUMNS"),
    ("Runs", "service.runs:MOST_RUNS"),
    ("Samples", "service.runs:MOST_SAMPLES"),
    ("Size", "importers.archive:MOST_BYTES"),
    ("unpacked", "importers.archive:MOST_UNPACKED_BYTES"),
    ("Members", "importers.archive:MOST_MEMBERS"),
    ("each file", "service.own_files:MOST_OWN_FILE_BYTES"),
    ("Databases", "store.backup:_MOST_FILES"),
    ("Characters", "fieldbus.url:LONGEST_URL"),
    ("at least", "monitor.poller:LOWEST_RATE"),
    ("a second", "monitor.poller:HIGHEST_RATE"),
    ("week", "cli.commands.record:_A_WEEK"),
    ("Nodes", "drives.browse:MOST_NODES"),
    ("Levels", "drives.browse:DEEPEST"),
    ("Axes", "service.plant:MOST_AXES"),
    ("body", "web.rules:LARGEST_BODY"),
    ("upload", "web.rules:LARGEST_UPLOAD"),
    ("sign-in", "web.rules:LARGEST_SIGN_IN"),
    ("URL", "web.rules:LONGEST_URL"),
    ("Failed", "web.routes.access:MOST_FAILURES"),
    ("Connections", "web.server:_MOST_CONNECTIONS"),
    ("name", "service.access:LONGEST_NAME"),
    ("label", "service.reading:LONGEST_LABEL"),
    ("message", "monitor.broker:LARGEST_MESSAGE"),
    ("Services", "service.others:MOST_SERVICES"),
    ("Axes", "service.others:MOST_AXES"),
    ("all their", "service.others:_MOST_BYTES"),
]


def test_each_row_states_its_constant():
    rows = re.findall(r"(?m)^\|[^|]*\| (\d[^|]*) \| ([^|]*) \|", text_of("docs/limits.md"))
    for (limit, of), (word, source) in zip(rows, LIMITS, strict=True):
        value = pkgutil.resolve_name(f"commission.{source}") if isinstance(source, str) else source
        assert word in of
        assert float(limit.replace(",", "").replace(" MB", "e6")) == value, source
