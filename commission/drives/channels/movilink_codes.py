"""MOVILINK's return codes in words."""

from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused

_SERVICE_CLASS, _DRIVE_CLASS = 5, 8
_CLASSES = {
    1: "not in the bus interface's present state",
    2: "the bus interface does not know the application",
    3: "the job is not defined",
    4: "the bus interface is out of resources",
    6: "the bus interface could not access the parameter",
    7: "the bus interface's object list is at fault",
}
_MISSING = {0x10, 0x17}
_OF_THE_DRIVE = {
    0x10: "it has no such index",
    0x11: "the function is not implemented",
    0x12: "the parameter is read-only",
    0x13: "the parameter lock (P803) is on",
    0x14: "a factory reset is running",
    0x15: "the value is too large",
    0x16: "the value is too small",
    0x17: "the option card for it is missing",
    0x18: "an internal error",
    0x19: "only over RS-485 at X13",
    0x1A: "only over RS-485 at XT",
    0x1B: "the parameter is protected",
    0x1C: "only with the controller inhibited",
    0x1D: "the value is not allowed",
    0x1E: "a factory reset has been started",
    0x1F: "the value was not saved in the EEPROM, or a buffer overflowed",
    0x20: "not while the output stage is enabled",
    0x21: "the end of the file was reached",
    0x22: "the jobs came in the wrong order",
    0x23: "only with IPOS stopped",
    0x24: "not during autosetup",
    0x25: "the encoder's nameplate is at fault",
    0x29: "not in the PLC's present state",
}
_OF_THE_SERVICE = {
    0x01: "it does not offer this service",
    0x0A: "the job's length is not allowed",
    0x0B: "the job's address is not allowed",
    0x17: "access is denied",
}


def refusal(return_code: int) -> ParameterRefused | NoAnswer:
    """The code's four bytes are class, code, and a high and a low additional code."""
    kind, code, _, detail = (return_code & 0xFFFF_FFFF).to_bytes(4)
    named = f"(MOVILINK class {kind}, code {code}, 0x{detail:02X})"
    if kind == _DRIVE_CLASS:
        error = ParameterMissing if detail in _MISSING else ParameterRefused
        return error(f"the drive refused: {_OF_THE_DRIVE.get(detail, 'see its manual')} {named}")
    if kind != _SERVICE_CLASS:
        return ParameterRefused(f"{_CLASSES.get(kind, 'the job failed')} {named}")
    if code == 5 or detail in _OF_THE_SERVICE:
        cause = _OF_THE_SERVICE.get(detail, _OF_THE_SERVICE[0x01])
        return ParameterRefused(f"the drive refused: {cause} {named}")
    return NoAnswer(f"The drive did not answer its gateway, or not to this job {named}.")
