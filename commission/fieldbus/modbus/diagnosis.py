"""Says why a unit did not answer, and what to check."""

from commission.fieldbus.address import ModbusAddress, SerialPort
from commission.fieldbus.errors import NoReply, NotSent

_CHECK_WHEN_SILENT = {
    "modbus+tcp": "Check the unit id and, behind a gateway, the drive's power and wiring. "
    "A gateway that passes bytes through unchanged needs modbus+rtu+tcp://.",
    "modbus+rtu+tcp": "Check the unit id, the drive's power and wiring, and the gateway's baud "
    "rate and parity. A gateway that converts to Modbus TCP needs modbus+tcp://.",
    "modbus+rtu": "Check the unit id, baud rate and parity against the drive, that Modbus is "
    "switched on in it, and that wires A and B are not swapped. One that answers only now and "
    "then may need more silence between frames: add &gap=40ms.",
}
_CHECK_WHEN_GARBLED = {
    "modbus+tcp": "Check that this port speaks Modbus TCP, and the gateway's timeout.",
    "modbus+rtu+tcp": "Check that this port passes RTU frames through, the gateway's baud rate "
    "and parity, and the line's termination.",
    "modbus+rtu": "Check baud rate, parity, termination and shield, and that no other master "
    "and no other unit with this id is on the line.",
}


def name(address: ModbusAddress) -> str:
    return f"Unit {address.unit} at {address.endpoint}"


def no_reply(address: ModbusAddress, instead: str) -> NoReply:
    if instead:
        what = f"sent {instead}. {_CHECK_WHEN_GARBLED[address.scheme]}"
    else:
        what = f"did not answer within {address.timeout:g} s. {_CHECK_WHEN_SILENT[address.scheme]}"
    return NoReply("unit", f"{name(address)} {what}")


def dropped(address: ModbusAddress) -> NoReply:
    if isinstance(address.endpoint, SerialPort):
        return NoReply("port", f"{address.endpoint} stopped working. Check the adapter's plug.")
    return NoReply(
        "connection",
        f"{address.endpoint} closed the connection. Check that it has not restarted, that other "
        f"clients have left it a free connection, and that it speaks {address.scheme}.",
    )


def never_silent(address: ModbusAddress) -> NotSent:
    return NotSent(
        "unit",
        f"{name(address)} was not asked, because the line never falls silent. RS-485 allows one "
        "master: check for a PLC on the line, and the line's termination and bias.",
    )


def other_settings(address: ModbusAddress, wanted: str, in_use: str) -> NotSent:
    return NotSent(
        "port",
        f"{name(address)} cannot be asked as {wanted}, because the line works as {in_use}. "
        "All units on a line need the same settings.",
    )
