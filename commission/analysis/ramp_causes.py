"""Tells a ramp that is set wrongly from one that a limit holds back."""

import math
from dataclasses import dataclass

import numpy as np

from commission.analysis.estimate import rounded
from commission.analysis.expected import START, STOP
from commission.analysis.machine import FittedMachine
from commission.analysis.observed import Observed
from commission.analysis.recording import Recording, Series
from commission.analysis.result import Finding
from commission.analysis.signal import Signal
from commission.analysis.times import FEWEST_SAMPLES_ON_A_RAMP, Side, TimedRamp

_BENT = {"start": 1.15, "stop": 1.06}
"""A speed controller's lag bends a start this way a little, and a stop the other way."""
_FLAT = 0.06
_COASTING = (-0.01, 0.06)
"""Braking torque, as a share of the rated, that the motor's own losses account for."""
_USUAL_LIMITS = (1.5, 2.0)
"""Times the motor's rated current. So is the next."""
_LOWEST_LIKELY_LIMIT = 0.7
_LOWEST_LIKELY_TORQUE_LIMIT = 0.25
"""Times the motor's rated torque."""
_TORQUE_OFF_BY, _FITTED_TORQUE_OFF_BY = 0.03, 0.08
_FREE_THE_STOP = (
    "Check that the braking resistor is connected and large enough, and that the DC-link "
    "controller is off where one is fitted; else lengthen the stop."
)
_SET_RAMPS = "Write the designed ramps with `commission apply`."


@dataclass(frozen=True)
class _Ramp:
    side: Side
    timed: TimedRamp
    designed_time: float
    differs: int
    bend: float
    current: float
    """A, or NaN where it was not recorded."""
    flat: bool
    torque: float
    """Nm without its sign, or NaN where it was not recorded or is not flat."""

    @property
    def times(self) -> str:
        took, designed = rounded(self.timed.time.value, 2), rounded(self.designed_time)
        if took == rounded(self.designed_time, 2):
            took = rounded(self.timed.time.value)
        return f"{self.side.capitalize()} takes {took} s, designed {designed} s."


def ramp_findings(
    observed: Observed, recording: Recording, timed: list[TimedRamp], machine: FittedMachine | None
) -> list[Finding]:
    ramps = [
        _described(observed, ramp, recording.ramp_step)
        for ramp in timed
        if ramp.time.value >= FEWEST_SAMPLES_ON_A_RAMP * observed.channels.speed.period
        and ramp.time.uncertainty < 0.3 * ramp.time.value
        and observed.expected.ramp_times(ramp.side).all()
        and (observed.expected.stepped or not ramp.stepped)
    ]
    judge = _Judge(observed, ramps, recording, machine)
    findings: dict[str, Finding] = {}
    set_wrongly: dict[Side, _Ramp] = {}
    for ramp in sorted(ramps, key=lambda ramp: -abs(ramp.timed.time.value - ramp.designed_time)):
        if ramp.differs > 0 and (limited := judge.limit(ramp)):
            findings.setdefault(limited.code, limited)
        elif ramp.differs < 0 or (ramp.differs and f"{ramp.side}_limited" not in findings):
            set_wrongly.setdefault(ramp.side, ramp)
    if set_wrongly:
        wrong = [set_wrongly[side] for side in sorted(set_wrongly)]
        evidence = " ".join([*(ramp.times for ramp in wrong), judge.why_no_limit(wrong)])
        findings["ramp_differs"] = Finding("ramp_differs", evidence, _SET_RAMPS)
    return list(findings.values())


def _described(observed: Observed, timed: TimedRamp, step: float) -> _Ramp:
    expected, moves, side = observed.expected, observed.moves, timed.side
    times, speeds = expected.ramp_times(side), np.abs(expected.speed)
    designed = float(times[timed.designed])
    # At another speed the designed slope gives another time, and a drive has one slope for all.
    settings = expected.design.settings
    as_set = (settings.start_time if side == "start" else settings.stop_time) / settings.speed
    right = [designed, designed * timed.speed / speeds[timed.designed], as_set * timed.speed]
    nearest = min(right, key=lambda time: abs(time - timed.time.value))
    differs = timed.time.differs(nearest, max(expected.tolerance("time") * nearest, step))
    ramps = moves.start if side == "start" else moves.stop
    low, half, high = (times[timed.moves] for times in (ramps.low, ramps.half, ramps.high))
    current, flat = _level(observed.channels.current, low, half, high)
    torque, torque_is_flat = _level(observed.channels.torque, low, half, high)
    bend = float(np.median(ramps.bend[timed.moves]))
    return _Ramp(
        side, timed, designed, differs, bend, current, flat, torque if torque_is_flat else math.nan
    )


def _level(signal: Signal | None, low: Series, half: Series, high: Series) -> tuple[float, bool]:
    """Its size on the ramp, and whether that is the same in the slow and the fast half."""
    if signal is None or not np.isfinite(half).all():
        return math.nan, False
    slow, fast = (
        float(np.median(np.abs(signal.mean(np.minimum(a, b), np.maximum(a, b) + 1e-6))))
        for a, b in ((low + (half - low) / 3, half), (half, high + (half - high) / 3))
    )
    level = (slow + fast) / 2
    return level, abs(fast - slow) < _FLAT * level


class _Judge:
    """Against a steady load, a limit and a ramp generator draw the same straight line."""

    def __init__(
        self,
        observed: Observed,
        ramps: list[_Ramp],
        recording: Recording,
        machine: FittedMachine | None,
    ) -> None:
        self.observed, self.expected, self.ramps = observed, observed.expected, ramps
        self.known_limit, self.torque_limits = recording.current_limit, recording.torque_limits
        self.machine = machine
        self.ceiling = max((r.current for r in ramps if math.isfinite(r.current)), default=0.0)

    def limit(self, ramp: _Ramp) -> Finding | None:
        code = f"{ramp.side}_limited"
        bent = (
            ramp.bend > _BENT[ramp.side] + 2 * ramp.timed.time.uncertainty / ramp.timed.time.value
        )
        bent = bent and not self.expected.stepped
        remedy = (
            "Raise the limit with `commission apply` if motor and converter allow it; "
            "else lengthen the ramp or lighten the load."
        )
        if torque := self._torque_limit_reached(ramp):
            sits = f"Torque sits at the drive's {rounded(torque)} Nm limit throughout."
            return Finding(code, f"{ramp.times} {sits}", remedy)
        if self._at_ceiling(ramp):
            sure = bent or self._at_known_limit(ramp) or self._others_keep_the_slope(ramp)
            if sure or self._probably_limited(ramp):
                doubt = "" if sure else " A ramp set to that time would look much the same."
                sits = f"Current sits at the {rounded(ramp.current, 2)} A limit throughout"
                return Finding(code, f"{ramp.times} {sits}{self._need(ramp)}.{doubt}", remedy)
        if bent and ramp.side == "stop":
            evidence = (
                "It brakes gently at high speed and harder as it slows, so the DC-link "
                "controller or a power limit is stretching it."
            )
            return Finding(code, f"{ramp.times} {evidence}", _FREE_THE_STOP)
        if self._coasts(ramp):
            evidence = (
                "The motor hardly brakes, as when the DC-link controller leaves the stop to "
                "friction. A ramp set to that time would look much the same."
            )
            return Finding(code, f"{ramp.times} {evidence}", _FREE_THE_STOP)
        if bent:
            fades = "It loses pace as the speed rises, so a torque or power limit holds it."
            return Finding(code, f"{ramp.times} {fades}", remedy)
        return None

    def why_no_limit(self, wrong: list[_Ramp]) -> str:
        for ramp in wrong:
            doubtful = ramp.differs > 0 and self.known_limit is None and not self._both_slow()
            if (
                doubtful
                and self._at_ceiling(ramp)
                and self._share_of_rated(ramp) > _LOWEST_LIKELY_LIMIT
            ):
                return (
                    f"A current limit of {rounded(ramp.current, 2)} A would look the same, "
                    "so read the drive's limit too."
                )
        if torques := " and ".join(f"{rounded(t, 2)} Nm" for t in self._possible_limits(wrong)):
            return f"Torque limited to {torques} would look the same, so read the drive's limits."
        return "The speed follows the ramp that is set in the drive or its controller."

    def _possible_limits(self, wrong: list[_Ramp]) -> list[float]:
        """Two limits would hardly stretch start and stop alike."""
        if self.known_limit is not None or (self._both_slow() and not self._stretched_unevenly()):
            return []
        torques = (self._steady_torque(ramp) for ramp in wrong if ramp.differs > 0)
        return [t for t in torques if t > _LOWEST_LIKELY_TORQUE_LIMIT * self.expected.rated_torque]

    def _torque_limit_reached(self, ramp: _Ramp) -> float | None:
        torque = self._steady_torque(ramp)
        off_by = _TORQUE_OFF_BY if self.observed.channels.torque else _FITTED_TORQUE_OFF_BY
        return next((each for each in self.torque_limits if abs(torque / each - 1) < off_by), None)

    def _steady_torque(self, ramp: _Ramp) -> float:
        if self.observed.channels.torque:
            return ramp.torque
        return abs(self._fitted_torque(ramp)) if ramp.flat else math.nan

    def _fitted_torque(self, ramp: _Ramp) -> float:
        """At half speed, and positive where it helps the ramp along."""
        if self.machine is None:
            return math.nan
        phase, sign = (START, 1) if ramp.side == "start" else (STOP, -1)
        move, speed = ramp.timed.moves[:1], ramp.timed.speed / 2
        way = self.observed.match.direction[move]
        designed = self.expected.shaft_for_each(
            self.observed.match.designed[move], np.array([phase])
        )
        shaft = self.machine.change.applied(designed, self.machine.heaviest, speed)
        rate = ramp.timed.speed / ramp.timed.time.value
        return float((sign * way * shaft.motor_torque(way * speed, sign * way * rate, way))[0])

    def _coasts(self, ramp: _Ramp) -> bool:
        if ramp.side == "start" or self._both_slow():
            return False
        return _COASTING[0] < self._fitted_torque(ramp) / self.expected.rated_torque < _COASTING[1]

    def _at_ceiling(self, ramp: _Ramp) -> bool:
        return ramp.flat and ramp.current >= (1 - _FLAT) * self.ceiling

    def _share_of_rated(self, ramp: _Ramp) -> float:
        return ramp.current / (self.expected.rated_current or math.inf)

    def _at_known_limit(self, ramp: _Ramp) -> bool:
        limits = (self.known_limit, self.expected.design.settings.current_cap)
        return any(limit and abs(ramp.current / limit - 1) < _FLAT for limit in limits)

    def _others_keep_the_slope(self, ramp: _Ramp) -> bool:
        """A ramp generator would be as slow for the moves that need less current."""

        def slope(ramp: _Ramp) -> float:
            return ramp.timed.speed / ramp.timed.time.value

        def designed_slope(ramp: _Ramp) -> float:
            return float(abs(self.expected.speed[ramp.timed.designed]) / ramp.designed_time)

        return any(
            other.side == ramp.side
            and slope(other) > 1.08 * slope(ramp)
            and math.isclose(designed_slope(other), designed_slope(ramp), rel_tol=0.03)
            and (
                self._at_ceiling(other)
                or math.isclose(slope(other), designed_slope(other), rel_tol=0.1)
            )
            and other.current <= (1 + _FLAT) * ramp.current
            for other in self.ramps
        )

    def _probably_limited(self, ramp: _Ramp) -> bool:
        """With the drive's limit unknown, a slow ramp at the highest current seen."""
        share = self._share_of_rated(ramp)
        if self.known_limit is not None or share < _LOWEST_LIKELY_LIMIT:
            return False
        slow = [other for other in self.ramps if other.differs > 0]
        if self._both_slow() and not all(map(self._at_ceiling, slow)):
            return False
        if any(abs(share / usual - 1) < _FLAT / 2 for usual in _USUAL_LIMITS):
            return True
        if self._both_slow() and self._stretched_unevenly():
            return True
        return any(self._run_is_cut_short(other) for other in slow if other.side == "start")

    def _run_is_cut_short(self, start: _Ramp) -> bool:
        """A setpoint that keeps the designed timing leaves a late motor a shorter run."""
        moves, designed = self.observed.moves, start.timed.designed
        until_stop = (moves.stop.shoulder - moves.start.foot)[start.timed.moves]
        planned = self.expected.length[designed] - self.expected.decelerate[designed]
        late = start.timed.time.value - start.designed_time
        return bool(np.any(until_stop - planned < 0.3 * late))

    def _both_slow(self) -> bool:
        return len({r.side for r in self.ramps if r.differs > 0 and r.bend <= _BENT[r.side]}) == 2

    def _stretched_unevenly(self) -> bool:
        stretches = [r.timed.time.value / r.designed_time for r in self.ramps if r.differs > 0]
        return max(stretches) > 1.15 * min(stretches)

    def _need(self, ramp: _Ramp) -> str:
        expected, phase = self.expected, START if ramp.side == "start" else STOP
        need = expected.current(expected.phase_torques()[phase], expected.speed)[
            ramp.timed.designed
        ]
        if need > ramp.current:
            return f"; the design needs {rounded(need)} A"
        return f", though the design needs only {rounded(need)} A" if need > 0 else ""
