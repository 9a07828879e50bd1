"""What is shown of a vessel that ran free: its page, its playback, its tables and its exports."""

import csv
import json
import re

import numpy as np
import pytest
from cases import simulate, wigley
from typer.testing import CliRunner

import hsmv_sim
from hsmv_sim.cli.main import app
from hsmv_sim.constants import KNOT
from hsmv_sim.parts.free_running.events import SternSeaEvents
from hsmv_sim.report.run_figures import run_figures

BOAT = wigley("strip", 10, {"roll_ratio": 0.1, "test_speed_kn": 8}) | {
    "resistance": {
        "table": {"speed_kn": [0, 4, 8, 12, 20], "resistance_n": [0, 800, 3200, 7200, 20_000]}
    },
    "rudder": [{"at_m": [0.5, 0, 0.9], "area_m2": 2.0, "span_m": 1.5, "limit_deg": 27}],
    "point": [{"name": "stem", "at_m": [29, 0, 3], "role": "bow"}],
}
SEA = {"hs_m": 0.5, "tp_s": 6, "heading_deg": 45, "components": 20}
KEYS = {"speed_kn": 8, "duration_s": 150, "sea": SEA}
# The page's water on the first frame, at the centre of gravity and at the stem, 14 m ahead of it.
WATER = """(() => {
  const data = JSON.parse(document.getElementById("playback-data").textContent);
  const frames = Object.entries(data.stretches[0].frames), waves = decodedWaves(data.seas[0]);
  const now = Object.fromEntries(frames.map(([k, v]) => [k, v[0]]));
  const heights = waveHeights(waves, now, now.heading, [0, 0.1], [0, 0.1]);
  const xs = Array.from({ length: 141 }, (_, i) => i / 10);
  return [heights[0], waveHeights(waves, now, now.heading, xs, [-0.1, 0])[281]];
})()"""
# Each stretch in turn: its label, the clock, and the plan's colour where the first mark stands.
STRETCHES = """[...document.getElementById("stretch").options].map((option) => {
  option.selected = true;
  option.parentNode.dispatchEvent(new Event("change"));
  const copy = document.createElement("canvas").getContext("2d");
  copy.drawImage(document.getElementById("plan"), 0, 0);
  const mark = copy.getImageData(72, 8, 1, 1).data;
  return [option.text, parseFloat(document.getElementById("clock").textContent), [...mark]];
})"""


@pytest.fixture(scope="module")
def free(tmp_path_factory):
    limit = {"quantity": "surge", "statistic": "rms", "max": 1000}
    keys = {"free_running": True, "initial": {"yaw_deg": 25, "sway_m": 30}, "limit": [limit]}
    return simulate(tmp_path_factory.mktemp("free"), BOAT, "free", **KEYS, **keys)


@pytest.fixture(scope="module")
def held(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("held"), BOAT, "held", free_running=False, **KEYS)


@pytest.fixture(autouse=True)
def few_figures(monkeypatch):
    """Drawing takes most of a page's time, and the other figures are tested elsewhere."""

    def few(*arguments):
        figures = run_figures(*arguments)
        name = "course" if "course" in figures else "spectra"
        return {name: figures[name]}

    monkeypatch.setattr("hsmv_sim.report.run_page.run_figures", few)


def playback_of(page):
    return json.loads(re.search(r'playback-data">(.*?)</script>', page.read_text("utf-8"))[1])


@pytest.mark.parametrize("which", ["free", "held"])
def test_the_page_draws_the_water_that_the_simulation_met(browse, request, which):
    """The free vessel is off its path, and well off its course, at the time that is compared."""
    run = request.getfixturevalue(which)
    at = np.abs(run.history("time") - 2).argmin()
    stem = run.history("points/stem/relative_elevation")[at] + 3 - 1.875
    stem += run.history("motion/heave")[at] - 14 * np.radians(run.history("motion/pitch")[at])
    seen = browse(run, WATER, play_from_s=2)
    assert seen["moved"]
    assert seen["own"] == pytest.approx([run.history("wave/elevation")[at], stem], abs=0.01)


def test_the_playback_opens_on_the_worst_broach_and_marks_each_event(browse, free, monkeypatch):
    """The run starts 25° off course, so the first of these broaches is the worse."""
    events = SternSeaEvents(150, [(100, 120)], [(0, 10), (70, 80)], [(140, 141)])
    monkeypatch.setattr(SternSeaEvents, "find", lambda *_: events)
    labels, clocks, marks = zip(*browse(free, STRETCHES)["own"][:4], strict=True)
    assert [label.split()[0] for label in labels] == ["broach", "broach", "bow", "surf-riding"]
    assert labels[0].startswith("broach to 25° off course")
    spells = [*events.broaches, *events.bow_dives, *events.surf_riding]
    assert all(start <= time <= end for time, (start, end) in zip(clocks, spells, strict=True))
    colours = ["#{:02x}{:02x}{:02x}".format(*mark) for mark in marks]
    assert colours == ["#c62828", "#c62828", "#6a1b9a", "#ef8f00"]


def test_a_window_keeps_the_times_of_the_run(free, tmp_path, monkeypatch):
    monkeypatch.setattr(SternSeaEvents, "find", lambda *_: SternSeaEvents(90, [], [(40, 50)], []))
    page = hsmv_sim.write_report(hsmv_sim.post(free.file, from_s=60), tmp_path / "a.html")
    data, text = playback_of(page), page.read_text("utf-8")
    assert data["stretches"][0]["events"] == [["broach", pytest.approx(100), pytest.approx(110)]]
    assert "<td>broach</td><td>100 s</td><td>10.0</td>" in text
    assert "did not surf-ride and broached once; its bow did not dive." in text
    assert (data["plan"]["helm_limit"], data["plan"]["calm_speed"]) == (27, pytest.approx(8))


def test_only_a_free_run_has_a_course(free, held):
    assert "course" in hsmv_sim.figure_names(free)
    assert "course" not in hsmv_sim.figure_names(held)


def test_drift_has_no_statistics_and_passes_no_limit(free):
    found = free.to_dict()
    for name in ("surge", "sway"):
        assert found["motion"][name]["rms"] is None
        assert "drifts" in found["motion"][name]["reason"]
    assert (free.verdict != "pass", found["criteria"][0]["passed"]) == (True, None)
    shown = CliRunner().invoke(app, ["post", str(free.file), "--verbose"]).stdout
    assert "Surge and sway drift" in shown
    assert not re.search(r"^sway ", shown, re.MULTILINE)


def test_a_free_run_is_compared_with_a_held_one(free, held):
    found = hsmv_sim.compare([held.file, free.file]).to_dict()
    surge = found["motion"]["surge"]["rms"]
    assert surge["values"][0] > 0
    assert (surge["values"][1], surge["change_percent"][1]) == (None, None)
    assert any(text.startswith("free ran free, and held on a held path") for text in found["notes"])
    shown = CliRunner().invoke(app, ["compare", str(held.file), str(free.file)]).stdout
    assert "Free running" in shown


def test_the_exported_track_is_the_integral_of_speed_and_heading(free, tmp_path):
    for _ in range(2):  # An export is known by its headings, and may be replaced.
        free.export(tmp_path / "a.csv")
    with (tmp_path / "a.csv").open(newline="", encoding="utf-8") as file:
        columns = list(zip(*csv.reader(file), strict=True))
    own = {name.split()[0]: np.array(rest, float) for name, *rest in columns}
    drift = np.radians(own["free_running/drift"])
    velocity = own["free_running/speed"] / np.cos(drift)
    velocity = velocity * np.exp(1j * (np.radians(own["motion/yaw"]) - drift))
    track = own["free_running/x"] + 1j * own["free_running/y"]
    assert abs(track[-1] - track[0]) > 0.8 * 8 * KNOT * 150
    assert track[-1] - track[0] == pytest.approx(np.trapezoid(velocity, own["time"]), abs=0.5)
