"""Gives a number the type of the node that it is written to."""

import math

from asyncua import ua
from asyncua.ua.attribute_ids import AttributeIds

from commission.fieldbus.errors import NotSent
from commission.fieldbus.opcua import status
from commission.fieldbus.opcua.channel import Channel

_Type = ua.VariantType
_WHOLE = {
    _Type.Boolean: (0, 1),
    _Type.SByte: (-(2**7), 2**7 - 1),
    _Type.Byte: (0, 2**8 - 1),
    _Type.Int16: (-(2**15), 2**15 - 1),
    _Type.UInt16: (0, 2**16 - 1),
    _Type.Int32: (-(2**31), 2**31 - 1),
    _Type.UInt32: (0, 2**32 - 1),
    _Type.Int64: (-(2**63), 2**63 - 1),
    _Type.UInt64: (0, 2**64 - 1),
}
_LARGEST_REAL = {_Type.Float: 3.4028234e38, _Type.Double: math.inf}
_BUILT_IN = {ua.NodeId(ua.Int32(kind.value)): kind for kind in (*_WHOLE, *_LARGEST_REAL)}


async def node_type(channel: Channel, node: ua.NodeId, subject: str) -> ua.VariantType:
    (declared,) = await channel.read([node], AttributeIds.DataType)
    status.check_node(subject, declared.StatusCode)
    if built_in := _BUILT_IN.get(status.reading(declared).value):
        return built_in
    # A PLC's own types, such as WORD, show what they are built on in their present value.
    (present,) = await channel.read([node])
    return present.Value.VariantType if present.Value else _Type.Null


def typed(value: float, kind: ua.VariantType, subject: str) -> ua.Variant:
    """Never rounds to a whole number and never wraps: which way is safe is the caller's to say."""
    if kind in _LARGEST_REAL and abs(value) < _LARGEST_REAL[kind]:
        return ua.Variant(float(value), kind)
    if kind in _WHOLE and _WHOLE[kind][0] <= value <= _WHOLE[kind][1] and value == int(value):
        return ua.Variant(bool(value) if kind == _Type.Boolean else int(value), kind)
    raise NotSent("address", f"{subject} is of type {kind.name}, which cannot hold {value}.")
