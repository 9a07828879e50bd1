"""Reports in a real browser, and figures by themselves."""

import pytest
from cases import ROOT, simulate, wigley, write_toml
from matplotlib.figure import Figure
from typer.testing import CliRunner

import hsmv_sim
from hsmv_sim.cli.main import app

HOSTILE = '<script>document.title="x"</script> $\\frac{'
BOAT = wigley("strip", 10, {"roll_ratio": 0.1, "test_speed_kn": 8}) | {
    "name": HOSTILE,
    "category": "naval",
}


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    sea = {"hs_m": 1.0, "tp_s": 5, "heading_deg": 140}
    keys = {"speed_kn": 8, "duration_s": 10_800, "sea": sea, "criteria": ["nordforsk", "iso2631"]}
    return simulate(tmp_path_factory.mktemp("run"), BOAT, **keys)


def test_a_name_stays_text_and_three_hours_stay_small(browse, stored):
    seen = browse(stored)
    assert seen["heading"] == HOSTILE
    assert seen["bytes"] < 5e6


@pytest.mark.parametrize("model", sorted(ROOT.glob("models/*.toml")), ids=lambda path: path.stem)
def test_each_shipped_craft_moves_on_its_page(browse, tmp_path, model):
    run = hsmv_sim.run(
        ROOT / "runs" / model.name, tmp_path / "run.h5", overrides={"duration_s": 20}
    )
    assert browse(run)["moved"]


def test_studies_and_voyages_have_pages(browse, tmp_path):
    days = [f"2024-01-{day:02}T{hour:02}:00" for day in range(1, 32) for hour in range(0, 24, 6)]
    rows = [f"{day},{0.2 + n % 7 * 0.2},6,90" for n, day in enumerate(days)]
    (tmp_path / "waves.csv").write_text("\n".join(["time,Hs,Tp,MWD", *rows]))
    (tmp_path / "route.csv").write_text("lat,lon\n50,0\n50.02,0\n")
    common = {"vessel": write_toml(tmp_path / "boat.toml", BOAT), "criteria": ["nordforsk"]}
    keys = {
        "climate": "waves.csv",
        "speeds_kn": [8],
        "headings_deg": [180, 90, 0],
        "domain": "frequency",
    }
    study = hsmv_sim.operability(
        write_toml(tmp_path / "s.toml", common | keys), tmp_path / "s.h5", jobs=1
    )
    assert hsmv_sim.figure_names(study) == ["limits", "polar", "months"]
    keys = {
        "weather": "waves.csv",
        "route": "route.csv",
        "speed_kn": 8,
        "speeds_kn": [],
        "departure": days[:30],
        "simulate": 1,
    }
    voyage = hsmv_sim.voyage(
        write_toml(tmp_path / "v.toml", common | keys), tmp_path / "v.h5", jobs=1
    )
    assert hsmv_sim.figure_names(voyage) == ["calendar", "track", "passage"]
    for result in (study, voyage, hsmv_sim.post(voyage.file)):
        assert browse(result)["heading"] == HOSTILE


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
