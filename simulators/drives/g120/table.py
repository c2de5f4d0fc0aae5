"""The G120's parameters. Types, ranges and states are mostly recalled."""

from dataclasses import dataclass

from simulators.drives.parameters import Change, Parameter

DATA_SETS = 4
I16, U8, U16, U32, FLOAT = 0x03, 0x05, 0x06, 0x07, 0x08
_U, _T, _C = Change.ALWAYS, Change.PULSES_OFF, Change.COMMISSIONING


@dataclass(frozen=True)
class G120Parameter(Parameter):
    format: int = FLOAT


def _per_data_set(
    name: str, lowest: float, highest: float, default: float, change: Change, format: int = FLOAT
) -> G120Parameter:
    return G120Parameter(name, lowest, highest, default, change, DATA_SETS, format=format)


def _reading(name: str, format: int = FLOAT, elements: int = 1) -> G120Parameter:
    return G120Parameter(name, elements=elements, format=format)


TABLE = (
    G120Parameter("p0010", 0, 95, 0, _T, allowed=(0, 1, 2, 3, 15, 30, 95), format=I16),
    G120Parameter("p0100", 0, 2, 0, _C, format=I16),
    G120Parameter("p0201", 0, 65535, 0, _C, format=U16),
    G120Parameter("p0205", 0, 1, 0, _C, format=I16),
    _per_data_set("p0219", 0, 20_000, 0, _T),
    G120Parameter("p0294", 10, 100, 95, _U),
    _per_data_set("p0304", 0, 20_000, 0, _C),
    _per_data_set("p0305", 0, 10_000, 0, _C),
    _per_data_set("p0306", 1, 50, 1, _C, U8),
    _per_data_set("p0307", 0, 100_000, 0, _C),
    _per_data_set("p0308", 0, 1, 0, _C),
    _per_data_set("p0309", 0, 99.9, 0, _C),
    _per_data_set("p0310", 0, 650, 0, _C),
    _per_data_set("p0311", 0, 210_000, 0, _C),
    _per_data_set("p0341", 0, 100_000, 0, _U),
    _per_data_set("p0342", 1, 10_000, 1, _U),
    _per_data_set("p0625", -40, 80, 20, _U),
    _per_data_set("p0640", 0, 10_000, 0, _U),
    *(G120Parameter(f"p073{output}", 0, 1, 0, _U, format=U32) for output in range(4)),
    G120Parameter("p0970", 0, 1, 0, _C, format=U16),
    G120Parameter("p0971", 0, 1, 0, _U, format=U16),
    _per_data_set("p1080", 0, 19_500, 0, _T),
    _per_data_set("p1082", 0, 210_000, 1500, _T),
    _per_data_set("p1083", 0, 210_000, 210_000, _U),
    _per_data_set("p1086", -210_000, 0, -210_000, _U),
    G120Parameter("p1115", 0, 1, 1, _T, format=I16),
    _per_data_set("p1120", 0, 999_999, 10, _U),
    _per_data_set("p1121", 0, 999_999, 10, _U),
    _per_data_set("p1130", 0, 30, 0, _U),
    _per_data_set("p1131", 0, 30, 0, _U),
    _per_data_set("p1135", 0, 5400, 0, _U),
    _per_data_set("p1240", 0, 3, 1, _U, I16),
    _per_data_set("p1280", 0, 3, 1, _U, I16),
    _per_data_set("p1300", 0, 23, 20, _T, I16),
    _per_data_set("p1520", -1e6, 2e7, 0, _U),
    _per_data_set("p1521", -2e7, 1e6, 0, _U),
    _per_data_set("p1530", 0, 100_000, 0, _U),
    _per_data_set("p1531", -100_000, -0.01, -0.01, _U),
    G120Parameter("p2000", 6, 210_000, 1500, _T),
    G120Parameter("p2001", 10, 100_000, 1000, _T),
    G120Parameter("p2002", 0.1, 100_000, 100, _T),
    G120Parameter("p2003", 0.01, 2e7, 1, _T),
    G120Parameter("p2020", 5, 13, 7, _T, format=I16),
    G120Parameter("p2021", 1, 247, 1, _T, format=U16),
    G120Parameter("p2030", 0, 2, 2, _T, format=I16),
    G120Parameter("p2031", 0, 2, 2, _T, format=I16),
    G120Parameter("p2040", 0, 1_999_999, 100, _U),
    G120Parameter("p7761", 0, 1, 0, _U, format=U16),
    _reading("r0002", I16),
    _reading("r0018", U32),
    *map(_reading, ("r0020", "r0021", "r0022", "r0024", "r0025", "r0026", "r0027", "r0031")),
    *map(_reading, ("r0032", "r0034", "r0035", "r0036", "r0068", "r0208", "r2004")),
    _reading("r0037", elements=20),
    _reading("r0039", elements=3),
    _reading("r0051", U8),
    *(_reading(name, U16) for name in ("r0052", "r0200", "r0807", "r2132", "r3996", "r7760")),
    *(_reading(name, elements=3) for name in ("r0206", "r0207", "r0209")),
    *(_reading(name, U16, 64) for name in ("r0945", "r0947", "r2110")),
)
BY_NUMBER = {int(parameter.name[1:]): parameter for parameter in TABLE}
