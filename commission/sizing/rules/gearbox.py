"""What holds for every gearbox, whoever made it."""

from commission.axis.units import RPM
from commission.sizing.arrays import missing, otherwise, pick, said
from commission.sizing.criterion import FAIL, SEW, SIEMENS, WARN, Criterion, Findings
from commission.sizing.rules import lenze, service_factor, sew, shaft_load
from commission.sizing.train import Train

_LARGER = "Choose a larger gearbox."


def findings(train: Train) -> Findings:
    if not train.geared:
        return
    gearbox, job = train.gearbox, train.job
    rms = job.rms(train.output_torque)
    yield Criterion(
        "gearbox.torque",
        "Gearbox continuous torque",
        demand=max(train.steady_output_torque, rms),
        limit=gearbox.rated_torque,
        unit="Nm",
        formula="the larger of steady and rms output torque ≤ rated torque",
        inputs={"steady": (train.steady_output_torque, "Nm"), "rms": (rms, "Nm")},
        origin=f"{SIEMENS}, 2.1",
        advice=_LARGER,
        needs="Give the gearbox's rated_torque.",
    )
    unrated = missing(gearbox.peak_torque)
    far_over = train.peak_output_torque > 2 * gearbox.rated_torque
    yield Criterion(
        "gearbox.peak",
        "Gearbox peak torque",
        rating=True,
        demand=train.peak_output_torque,
        limit=otherwise(gearbox.peak_torque, gearbox.rated_torque),
        unit="Nm",
        formula="max(output torque) ≤ peak torque",
        inputs={"peak torque": (gearbox.peak_torque, "Nm")},
        origin=f"{SEW}, 4.3",
        advice="Lengthen the ramps, choose a larger gearbox, or give its peak_torque.",
        needs="Give the gearbox's peak_torque.",
        assumption=said(
            unrated & ~missing(gearbox.rated_torque),
            "The gearbox's peak torque is taken as its rated torque.",
        ),
        beyond=pick(unrated & ~far_over, WARN, FAIL),
    )
    if job.test_load is not None:
        yield Criterion(
            "gearbox.test_load",
            "Gearbox at the test load",
            rating=True,
            demand=train.output_torque[job.tested].max(),
            limit=gearbox.peak_torque,
            unit="Nm",
            formula="max(output torque) with the test load ≤ peak torque",
            inputs={"test load": (job.test_load, "kg")},
            origin="Commission",
            advice="The torque limit will not let it lift the test load. Choose a larger gearbox.",
            applies=~unrated,
            beyond=WARN,
        )
    yield Criterion(
        "gearbox.speed",
        "Gearbox input speed",
        demand=train.top_speed / RPM,
        limit=otherwise(gearbox.max_speed, lenze.input_speed(train)) / RPM,
        unit="rpm",
        formula="output speed × i ≤ highest input speed",
        inputs={"output speed": (job.top_speed / RPM, "rpm"), "i": (gearbox.ratio, "")},
        origin=f"{SEW}, 4.3",
        advice="Lower the gear ratio.",
        needs="Give the gearbox's max_speed.",
        applies=gearbox.where(lambda g: g.max_speed or g.method in ("sew", "lenze")),
    )
    yield Criterion(
        "gearbox.input_torque",
        "Gearbox input torque",
        demand=job.rms(train.torque),
        limit=gearbox.input_torque,
        unit="Nm",
        formula="rms motor torque ≤ rated torque of the input adapter",
        origin=f"{SIEMENS}, 7",
        advice="Choose a larger adapter.",
        applies=~missing(gearbox.input_torque),
    )
    for method in (service_factor, sew, lenze, shaft_load):
        yield from method.findings(train)
