"""What the tables of an axis file are made of: quantities, plain numbers, and rules on keys."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WithJsonSchema,
    model_validator,
)
from pydantic_core import InitErrorDetails, PydanticCustomError

from commission.axis import units
from commission.axis.units import Dimension

MOST_CURVE_POINTS = 200
Curve = tuple[tuple[float, float], ...]
"""Points of speed and torque, from rest upwards."""
Fault = tuple[tuple[str | int, ...], str]
"""A place inside a table, and what is wrong there."""


class Table(BaseModel):
    """A table of a user's file. Faults between keys are told together with those of the values."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", defer_build=True, use_attribute_docstrings=False
    )

    @classmethod
    def key_faults(cls, given: Mapping[str, Any], context: Mapping[str, Any]) -> Iterator[Fault]:
        """Keys that lack or exclude each other, judged on the table as written."""
        return iter(())

    def value_faults(self) -> Iterator[Fault]:
        """Values that are each fine, and do not go together."""
        return iter(())

    @model_validator(mode="wrap")
    @classmethod
    def _gather_faults(
        cls, given: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo
    ) -> Self:
        faults = list(cls.key_faults(given, info.context or {})) if isinstance(given, dict) else []
        try:
            table: Self = handler(given)
        except ValidationError as error:
            if not faults:
                raise
            raise _joined(faults, error) from None
        if faults := faults or list(table.value_faults()):
            raise _joined(faults)
        return table


def _joined(faults: Sequence[Fault], earlier: ValidationError | None = None) -> ValidationError:
    details = [
        InitErrorDetails(
            type=PydanticCustomError(line["type"], line["msg"], line.get("ctx")),
            loc=line["loc"],
            input=line["input"],
        )
        for line in (earlier.errors() if earlier else [])
    ]
    for place, text in faults:
        kind = "missing" if text.startswith("missing") else "value_error"
        fault = PydanticCustomError(kind, "{error}", {"error": text})
        details.append(InitErrorDetails(type=fault, loc=place, input=None))
    return ValidationError.from_exception_data("table", details)


def one_of(given: Mapping[str, Any], *keys: str, needed: bool = False) -> Iterator[Fault]:
    present = [key for key in keys if key in given]
    if len(present) > 1:
        yield (present[1],), f"{present[0]} already says this; keep one of the two"
    if needed and not present:
        yield (keys[0],), f"missing; give {' or '.join(keys)}"


def needs(given: Mapping[str, Any], key: str, *others: str) -> Iterator[Fault]:
    for other in others:
        if key in given and other not in given:
            yield (other,), f"missing; {key} needs it"


def read_quantity(value: object, *wanted: Dimension) -> tuple[float, Dimension]:
    if isinstance(value, str):
        return units.parse_quantity(value, *wanted)
    remedy = f'write {wanted[0].name} in quotes, such as "{wanted[0].example}"'
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"this is not a quantity; {remedy}")
    if value == 0 and wanted[0] is not units.TEMPERATURE:
        return 0.0, wanted[0]
    raise ValueError(f"{value} has no unit; {remedy}")


def read_number(value: object) -> float:
    """A plain number, also when quoted or given in percent."""
    remedy = "write a plain number such as 0.9"
    if isinstance(value, str):
        number, unit = units.split_quantity(value, remedy)
        if unit not in ("", "%"):
            raise ValueError(f'"{value}" takes no unit; {remedy}')
        return units.within_reason(number / 100 if unit else number, value)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"this is not a number; {remedy}")
    return float(units.within_reason(value, value))


def check_sign(number: float, written: object, *, zero: bool) -> float:
    if number < 0 or (number == 0 and not zero):
        remedy = "write 0 or more" if zero else "write more than 0"
        raise ValueError(f"{_shown(written)} is {'negative' if number else 'zero'}; {remedy}")
    return number


def quantity(dimension: Dimension, *, zero: bool = False, signed: bool = False) -> BeforeValidator:
    """Above zero, unless `zero` or `signed` allows more."""

    def read(value: object) -> float:
        number, _ = read_quantity(value, dimension)
        return number if signed else check_sign(number, value, zero=zero)

    return BeforeValidator(read, json_schema_input_type=written_as(dimension))


def quantity_between(dimension: Dimension, lowest: str, highest: str) -> BeforeValidator:
    low, high = (read_quantity(bound, dimension)[0] for bound in (lowest, highest))

    def read(value: object) -> float:
        number, _ = read_quantity(value, dimension)
        if not low <= number <= high:
            raise ValueError(f"{_shown(value)} is out of range; write {lowest} to {highest}")
        return number

    return BeforeValidator(read, json_schema_input_type=written_as(dimension))


def number(lowest: float, highest: float = math.inf) -> BeforeValidator:
    def read(value: object) -> float:
        result = read_number(value)
        if lowest <= result <= highest:
            return result
        remedy = f"{lowest:g} or more" if highest == math.inf else f"{lowest:g} to {highest:g}"
        if highest == 1 and 1 < result <= 100 and "%" not in str(value):
            remedy += f', such as {result / 100:g} or "{result:g} %"'
        raise ValueError(f"{_shown(value)} is out of range; write {remedy}")

    return BeforeValidator(read, json_schema_input_type=float | str)


def whole(highest: int) -> BeforeValidator:
    def read(value: object) -> int:
        result = read_number(value)
        if not (result.is_integer() and 1 <= result <= highest):
            raise ValueError(f"{_shown(value)} is not a whole number from 1 to {highest}")
        return int(result)

    return BeforeValidator(read, json_schema_input_type=int)


def written_as(*dimensions: Dimension) -> Any:
    """The type that editors see."""
    schema = {"type": ["string", "number"], "examples": [d.example for d in dimensions]}
    return Annotated[str, WithJsonSchema(schema)]


def plain_word(value: object) -> object:
    """Letter case, hyphens and underscores do not matter in a choice of words."""
    if not isinstance(value, str):
        return value
    return " ".join(value.lower().replace("_", " ").replace("-", " ").split())


def _capitals(value: object) -> object:
    value = _text(value)
    return value.upper() if isinstance(value, str) else value


def _torque_curve(value: object) -> Curve:
    example = '[["0 rpm", "20 Nm"], ["1500 rpm", "240 Nm"]]'
    if not isinstance(value, list) or not 2 <= len(value) <= MOST_CURVE_POINTS:
        raise ValueError(f"write 2 to {MOST_CURVE_POINTS} points, such as {example}")
    points: list[tuple[float, float]] = []
    for place, point in enumerate(value, start=1):
        if not isinstance(point, list) or len(point) != 2:
            raise ValueError(f"point {place} is not a speed and a torque; write {example}")
        try:
            speed, torque = (
                check_sign(read_quantity(written, dimension)[0], written, zero=True)
                for written, dimension in zip(point, (units.ROTATION, units.TORQUE), strict=True)
            )
        except ValueError as error:
            raise ValueError(f"point {place}: {error}") from None
        if points and speed <= points[-1][0]:
            raise ValueError(f"point {place} is not faster than the one before; sort them by speed")
        points.append((speed, torque))
    if points[0][0]:
        raise ValueError("the first point is not at 0 rpm; add the torque at rest")
    return tuple(points)


def _text(value: object) -> object:
    """A family such as 9300 may come without quotes."""
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    return value.strip() if isinstance(value, str) else value


def _shown(value: object) -> str:
    return f'"{value}"' if isinstance(value, str) else str(value)


def derived(table: Table, key: str, compute: Callable[[], float | None]) -> None:
    """Fills a key that the file left out. `model_fields_set` still tells what was written."""
    if key not in table.model_fields_set:
        table.__dict__[key] = compute()


Capitals = BeforeValidator(_capitals)
TorqueCurve = Annotated[
    Curve, BeforeValidator(_torque_curve, json_schema_input_type=list[tuple[str, str]])
]
PerHour = Annotated[float, quantity(units.PER_HOUR)]
Word = BeforeValidator(plain_word)
Text = Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(_text)]
Mass = Annotated[float, quantity(units.MASS, zero=True)]
Length = Annotated[float, quantity(units.LENGTH)]
Offset = Annotated[float, quantity(units.LENGTH, zero=True)]
Time = Annotated[float, quantity(units.TIME)]
Delay = Annotated[float, quantity(units.TIME, zero=True)]
Rotation = Annotated[float, quantity(units.ROTATION)]
Incline = Annotated[float, quantity_between(units.SLOPE, "-90°", "90°")]
Force = Annotated[float, quantity(units.FORCE, zero=True)]
Torque = Annotated[float, quantity(units.TORQUE)]
Inertia = Annotated[float, quantity(units.INERTIA, zero=True)]
Power = Annotated[float, quantity(units.POWER)]
Energy = Annotated[float, quantity(units.ENERGY)]
Current = Annotated[float, quantity(units.CURRENT)]
Voltage = Annotated[float, quantity(units.VOLTAGE)]
Ohms = Annotated[float, quantity(units.OHMS)]
Efficiency = Annotated[float, number(0.01, 1)]
Fraction = Annotated[float, number(0, 1)]
Ratio = Annotated[float, number(0.001, 1e6)]
Factor = Annotated[float, number(0.01, 100)]
Count = Annotated[int, whole(1000)]
