"""A gearbox's efficiency in each direction of power flow."""

from commission.axis.gearbox import WORMS, Gearbox

_RUN_IN_BY_STARTS = {1: 0.12, 2: 0.06, 3: 0.03, 5: 0.03, 6: 0.02}
_WORST_RUN_IN = max(_RUN_IN_BY_STARTS.values())
_LEAST_EFFICIENCY = 0.01


def run_in_loss(gearbox: Gearbox) -> float:
    """What SEW takes off a new worm's efficiency for its first 48 hours."""
    if not gearbox.running_in or gearbox.kind not in WORMS:
        return 0.0
    if gearbox.kind == "spiroplan":
        return 0.08 if gearbox.ratio >= 30 else 0.05 if gearbox.ratio >= 10 else 0.03
    return _RUN_IN_BY_STARTS.get(gearbox.worm_starts or 0, _WORST_RUN_IN)


def forward_efficiency(gearbox: Gearbox) -> float:
    return max(gearbox.efficiency - run_in_loss(gearbox), _LEAST_EFFICIENCY)


def reverse_efficiency(gearbox: Gearbox) -> float:
    """While the load drives. Zero or less is self-locking."""
    forward = forward_efficiency(gearbox)
    return 2 - 1 / forward if gearbox.kind in WORMS else forward
