"""Makes a number of what a node holds."""

import numpy as np

from commission.drives.errors import NoAnswer, Stale
from commission.drives.registers import as_typed
from commission.fieldbus.errors import LinkError
from commission.fieldbus.opcua.readings import Reading

_LARGEST_FLOAT32 = float(np.finfo(np.float32).max)


def number(reading: Reading, node: str) -> float:
    if reading.quality != "good":
        kind = Stale if reading.quality == "uncertain" else NoAnswer
        raise kind(
            f"The PLC marks '{node}' as {reading.status}. Check its connection to the drive."
        )
    value = reading.value
    if not isinstance(value, int | float):
        raise LinkError("address", f"'{node}' holds no single number. Name a node that does.")
    single = isinstance(value, float) and abs(value) < _LARGEST_FLOAT32
    return as_typed(value) if single and float(np.float32(value)) == value else float(value)
