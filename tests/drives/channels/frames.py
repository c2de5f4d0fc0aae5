"""Wraps the bytes of an example in the frame that carries them."""

from commission.drives.points import Point
from commission.drives.profiles import load_profile, shipped
from tests.fieldbus.modbus.device import crc


def rtu(text):
    data = bytes.fromhex(text)
    return (data + crc(data)).hex(" ").upper()


def tcp(unit, text):
    pdu = bytes.fromhex(text)
    return (bytes(2) + (len(pdu) + 1).to_bytes(2) + bytes([unit]) + pdu).hex(" ").upper()


def entry(profile, name):
    return load_profile(shipped()[profile]).points[name]


def parameter(number, **keys):
    return Point(parameter=number, name=str(number), source="-", confidence="documented", **keys)
