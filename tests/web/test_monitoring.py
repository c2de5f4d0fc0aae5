import csv
import io
import json

import pytest
from prometheus_client.parser import text_string_to_metric_families

from simulators import Trip
from tests.web.serving import serving


async def test_an_axis_shows_its_heat_its_history_and_its_metrics(served):
    served.bench.rig.inverter.heat.motor = 0.7
    thermal = await served.until(lambda t: t["parts"][0]["drive_pct"], f"{served.axis}/thermal")
    assert [gauge["part"] for gauge in thermal["parts"]] == ["motor", "converter", "resistor"]
    motor = thermal["parts"][0]
    assert motor["utilisation_pct"] == pytest.approx(70, abs=1)
    assert (motor["temperature_c"], motor["estimated"]) == (pytest.approx(76), False)
    assert motor["designed_pct"] == pytest.approx(40, abs=10)
    assert "Partly assumed: converter, resistor." in thermal["notes"][0]
    assert any("time constant" in text for text in thermal["assumptions"])
    status = (await served.viewer.get(served.axis)).json()
    assert (status["thermal"]["part"], status["alarms"]) == ("motor", [])

    path = f"{served.axis}/history?seconds=60&points=60"
    drawn = await served.until(lambda h: "motor_temperature_c" in h["signals"], path)
    current = drawn["signals"]["current_a"]["max"]
    assert (len(drawn["time"]), drawn["step_s"], set(current)) == (60, 1, {None, 0})

    answer = await served.viewer.get(f"{served.axis}/history.csv")
    assert answer.headers["content-disposition"].endswith('-history.csv"')
    assert answer.text.startswith("time_s,speed_rpm,current_a,")
    answer = await served.viewer.get(f"{served.axis}/history.csv?every=hour")
    hours = list(csv.DictReader(io.StringIO(answer.text)))
    assert float(hours[-1]["motor_temperature_c_max"]) == pytest.approx(76)

    families = text_string_to_metric_families(
        (await served.viewer.get(f"{served.url}/metrics")).text
    )
    found = {(s.name, s.labels.get("part")): s.value for f in families for s in f.samples}
    assert found["commission_thermal_utilisation_ratio", "motor"] == pytest.approx(0.7, abs=0.01)
    assert found["commission_samples_total", None] > 0
    assert found["commission_history_up", None] == 1

    wear = (await served.viewer.get(f"{served.axis}/wear")).json()
    assert (wear["friction"]["change_pct"], wear["friction"]["warns"]) == (None, False)


async def test_the_metrics_keep_their_names_and_an_axis_without_a_drive_has_no_link(served):
    await served.until(lambda status: status["link"] == "good")
    design = served.bench.path.read_text("utf-8").partition("[connection]")[0]
    served.plant.own_folder.mkdir(exist_ok=True)
    (served.plant.own_folder / "planned.toml").write_text(design, "utf-8")
    await served.plant.refresh()
    answer = await served.viewer.get(f"{served.url}/metrics")
    assert answer.headers["content-type"] == "text/plain; version=0.0.4; charset=utf-8"
    families = list(text_string_to_metric_families(answer.text))
    assert {family.name.removeprefix("commission_") for family in families} >= {
        *("link_up", "speed_rpm", "current_amperes", "samples", "verdict", "alarm_active"),
        *("thermal_utilisation_ratio", "thermal_settles_ratio", "thermal_estimated"),
        *("thermal_time_to_limit_seconds", "history_up"),
    }
    planned = [s.name for f in families for s in f.samples if s.labels.get("axis") == "planned"]
    assert planned == ["commission_verdict"]


async def test_a_fault_is_an_alarm_that_a_commissioner_acknowledges(tmp_path):
    async with serving(tmp_path) as served:
        served.bench.rig.inverter.fail(Trip.OVERVOLTAGE)
        (alarm,) = (await served.until(lambda status: status["alarms"]))["alarms"]
        assert (alarm["kind"], alarm["severity"]) == ("drive_fault", "critical")
        assert "30002" in alarm["text"]
        path = f"/alarms/{alarm['id']}"
        assert (await served.viewer.post(f"{path}/acknowledge")).status_code == 403
        seen = (await served.commissioner.post(f"{path}/acknowledge")).json()
        assert (seen["acknowledged_by"], seen["cleared"]) == ("a commissioner", None)
        assert (await served.viewer.get("/alarms")).json() == [seen]
        assert (await served.viewer.get("/alarms?axis=another")).json() == []
        event = json.loads((await served.viewer.get("/live")).text.partition("data: ")[2])
        assert (event["axes"][0]["alarms"], event["alarms"], event["others"]) == ([seen], [], [])
        around = await served.until(lambda curves: curves["time_s"], f"{path}/recording")
        assert around["time_s"][0] < 0
        assert (await served.viewer.get(f"{path}/recording.csv")).text.splitlines()[1][0] == "-"
        assert (await served.commissioner.post("/alarms/0/acknowledge")).status_code == 404


@pytest.mark.parametrize(
    "query", ["seconds=0", "seconds=nan", "seconds=1e300", "until=inf", "until=-1", "points=0"]
)
async def test_an_impossible_span_is_refused(served, query):
    answer = await served.viewer.get(f"{served.axis}/history?{query}")
    assert answer.status_code == 422
    assert query.partition("=")[0] in answer.json()["error"]
