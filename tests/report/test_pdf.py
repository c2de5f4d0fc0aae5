import json
import pickle
import subprocess
import sys
import tomllib
from dataclasses import replace
from importlib import resources
from pathlib import Path

import numpy as np
import pytest

from commission.analysis.compare import compare
from commission.analysis.recording import Recording
from commission.cli.simulation import rig_for
from commission.report.lettering import markup
from commission.report.pdf import render
from commission.report.wording import number
from commission.service.dossier import Dossier, Measurement, read_source
from commission.service.parameters import History
from commission.store.drives import Identity
from commission.store.journal import Kind, Outcome, Step, Write
from tests.report.paper import pages, recorded, words

EXAMPLES = Path(str(resources.files("commission"))) / "examples"
NOON = "2026-03-02T12:00:00+00:00"


def dossier_of(path):
    return Dossier(read_source(path), "an engineer", NOON)


def changed(tmp_path, example, old, new):
    text = (EXAMPLES / example).read_text(encoding="utf-8")
    assert old in text
    path = tmp_path / "axis.toml"
    path.write_text(text.replace(old, new, 1), encoding="utf-8")
    return path


def with_recording(dossier, recording):
    measurement = Measurement("a trace", recording, compare(dossier.design, recording))
    return replace(dossier, measurement=measurement)


def write(place, outcome, who="an engineer", holds=2.0):
    drive, steps = Identity("a drive", ""), (Step("p1120", "s", 10.0, 2.0, holds),)
    return Write(place, "", Kind.APPLY, who, NOON, drive, 0, outcome, "", False, None, steps)


def one_example_of_each_kind():
    paths = sorted(EXAMPLES.glob("*.toml"), reverse=True)
    kinds = {tomllib.loads(path.read_text("utf-8"))["machine"]["kind"]: path for path in paths}
    return [pytest.param(path, id=path.stem) for path in kinds.values()]


@pytest.mark.parametrize("path", one_example_of_each_kind())
def test_a_design_alone_has_every_check_and_says_what_is_missing(path):
    dossier = dossier_of(path)
    # As the service hands it to the process that prints it.
    printed = pages(render(pickle.loads(pickle.dumps(dossier))))
    assert "No recording was given" in printed[0]
    for wanted in ("holds no write", "The drive was not read"):
        assert (wanted in printed[0]) is not dossier.design.axis.on_line
    for wanted in (dossier.design.axis.name, "an engineer", "no safety function", "Signature"):
        assert wanted in printed[0]
    whole = "".join(printed).replace(" ", "")
    for check in dossier.design.checks:
        assert check.id in whole
    for assumption in dossier.design.assumptions:
        assert assumption.replace(" ", "") in whole
    assert "[U+" not in whole
    for detail in dossier.design.details.values():
        assert f" {number(detail.value)} " in " ".join(printed), "a number is broken in two"
    assert all(f"Page {n} of {len(printed)}" in page for n, page in enumerate(printed, start=1))


def test_a_heavy_machine_is_shown_with_its_finding_and_the_margins_left():
    dossier = dossier_of(EXAMPLES / "demo" / "turntable.toml")
    rig = rig_for(dossier.design, tuned=True, heavier=1.5)
    printed = pages(render(with_recording(dossier, recorded(rig, 25))))
    assert "As built ✕ fail" in printed[0]
    assert "Heavier than designed" in printed[0]
    # The load's inertia is 8.22 times the rotor's, so half as much again exceeds 10 by 23 %.
    assert any(f"Inertia ratio 18 % -{n} %" in " ".join(printed) for n in range(20, 27))


@pytest.mark.parametrize("speed", [0.0, np.nan])
def test_a_recording_in_which_nothing_moves_proves_nothing(speed):
    still = Recording(np.arange(50) / 10, np.full(50, speed), np.full(50, speed))
    printed = words(render(with_recording(dossier_of(EXAMPLES / "spindle.toml"), still)))
    assert "As built ? unknown" in printed
    assert "Nothing moves in the recording" in printed


@pytest.mark.parametrize(
    "name", ['=1+1 <b>&amp; <img src="x"/> $a^$', "Кран Γερανός Żuraw 起重机 クレーン 크레인"]
)
def test_a_name_stays_text(tmp_path, name):
    path = changed(tmp_path, "spindle.toml", '"Inclined ball screw"', json.dumps(name))
    history = History((write(1, Outcome.DONE, who="</para><i>"),))
    printed = pages(render(replace(dossier_of(path), history=history)))
    assert name.replace(" ", "") in printed[0].replace(" ", "")
    assert "Last written by </para><i>" in printed[0]


def test_letters_that_run_leftward_or_have_no_font():
    assert markup("A מנוף 2") == "A ףונמ 2"
    assert markup("باب") == "\u0628\ufe8e\ufe91"
    assert markup("ก\x00\u202e") == "[U+0E01]"


def test_the_longest_name_cycle_and_journal_fit_the_pages(tmp_path):
    move = '[[cycle]]\nspeed = "0.2 m/s"\naccelerate = "1 s"\nrun = "1 s"\ndecelerate = "1 s"\n'
    path = changed(tmp_path, "spindle.toml", "[motor]", 300 * move + "[motor]")
    path.write_text(path.read_text("utf-8").replace("Inclined ball screw", "W" * 200), "utf-8")
    writes = [write(n, Outcome.DONE, who="W" * 200) for n in range(1, 41)]
    writes[-1] = replace(writes[-1], message="word " * 5000)
    printed = words(render(replace(dossier_of(path), history=History(tuple(writes)))))
    assert "302 moves in all" in printed
    assert "10 writes before these" in printed


def test_a_write_that_was_cut_off_is_on_the_first_page():
    history = History((write(1, Outcome.UNFINISHED, holds=None),))
    printed = pages(render(replace(dossier_of(EXAMPLES / "gantry.toml"), history=history)))
    assert "Parameters ✕ unfinished" in printed[0]
    assert "p1120 Ramp up 10 - - s ✕ not read back" in " ".join(printed)


def test_the_service_starts_without_the_drawing_libraries():
    script = (
        "import sys, commission.cli.commands.serve, commission.web.app;"
        "print({'matplotlib', 'reportlab'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout.strip() == "set()"
