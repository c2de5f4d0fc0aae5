"""Thermal margins and alarms as the page, the broker and the terminal show them."""

import asyncio
import time
from typing import Self

from pydantic import ConfigDict, Field

from commission.axis.units import RPM
from commission.monitor.heat import HeatWatch
from commission.service.views import View
from commission.store.alarms import Alarm, Severity
from commission.thermal.forecast import Pace, pace
from commission.thermal.gearbox import GearDuty
from commission.thermal.model import Part


class Margin(View):
    model_config = ConfigDict(allow_inf_nan=False)

    part: Part
    utilisation_pct: float = Field(description="100 is the limit.")
    time_to_limit_s: float | None = Field(description="Null: never, or the duty is not yet known.")
    estimated: bool = Field(description="Partly assumed, after a gap or a start.")


class Gauge(Margin):
    peak_utilisation_pct: float = Field(description="Since the axis was last loaded.")
    settles_pct: float | None = Field(description="Null also for an overload without end.")
    designed_pct: float | None = Field(description="Where the designed cycle settles.")
    drive_pct: float | None = Field(description="The drive's own figure.")
    temperature_c: float | None = Field(description="Where the drive tells it.")


class GearboxView(View):
    """At the motor shaft, for one gearbox. The torque is the cubic mean."""

    mean_speed_rpm: float
    designed_mean_speed_rpm: float
    torque_nm: float
    designed_torque_nm: float

    @classmethod
    def of(cls, present: GearDuty, designed: GearDuty) -> Self:
        return cls(
            mean_speed_rpm=round(present.mean_speed / RPM, 1),
            designed_mean_speed_rpm=round(designed.mean_speed / RPM, 1),
            torque_nm=round(present.torque, 3),
            designed_torque_nm=round(designed.torque, 3),
        )


class ThermalView(View):
    parts: list[Gauge]
    duty_known: bool = Field(description="False until a whole cycle was seen.")
    cycles_per_hour: float | None
    spare_cycles_per_hour: float | None = Field(description="Negative if it runs too many.")
    limited_by: str | None = Field(description='A part, or "pauses".')
    gearbox: GearboxView | None
    notes: list[str]
    assumptions: list[str]


class AlarmView(View):
    """Times are Unix seconds."""

    model_config = ConfigDict(allow_inf_nan=False)

    id: str
    axis: str = Field(description="Its id. Empty for the service itself.")
    axis_name: str
    kind: str
    severity: Severity
    text: str
    raised: float
    cleared: float | None
    count: int = Field(description="How often it came, with only short breaks.")
    acknowledged: bool
    acknowledged_by: str | None
    acknowledged_at: float | None

    @classmethod
    def of(cls, alarm: Alarm) -> Self:
        return cls(**vars(alarm), acknowledged=alarm.acknowledged_by is not None)


def percent(share: float | None) -> float | None:
    return None if share is None else round(100 * share, 2)


def margin_of(heat: HeatWatch, part: Part, now: float) -> Margin:
    left = heat.time_to_limit(part, now)
    return Margin(
        part=part,
        utilisation_pct=round(100 * heat.utilisation[part], 2),
        time_to_limit_s=None if left is None else round(left, 1),
        estimated=heat.estimated(part),
    )


def gauges_of(heat: HeatWatch, now: float) -> list[Gauge]:
    return [
        Gauge(
            **dict(margin_of(heat, part, now)),
            peak_utilisation_pct=round(
                100 * max(heat.tracker.peak_of(part), heat.utilisation[part]), 2
            ),
            settles_pct=percent(found.settles) if (found := heat.forecast(part)) else None,
            designed_pct=percent(heat.tracker.designed[part].settles),
            drive_pct=percent(heat.told.get(part)),
            temperature_c=heat.temperatures.get(part),
        )
        for part in heat.model.parts
    ]


async def thermal_of(heat: HeatWatch) -> ThermalView:
    outlook = heat.tracker.outlook
    outlook = outlook if outlook and outlook.confirmed else None
    found: Pace | None = None
    if outlook:
        found = await asyncio.to_thread(pace, heat.model, outlook.duty, outlook.cycles)
    notes = list(heat.model.missing.values())
    if estimated := [part for part in heat.model.parts if heat.estimated(part)]:
        notes.append(
            f"Partly assumed: {', '.join(estimated)}. Time that was not measured is taken as work, "
            "not as rest, so this errs on the hot side."
        )
    gearbox = outlook and outlook.gearbox
    return ThermalView(
        parts=gauges_of(heat, time.monotonic()),
        duty_known=outlook is not None,
        cycles_per_hour=round(found.present, 1) if found else None,
        spare_cycles_per_hour=round(found.most - found.present, 1) if found else None,
        limited_by=found.limited_by if found else None,
        gearbox=GearboxView.of(gearbox, heat.designed_gearbox) if gearbox else None,
        notes=notes,
        assumptions=list(heat.model.assumptions),
    )
