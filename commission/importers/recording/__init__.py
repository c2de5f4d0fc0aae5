"""Reads a recording from CSV, TSV or xlsx, as loggers, scopes and spreadsheets save them."""

from commission.importers.recording.choices import Choices
from commission.importers.recording.reader import Imported, Taken, read_recording
from commission.importers.recording.scaling import Scales
from commission.importers.recording.sources import Source, Upload
from commission.importers.recording.table import ColumnInfo, Contents, list_columns
from commission.importers.recording.units import Role

__all__ = [
    "Choices",
    "ColumnInfo",
    "Contents",
    "Imported",
    "Role",
    "Scales",
    "Source",
    "Taken",
    "Upload",
    "list_columns",
    "read_recording",
]
