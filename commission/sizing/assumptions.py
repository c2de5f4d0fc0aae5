"""What a design rests on, beside the assumptions of its single checks."""

from commission.sizing.job import Job
from commission.sizing.parts import Parts


def assumptions_of(job: Job, parts: Parts) -> list[str]:
    notes = [
        f"The {name}'s ratings are {part.confidence}. Check them against its nameplate."
        for name, part in vars(parts).items()
        if part is not None and part.confidence != "documented"
    ]
    if parts.converter and (supply := parts.converter.supply) and supply.confidence != "documented":
        notes.append(f"The supply's ratings are {supply.confidence}. Check them likewise.")
    if (gearbox := parts.gearbox) and "efficiency" not in gearbox.model_fields_set:
        notes.append(f"The gearbox's efficiency is taken as {gearbox.efficiency:g}.")
    motor = parts.motor
    if not motor.inertia:
        notes.append("The motor's inertia is taken as 0, so its ramps need more torque than shown.")
    known = motor.power_factor or "no_load_current" in motor.model_fields_set
    if motor.no_load_current and not known:
        notes.append("The motor's power factor is taken as 0.8.")
    if job.test_load is not None and len({move.speed > 0 for move in job.moves}) == 1:
        notes.append("The cycle goes one way only. Add the way back, or it is not checked.")
    if job.axis.resistor and parts.converter and parts.converter.regenerates:
        notes.append("The converter feeds back to the line, so the resistor is not used.")
    return notes
