"""Reports in a real browser, and figures by themselves."""

import re
from html import unescape

import numpy as np
import pytest
from cases import ROOT, simulate, wigley, write_toml
from markupsafe import escape
from matplotlib.figure import Figure
from prose import unreadable
from typer.testing import CliRunner

import hsmv_sim
from hsmv_sim.cli.main import app
from hsmv_sim.report.run_figures import run_figures

HOSTILE = '<script>document.title="x"</script></style> $\\frac{'
SEATS = ["Captain's chair", "_base", "<b>$x$ (fwd)"]
BOAT = wigley("strip", 10, {"roll_ratio": 0.1, "test_speed_kn": 8}) | {
    "name": HOSTILE,
    "category": "naval",
}
SEATED = BOAT | {
    "point": [
        {"name": name, "at_m": [10 + 5 * n, 0, 3], "role": role}
        for n, (name, role) in enumerate(zip(SEATS, ("bridge", "passenger", "work"), strict=True))
    ]
}
NAMES = [HOSTILE, *SEATS]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    sea = {"hs_m": 1.0, "tp_s": 5, "heading_deg": 140}
    keys = {"speed_kn": 8, "duration_s": 10_800, "sea": sea, "criteria": ["nordforsk", "iso2631"]}
    return simulate(tmp_path_factory.mktemp("run"), SEATED, **keys)


def cells(page, title):
    """The rows of the table that follows a title."""
    table = page.partition(f">{title}</h")[2].partition("</table>")[0]
    rows = re.findall(r"<tr>(<td.*?)</tr>", table)
    return [[unescape(cell) for cell in re.findall(r"<td[^>]*>(.*?)</td>", row)] for row in rows]


def test_names_stay_text_and_three_hours_stay_small(browse, stored):
    seen = browse(stored, names=NAMES)
    assert seen["heading"] == HOSTILE
    assert seen["bytes"] < 5e6
    points = stored.to_dict()["points"]
    shown = {row[0]: float(row[3]) for row in cells(seen["page"], "Accelerations")}
    largest = {name: points[name]["acc_z"]["max"] for name in SEATS}
    assert {name: shown[name] for name in SEATS} == pytest.approx(largest, rel=5e-3)  # 3 digits
    assert not {"slam", "deck"} & set(shown)
    legend = hsmv_sim.plot(stored, "bands").legends[0]
    assert [text.get_text() for text in legend.get_texts()][:3] == SEATS


@pytest.mark.parametrize("model", sorted(ROOT.glob("models/*.toml")), ids=lambda path: path.stem)
def test_each_shipped_craft_moves_on_its_page(browse, tmp_path, model, monkeypatch):
    """Only the figures of the hull differ by craft. The others are drawn of the three hours."""

    def of_the_hull(*arguments):
        figures = run_figures(*arguments)
        return {
            name: figures[name] for name in {"comfort", "arrangement"} & set(figures)
        } or figures

    monkeypatch.setattr("hsmv_sim.report.run_page.run_figures", of_the_hull)
    run = hsmv_sim.run(
        ROOT / "runs" / model.name, tmp_path / "run.h5", overrides={"duration_s": 20}
    )
    assert browse(run, names=["RIB"])["moved"]


def test_a_record_and_a_comparison_have_pages(stored, tmp_path):
    time = np.arange(0, 300, 0.05)
    record = np.column_stack([time, 0.5 * np.sin(1.3 * time) + 0.2 * np.sin(2.9 * time)])
    np.savetxt(tmp_path / "trial.csv", record, delimiter=",", header="time_s,az_m_s2", comments="")
    measured = hsmv_sim.post(tmp_path / "trial.csv")
    short = hsmv_sim.post(stored.file, to_s=300)
    for result in (measured, hsmv_sim.compare([short, measured])):
        page = hsmv_sim.write_report(result, tmp_path / "a.html").read_text("utf-8")
        assert not unreadable(page, result, ["hsmv_sim", *NAMES])
        assert "measured on board" in page


@pytest.fixture
def folder(tmp_path):
    """A month of seas that rise from 0.2 to 1.4 m in every seven records, and a short route."""
    days = [f"2024-01-{day:02}T{hour:02}:00" for day in range(1, 32) for hour in range(0, 24, 6)]
    rows = [f"{day},{0.2 + n % 7 * 0.2:.1f},6,90" for n, day in enumerate(days)]
    (tmp_path / "waves.csv").write_text("\n".join(["time,Hs,Tp,MWD", *rows]))
    (tmp_path / "route.csv").write_text("lat,lon\n50,0\n50.02,0\n")
    write_toml(tmp_path / "boat.toml", BOAT)
    return tmp_path


def test_a_study_has_its_permit_and_its_windows(browse, folder):
    keys = {"vessel": "boat.toml", "criteria": ["nordforsk"], "climate": "waves.csv"}
    keys |= {"speeds_kn": [8], "headings_deg": [180, 90, 0], "domain": "frequency", "window_h": 6}
    study = hsmv_sim.operability(write_toml(folder / "s.toml", keys), folder / "s.h5", jobs=1)
    assert hsmv_sim.figure_names(study) == ["limits", "permit", "polar", "months", "arrangement"]
    seen = browse(study, names=NAMES)
    assert seen["heading"] == HOSTILE
    *allowed, last = cells(seen["page"].replace(str(escape(HOSTILE)), ""), "6. Permit: ")
    assert [row["speeds_kn"] for row in study.permit[:2]] == [[8], [8]]  # These become one row.
    assert [row[:2] for row in allowed] == [[f"up to {study.permit[-2]['hs_m']:g} m", "8 kn"]]
    assert last[:2] == [f"above {study.permit[-2]['hs_m']:g} m", "none"]
    assert "DNV\nrule, g †" in seen["page"]
    start = cells(seen["page"], "Windows of 6 hours")[-1][1]
    assert float(start) == pytest.approx(study.windows["start_percent"], abs=0.05)


def test_a_timetable_has_its_cancellations_by_month_and_cause(browse, folder):
    """Every seventh record is above 1.3 m: those numbered 6, 13, 20 and 27 of the first 28."""
    keys = {"vessel": "boat.toml", "weather": "waves.csv", "route": "route.csv", "max_hs_m": 1.3}
    keys |= {"speed_kn": 8, "speeds_kn": [], "simulate": 1, "criteria": []}
    keys["limit"] = [{"quantity": "acc_z", "max": 5}]
    keys["timetable"] = {"first_day": "2024-01-01", "last_day": "2024-01-07"}
    keys["timetable"]["hours_utc"] = [0, 6, 12, 18]
    voyage = hsmv_sim.voyage(write_toml(folder / "v.toml", keys), folder / "v.h5", jobs=1)
    assert hsmv_sim.figure_names(voyage) == ["calendar", "track", "passage"]
    seen = browse(voyage, names=NAMES)
    assert (seen["heading"], "24 of 28 departures sail" in seen["page"]) == (HOSTILE, True)
    assert cells(seen["page"], "Sailings not sailed, by month and cause") == [["Jan 2024", "4"]]
    assert ["Significant wave height", "at sea", "1.3 m", "the operator"] in cells(
        seen["page"], "Limits that slow the vessel, or cancel a sailing"
    )
    assert browse(hsmv_sim.post(voyage.file, from_s=1), names=NAMES)["heading"] == HOSTILE


@pytest.mark.parametrize(
    ("figure", "suffix", "start"),
    [("bands", "png", b"\x89PNG"), ("rao", "pdf", b"%PDF"), ("resistance", "svg", b"<?xml")],
)
def test_plot_saves_a_figure(stored, tmp_path, figure, suffix, start):
    source = stored.file if figure == "bands" else write_toml(tmp_path / "boat.toml", BOAT)
    line = ["plot", str(source), figure, "-o", str(tmp_path / f"a.{suffix}"), "--speed-kn", "8"]
    assert CliRunner().invoke(app, line).exit_code == 0
    assert (tmp_path / f"a.{suffix}").read_bytes().startswith(start)


def test_the_api_returns_figures(stored):
    assert isinstance(hsmv_sim.plot(stored, "peaks"), Figure)
    with pytest.raises(hsmv_sim.InputError, match="There are: margins, histories"):
        hsmv_sim.plot(stored, "nothing")
