import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from commission.errors import InputError
from commission.fieldbus.address import Host, SerialPort
from commission.fieldbus.url import parse_url


@pytest.mark.parametrize(
    ("url", "endpoint", "unit", "node", "shared"),
    [
        ("modbus+tcp://plc:502?unit=0", Host("plc", 502), 0, None, True),
        ("modbus+tcp://[::1]?unit=255&node=5&line=own", Host("::1", 502), 255, 5, False),
        ("modbus+rtu+tcp://gateway:4001", Host("gateway", 4001), 1, None, True),
        ("modbus+rtu:///dev/ttyUSB0?parity=E", SerialPort("/dev/ttyUSB0", "E", 1), 1, None, False),
        ("modbus+rtu://com3?parity=N&unit=17", SerialPort("COM3", "N", 2), 17, None, False),
        ("modbus+rtu:///COM12?parity=odd&stopbits=2", SerialPort("COM12", "O", 2), 1, None, False),
    ],
)
def test_modbus_urls(url, endpoint, unit, node, shared):
    address = parse_url(url)
    assert (address.endpoint, address.unit, address.node) == (endpoint, unit, node)
    assert address.shared is shared


def test_times_are_in_seconds_or_milliseconds():
    address = parse_url("modbus+rtu://COM3?baud=9600&timeout=2,5&gap=40ms")
    assert (address.baud, address.timeout, address.frame_gap) == (9600, 2.5, 0.04)


def test_one_drive_has_one_identity_however_it_is_spelt():
    spellings = [
        "modbus+tcp://127.0.0.1:502?unit=1",
        " MODBUS+TCP://LocalHost/?UNIT=01&timeout=3&line=own ",
        "modbus+tcp://localhost",
    ]
    assert {parse_url(url).identity for url in spellings} == {spellings[0]}


def test_drives_on_one_line_differ_by_unit_and_node():
    addresses = [parse_url(f"modbus+tcp://gw?{query}") for query in ("", "unit=2", "node=2")]
    assert len({address.line for address in addresses}) == 1
    assert len({address.identity for address in addresses}) == 3


def test_a_user_makes_opc_ua_encrypt_unless_told_otherwise():
    assert not parse_url("opc.tcp://plc").secure
    address = parse_url("opc.tcp://anna@PLC/UA/Server/")
    assert (address.user, address.secure) == ("anna", True)
    assert address.identity == "opc.tcp://plc:4840/UA/Server"
    assert not parse_url("opc.tcp://anna@plc?security=None").secure


@pytest.mark.parametrize(
    ("url", "fault"),
    [
        ("plc:502", "write modbus+tcp://HOST:502"),
        ("modbus://plc", "write modbus+tcp://HOST:502"),
        ("modbus+tcp://?unit=1", "host is missing"),
        ("modbus+tcp://plc:70000", "port from 1 to 65535"),
        ("modbus+rtu+tcp://plc", "port from 1 to 65535"),
        ("modbus+tcp://127.0.0.010", "no IP address"),
        ("modbus+tcp://my plc", "no host name"),
        ("modbus+tcp://plc/unit=2", "has no meaning"),
        ("modbus+tcp://plc?unti=1", 'did you mean "unit"'),
        ("modbus+tcp://plc?slave=1", 'did you mean "unit"'),
        ("modbus+rtu://COM3?baudrate=9600", 'did you mean "baud"'),
        ("modbus+tcp://plc?unit=1&unit=2", "given twice"),
        ("modbus+tcp://plc?unit=256", "from 0 to 255"),
        ("modbus+tcp://plc?unit=", "from 0 to 255"),
        ("modbus+rtu://COM3?unit=0", "from 1 to 247"),
        ("modbus+rtu://dev/ttyUSB0", "names no serial port"),
        ("modbus+rtu://COM3?parity=X", "parity must be"),
        ("modbus+tcp://plc?timeout=500", "500ms"),
        ("modbus+tcp://plc?timeout=nan", "must be a time"),
        ("modbus+tcp://plc#unit=2", '"#"'),
        ("modbus+tcp://" + "a" * 2000, "longer than"),
    ],
)
def test_a_bad_url_names_its_fault(url, fault):
    with pytest.raises(InputError) as raised:
        parse_url(url)
    assert fault in str(raised.value)


@pytest.mark.parametrize(
    "url",
    [
        "opc.tcp://anna:hunter2@plc",
        "opc.tcp://anna@plant:hunter2@plc",
        "opc.tcp://anna:hunter2/#@plc",
        "opc.tcp://anna://hunter2@plc",
        "anna:hunter2@plc",
        "opc.tcp://anna@plc?password=hunter2",
    ],
)
def test_a_password_is_refused_and_not_repeated(url):
    with pytest.raises(InputError, match="COMMISSION_OPCUA_PASSWORD") as raised:
        parse_url(url)
    assert "hunter2" not in str(raised.value)


@given(
    st.sampled_from(["modbus+tcp://", "modbus+rtu://", "opc.tcp://", ""]),
    st.text("a1.:/[]?&=@%²unit\0 "),
)
def test_any_text_is_a_url_or_an_input_error(scheme, rest):
    with contextlib.suppress(InputError):
        address = parse_url(scheme + rest)
        assert address.line in address.identity
