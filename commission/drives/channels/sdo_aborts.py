"""CANopen's abort codes in words: those of CiA 301, and Lenze's older ones."""

from commission.drives.errors import NoAnswer, ParameterMissing, ParameterRefused

# These keep their meaning whatever their low half holds.
_OLDER = {0x0606_0000, 0x0605_0000, 0x0603_0000}
_MISSING = {
    0x0602_0000: "it has no such object",
    0x0609_0011: "the object has no such subindex",
    0x0606_0000: "it has no such code; on other makes than Lenze, a hardware fault",
    0x0605_0000: "the code has no such subcode",
}
_REFUSED = {
    0x0504_0001: "the command is not valid",
    0x0601_0000: "this access is not supported",
    0x0601_0001: "the object is write-only",
    0x0601_0002: "the object is read-only",
    0x0603_0000: "access is denied; the code may be read-only or need the controller inhibited",
    0x0604_0043: "the value does not fit other parameters",
    0x0609_0030: "the value is outside its range",
    0x0609_0031: "the value is too high",
    0x0609_0032: "the value is too low",
    0x0800_0000: "a general error",
    0x0800_0020: "the value cannot be stored",
    0x0800_0021: "the value cannot be stored under local control",
    0x0800_0022: "not in the present operating state",
}
_WRONG_LENGTH = {
    0x0607_0010: "the data type is wrong",
    0x0607_0012: "the data is too long",
    0x0607_0013: "the data is too short",
}
_UNANSWERED = {
    0x0503_0000: "The transfer fell out of step",
    0x0504_0000: "The drive did not answer on the CAN bus",
}
_GATEWAYS_OWN = 0xFFFF


class WrongLength(ParameterRefused):
    """The object has another number of bytes."""


def is_known(code: int) -> bool:
    tables = (_MISSING, _REFUSED, _WRONG_LENGTH, _UNANSWERED)
    return code >> 16 == _GATEWAYS_OWN or any(_plain(code) in table for table in tables)


def refusal(code: int) -> ParameterRefused | NoAnswer:
    code &= 0xFFFF_FFFF
    plain, named = _plain(code), f"(abort code 0x{code:08X})"
    if plain in _MISSING:
        return ParameterMissing(f"the drive refused: {_MISSING[plain]} {named}")
    if plain in _WRONG_LENGTH:
        return WrongLength(f"the drive refused: {_WRONG_LENGTH[plain]} {named}")
    if plain in _UNANSWERED or code >> 16 == _GATEWAYS_OWN:
        return NoAnswer(f"{_UNANSWERED.get(plain, 'The gateway gave up')} {named}.")
    return ParameterRefused(f"the drive refused: {_REFUSED.get(plain, 'see its manual')} {named}")


def _plain(code: int) -> int:
    high = code & 0xFFFF_0000
    return high if high in _OLDER else code
