"""Fits a family's profile to what one link can carry."""

from collections.abc import Collection, Iterable

from commission.drives.link_options import Pulses
from commission.drives.points import Condition, Criterion, Point, Role, Signal
from commission.drives.profile import Profile

PULSES = "pulses_on"


def with_pulses(profile: Profile, pulses: Pulses) -> Profile:
    """The user's word on where the status is takes the place of the profile's ways."""
    point = Point(
        name=PULSES, register=pulses.address or 0, source="the axis file", confidence="documented"
    )
    return profile.replacing(
        readings={**profile.readings, PULSES: point},
        pulses_off=((Criterion(reading=PULSES, bit=pulses.bit, one_of=(0,)),),),
    )


def with_signals(profile: Profile, signals: Iterable[Signal]) -> Profile:
    return profile.replacing(signals={signal.name: signal for signal in signals})


def with_note(profile: Profile, text: str, *, refuses: bool = False) -> Profile:
    """Every plan made over this link then carries the text."""
    always = Condition.model_construct(when=(), text=text, skips=(), refuses=refuses)
    return profile.replacing(conditions=(*profile.conditions, always))


def with_reach(
    profile: Profile, readable: Collection[str], writable: Collection[str], where: str
) -> Profile:
    """Says before a write, not in the middle of one, what the link cannot write or check."""
    references = {setting.reference for setting in profile.settings.values()}
    stuck = [
        name
        for name, setting in profile.settings.items()
        if name in readable and name not in writable
        # A quick stop is only written when its reference is.
        if setting.role is not Role.QUICK_STOP or references & set(writable)
    ]
    if stuck:
        text = f"{', '.join(stuck)} can be read but not written. Add a way to under {where}."
        profile = with_note(profile, text, refuses=True)
    tested = {test.reading for condition in profile.conditions for test in condition.when}
    if unseen := sorted(tested & profile.points.keys() - set(readable)):
        profile = with_note(
            profile,
            f"This link does not carry {', '.join(unseen)}, so it is not known whether the "
            "settings are the ones in effect. Check at the keypad.",
        )
    return profile
