"""From a user's file to a recording, with an account of what was taken and what was skipped."""

import math
from dataclasses import dataclass

import numpy as np

from commission.analysis.recording import Mask, Recording, Series
from commission.analysis.signal import signal_of
from commission.errors import InputError
from commission.importers.recording import timebase, units
from commission.importers.recording.choices import Channel, Choices, choose_channels
from commission.importers.recording.layout import Column
from commission.importers.recording.scaling import USUAL_UNITS, Scales, in_si
from commission.importers.recording.sources import Source
from commission.importers.recording.table import open_table
from commission.importers.recording.units import Role
from commission.importers.recording.values import read_values

_FEWEST_ROWS = 3
_FAILED_READS = (-1, -0.1, -0.01, -0.001)
_LARGEST_VALUE = 1e30
"""Loggers write 9.9e37 and the like for an overload."""


@dataclass(frozen=True)
class Taken:
    role: Role
    column: str
    unit: str
    assumed: bool
    """Neither the file nor the user gave the unit."""


@dataclass(frozen=True)
class Imported:
    recording: Recording
    taken: tuple[Taken, ...]
    warnings: tuple[str, ...]

    @property
    def taken_in_words(self) -> str:
        parts = (
            f"{t.role} from {t.column} ({t.unit}{', assumed' if t.assumed else ''})"
            for t in self.taken
        )
        return f"Took {', '.join(parts)}."


def read_recording(
    source: Source, scales: Scales | None = None, choices: Choices | None = None
) -> Imported:
    """Without `scales`, units that refer to the axis (per cent, hertz, m/s) are refused."""
    choices = choices or Choices()
    with open_table(source, choices.sheet) as table:
        channels = choose_channels(table.layout.columns, choices, str(source))
        wanted = {c.index: c for ch in channels.values() for c in (*ch.columns, *ch.time)}
        cells = read_values(table.rows, table.layout.separator, list(wanted.values()))
    if (rows := min(map(len, cells.values()))) < _FEWEST_ROWS:
        raise _too_short(str(source), rows)
    for values in cells.values():
        values[np.abs(values) > _LARGEST_VALUE] = np.nan
    reader = _Reader(str(source), cells, scales, choices)
    if len(table.sheets) > 1 and choices.sheet is None:
        reader.warnings.append(f'Took the sheet "{table.sheet}". Name another with --sheet.')
    recording = reader.recording(channels)
    return Imported(recording, tuple(reader.taken.values()), tuple(dict.fromkeys(reader.warnings)))


class _Reader:
    def __init__(
        self, source: str, cells: dict[int, Series], scales: Scales | None, choices: Choices
    ) -> None:
        self.source, self.cells, self.scales, self.choices = source, cells, scales, choices
        self.taken: dict[Role, Taken] = {}
        self.warnings: list[str] = []
        self.slip = 0.0
        self.failed: Mask | bool = False

    def recording(self, channels: dict[Role, Channel]) -> Recording:
        base = channels["speed"].time
        clocks = {base: self._clock(base)}
        values = {
            role: found
            for role, channel in channels.items()
            if (found := self._values(role, channel.columns)) is not None
        }
        if channels["current"].time == base:
            # The speed of a failed read is marked likewise, though it could be a real one.
            speeds = self.cells[channels["speed"].columns[0].index]
            values["speed"][self.failed & np.isin(speeds, _FAILED_READS)] = np.nan
        usable = np.isfinite(clocks[base])
        speed_known = np.isfinite(values["speed"])
        known = np.isfinite(values["current"]) if channels["current"].time == base else speed_known
        usable &= speed_known | known
        self._count(np.count_nonzero(~usable), "skipped for want of a time or a value")
        self._count(np.count_nonzero(usable & (speed_known != known)), "without speed or current")
        rows, time = self._ordered(base, clocks[base], usable)
        series = {
            role: value[rows]
            if channels[role].time == base
            else self._onto(time, channels[role].time, value)
            for role, value in values.items()
        }
        return Recording(
            time,
            series["speed"],
            np.abs(series["current"]),
            series.get("torque"),
            speed_error=self.slip,
            winding_temperature=series.get("winding"),
            ambient_temperature=series.get("ambient"),
        )

    def _count(self, rows: int | np.integer, what: str) -> None:
        if rows:
            self.warnings.append(f"{rows:,} row{'s' if rows > 1 else ''} {what}.")

    def _ordered(
        self, columns: tuple[Column, ...], clock: Series, usable: np.ndarray
    ) -> tuple[np.ndarray, Series]:
        rows = np.flatnonzero(usable)
        if len(rows) >= _FEWEST_ROWS:
            is_clock = [column.spelling for column in columns] == ["clock"]
            kept, time = timebase.in_order(clock[rows], is_clock, self.warnings)
            self._count(len(rows) - len(kept), "skipped for repeating a time")
            if len(kept) >= _FEWEST_ROWS:
                return rows[kept], time
            raise InputError(
                f"{self.source}: no time base, since {columns[-1].label} hardly changes. Name the "
                "time column with --time-column, or give the time from row to row with --period."
            )
        raise _too_short(self.source, len(rows))

    def _onto(self, time: Series, columns: tuple[Column, ...], value: Series) -> Series:
        """A channel with a time column of its own, at the speed's times. Its gaps stay gaps."""
        clock = self._clock(columns)
        rows, own_time = self._ordered(columns, clock, np.isfinite(clock) & np.isfinite(value))
        signal = signal_of(own_time, value[rows])
        assert signal is not None
        reach = 1e-3 * signal.period
        lost = signal.missing(time - reach, time + reach) > 1.5 * reach
        return np.where(lost, np.nan, signal.at(time))

    def _clock(self, columns: tuple[Column, ...]) -> Series:
        if period := self.choices.period:
            self.taken["time"] = Taken("time", "the rows", f"{period:g} s", assumed=False)
            return period * np.arange(len(next(iter(self.cells.values()))), dtype=float)
        if columns[-1].spelling in ("clock", "date"):
            self.taken.setdefault("time", Taken("time", _labels(columns), "clock", assumed=False))
            return np.asarray(sum(self.cells[column.index] for column in columns))
        cells = self.cells[columns[-1].index]
        stated = self.choices.units.get("time") or columns[-1].heading.unit
        unit = stated or timebase.guessed_unit(cells[np.isfinite(cells)])
        self.taken.setdefault("time", Taken("time", _labels(columns), unit, not stated))
        return self._needed(in_si(cells, "time", unit, None), "time", columns, unit)

    def _values(self, role: Role, columns: tuple[Column, ...]) -> Series | None:
        parts = [self.cells[column.index] for column in columns]
        cells = parts[0] if len(parts) == 1 else np.hypot(*parts)
        if role == "current":
            cells = self._without_failed_reads(cells)
        optional = role not in ("speed", "current") and role not in self.choices.columns
        if np.count_nonzero(np.isfinite(cells)) < _FEWEST_ROWS:
            if optional:
                return None
            raise InputError(
                f"{self.source}: {_labels(columns)} holds too few numbers to be the {role}. "
                f"Record for longer, or name another column with --{role}-column."
            )
        heading = columns[0].heading
        stated = self.choices.units.get(role) or heading.unit
        unit = stated or ("Hz" if heading.meaning == "frequency" else USUAL_UNITS[role])
        if role == "speed" and units.kind_of_unit(unit) == "frequency":
            value = self._from_frequency(cells * units.split_scale(unit)[0])
        else:
            value = in_si(cells, role, unit, self.scales)
        if value is None and optional and role not in self.choices.units:
            self.warnings.append(
                f"Left out {_labels(columns)}, whose unit is not known. Give it with --{role}-unit."
            )
            return None
        value = self._needed(value, role, columns, unit)
        if len(parts) == 2 and role not in self.choices.units and not units.says_rms_or_peak(unit):
            value = value * units.PEAK
            self.warnings.append(
                "Took d and q currents as peak values. If they are rms, say --current-unit Arms."
            )
        usual = USUAL_UNITS[role]
        shown = usual if unit.lower() == usual.lower() else unit
        self.taken[role] = Taken(role, _labels(columns), shown, not stated)
        return value

    def _without_failed_reads(self, current: Series) -> Series:
        """Some loggers store -1 times the scale. A current with a sign has other negatives too."""
        marks = np.unique(current[current < 0])
        if len(marks) != 1 or marks[0] not in _FAILED_READS:
            return current
        self.failed = failed = current < 0
        self._count(np.count_nonzero(failed), f"with a current of {marks[0]:g}, taken as missing")
        return np.where(failed, np.nan, current)

    def _from_frequency(self, hertz: Series) -> Series | None:
        if self.scales is None:
            return None
        pairs, self.slip = self.scales.pole_pairs(float(np.nanmax(np.abs(hertz))))
        self.warnings.append(
            f"Took the speed from the frequency, for a motor of {2 * pairs} poles and no slip. "
            f'For another, give the speed at 1 Hz, as in --speed-unit "{60 / pairs:g} rpm".'
        )
        return hertz * (math.tau / pairs)

    def _needed(
        self, value: Series | None, role: Role, columns: tuple[Column, ...], unit: str
    ) -> Series:
        if value is None:
            raise InputError(
                f'{self.source}: {_labels(columns)}: "{unit}" is no unit of {role} for this axis. '
                f"Give one such as {USUAL_UNITS[role]} with --{role}-unit, "
                f"or name another column with --{role}-column."
            )
        return value


def _too_short(source: str, rows: int) -> InputError:
    return InputError(
        f"{source}: only {rows} {'row has' if rows == 1 else 'rows have'} a time and a value, "
        f"and a recording needs at least {_FEWEST_ROWS}. Record for longer."
    )


def _labels(columns: tuple[Column, ...]) -> str:
    return " and ".join(column.label for column in columns)
