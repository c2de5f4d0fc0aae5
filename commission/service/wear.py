"""Friction and inertia over time."""

from sqlite3 import Connection

from pydantic import Field

from commission.analysis.estimate import rounded
from commission.analysis.recording import Series
from commission.service.views import View
from commission.sizing.design import Design
from commission.store.history import reading
from commission.thermal.wear import LEAST_DAYS, WARNS_AT, trend_of

FIGURES = {"friction": "friction_torque_nm", "inertia": "inertia_kgm2"}
_CLEARS_AT = 2 / 3 * WARNS_AT
_ADVICE = {
    "Friction": "Check lubrication, bearings, alignment and a dragging brake.",
    "Inertia": "Check the payload, and look for build-up or a slipping coupling.",
}


class TrendView(View):
    unit: str
    designed: float
    time: list[float] = Field(description="Unix seconds.")
    values: list[float]
    change_pct: float | None = Field(description="Null while there are too few fits.")
    warns: bool
    text: str


class WearView(View):
    """At the motor shaft, all motors together, before efficiency."""

    friction: TrendView
    inertia: TrendView


def wear_of(db: Connection, design: Design, warning: bool) -> WearView:
    """While it is `warning` already, a smaller change keeps that up."""
    time, friction, inertia = reading.wear(db, design.axis.name)
    limit, shaft = _CLEARS_AT if warning else WARNS_AT, design.shaft
    return WearView(
        friction=_view("Friction", "Nm", float(shaft.friction_torque), time, friction, limit),
        inertia=_view("Inertia", "kg m²", float(shaft.inertia), time, inertia, limit),
    )


def _view(
    name: str, unit: str, designed: float, time: Series, values: Series, limit: float
) -> TrendView:
    trend = trend_of(time, values)
    change = trend.change
    # Less friction is a machine that has run in.
    counted = 0.0 if change is None else change if name == "Friction" else abs(change)
    warns = trend.certain and counted > limit
    if change is None:
        text = f"A trend needs fits from {LEAST_DAYS:g} days of running."
    elif trend.certain:
        way = "risen" if change > 0 else "fallen"
        text = f"{name} has {way} by {abs(100 * change):.0f} % in {rounded(trend.days, 2)} days."
    else:
        text = f"{name} shows no trend over {rounded(trend.days, 2)} days."
    return TrendView(
        unit=unit,
        designed=designed,
        time=trend.time.tolist(),
        values=[float(f"{value:.4g}") for value in trend.values],
        change_pct=None if change is None else round(100 * change, 1),
        warns=warns,
        text=f"{text} {_ADVICE[name]}" if warns else text,
    )
