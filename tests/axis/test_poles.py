import pytest

from commission.axis.motor import Motor
from commission.axis.poles import pairs_and_slip


@pytest.mark.parametrize(
    ("kilowatts", "rpm", "poles"),
    [
        (3, 2890, 2),
        (0.12, 1350, 4),
        (200, 1488, 4),
        (7.5, 1760, 4),
        (0.37, 890, 6),
        (5.5, 1165, 6),
        (3, 710, 8),
        (11, 715, 8),
        (5.5, 870, 8),
    ],
)
def test_poles_of_50_and_60_hz_motors(kilowatts, rpm, poles):
    motor = Motor.model_validate({"rated_power": f"{kilowatts} kW", "rated_speed": f"{rpm} rpm"})
    assert 2 * pairs_and_slip(motor)[0] == poles


def test_a_speed_that_fits_no_mains_tells_no_poles():
    motor = Motor.model_validate({"rated_power": "3 kW", "rated_speed": "2100 rpm"})
    assert pairs_and_slip(motor) is None
