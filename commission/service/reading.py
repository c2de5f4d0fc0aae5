"""What a drive holds now, beside what is remembered of it. Nothing here changes a drive."""

import hashlib

from commission.drives.errors import NoAnswer
from commission.drives.points import Point
from commission.drives.profile import Profile
from commission.drives.sample import Quality, Snapshot
from commission.errors import InputError, Refused
from commission.service.setup import Setup
from commission.service.site import Site
from commission.service.views import Reading, Recalled, RecalledValue, SnapshotView, WriteView
from commission.store import drives, journal, snapshots
from commission.writeback.drift import Difference, differences, drift_of
from commission.writeback.drive_guards import identity_of
from commission.writeback.memory import kept_snapshot

LONGEST_LABEL = 200


async def read(site: Site, setup: Setup) -> Reading:
    drive, name = site.drive(setup), setup.design.axis.name
    profile = drive.profile
    sample = await drive.look(slow=True)
    if sample.quality is not Quality.GOOD:
        raise NoAnswer(sample.problem)
    snapshot = await drive.snapshot()
    return Reading(
        axis=name,
        drive=identity_of(snapshot),
        sample={signal: sample.values.get(signal) for signal in ("speed_rpm", *profile.signals)},
        settings={setting: snapshot.values.get(setting) for setting in profile.settings},
        units={setting.name: setting.unit for setting in profile.settings.values()},
        skipped={profile.points[point].title: why for point, why in snapshot.missing.items()},
        drift=await site.database.run(drift_of, name, profile, snapshot),
        unfinished=await unfinished(site, name),
    )


async def unfinished(site: Site, axis: str) -> tuple[WriteView, ...]:
    writes = await site.database.run(journal.unfinished)
    return tuple(WriteView.model_validate(write) for write in writes if write.axis == axis)


async def audit_trail(site: Site, axis: str, limit: int) -> list[WriteView]:
    writes = await site.database.run(journal.of_axis, axis, limit)
    return [WriteView.model_validate(write) for write in writes]


async def recalled(site: Site, setup: Setup) -> Recalled:
    profile = setup.target.profile
    snapshot = await site.drive(setup).snapshot()
    drive = identity_of(snapshot)
    shown = [*profile.settings.values(), *_recalled_references(profile)]
    values = tuple(
        RecalledValue(parameter=point.title, value=snapshot.values.get(point.name), unit=point.unit)
        for point in shown
    )
    return Recalled(
        id=hashlib.sha256(repr((drive, values)).encode()).hexdigest()[:24],
        drive=drive,
        values=values,
        needed=profile.addresses == "recalled",
        confirmed=await site.database.run(drives.is_confirmed, profile.title, drive),
    )


async def confirm(site: Site, setup: Setup, shown_id: str, who: str) -> Recalled:
    now = await recalled(site, setup)
    if now.id != shown_id:
        raise Refused("The values have changed since they were shown. Compare them again.")
    if all(shown.value is None for shown in now.values):
        raise Refused("The drive gave none of the values, so there is nothing to confirm.")
    await site.database.run(drives.confirm, setup.target.profile.title, now.drive, who)
    return now.model_copy(update={"confirmed": True})


async def keep_snapshot(site: Site, setup: Setup, label: str, who: str) -> SnapshotView:
    if len(label) > LONGEST_LABEL:
        raise InputError(f"A snapshot's label may have {LONGEST_LABEL} characters at most.")
    profile, snapshot = setup.target.profile, await site.drive(setup).snapshot()
    kept = await site.database.run(
        snapshots.keep,
        setup.design.axis.name,
        label,
        who,
        profile.title,
        identity_of(snapshot),
        settings_in(profile, snapshot),
    )
    return SnapshotView.model_validate(kept)


async def kept_snapshots(site: Site, axis: str) -> list[SnapshotView]:
    return list(map(SnapshotView.model_validate, await site.database.run(snapshots.of_axis, axis)))


async def changed_since(site: Site, setup: Setup, number: int) -> tuple[Difference, ...]:
    profile = setup.target.profile
    kept = await site.database.run(kept_snapshot, setup.design.axis.name, profile.title, number)
    return differences(profile, kept.settings, await site.drive(setup).snapshot())


def settings_in(profile: Profile, snapshot: Snapshot) -> dict[str, float]:
    return {name: snapshot.values[name] for name in profile.settings if name in snapshot.values}


def _recalled_references(profile: Profile) -> list[Point]:
    """A wrong reference would make every setting that refers to it wrong."""
    names = dict.fromkeys(setting.reference for setting in profile.settings.values())
    return [profile.points[n] for n in names if n in profile.points and n not in profile.settings]
