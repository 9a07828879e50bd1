"""A study runs free in stern seas, and is limited there by surf-riding, broaches and bow dives."""

import numpy as np
import pytest
from openpyxl import load_workbook
from study_samples import BOAT, LIMIT, study
from typer.testing import CliRunner

import hsmv_sim
from hsmv_sim.assess.stern_seas import EVENTS
from hsmv_sim.cli.main import app
from hsmv_sim.operability_study import trials
from hsmv_sim.operability_study.bracket import Bracket, Run
from hsmv_sim.operability_study.event_limits import first_beyond
from hsmv_sim.report.study_page import study_page

LAX = [LIMIT | {"max": 90}]
# Waves of 5 s travel at 15 kn. At 13 kn they can carry the boat, which is of their length.
ASTERN = {"climate": None, "tp_s": [5], "speeds_kn": [13], "headings_deg": [0], "limit": LAX}
GENTLE = {"unconfirmed": {"surf_riding_slope": 0}}  # surf-riding counts on any wave


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    return study(tmp_path_factory.mktemp("astern"), domain="auto", seeds=1, **ASTERN | GENTLE)


def test_surf_riding_sets_a_limit_that_runs_in_other_waves_bear_out(found):
    (case,) = found.cases
    assert (case["governing"], case["not_assessed"]) == (["surf-riding"], [])
    assert found.verdict.status == "pass"
    assert any("dead astern" in text for text in found.caveats)
    run = {"vessel": BOAT, "speed_kn": 13, "criteria": [], "limit": LAX, "duration_s": 2400}
    run |= GENTLE
    below, above = (
        hsmv_sim.run(run | {"sea": {"hs_m": hs, "tp_s": 5, "heading_deg": 0}})
        for hs in np.multiply((0.7, 1.4), case["lowest_hs_m"]).tolist()
    )
    assert below.free_running["surf_riding_percent"] < 10
    assert (above.verdict, above.assessment.governing.name) == ("fail", "surf-riding")


def test_each_event_has_its_own_limit_in_every_output(found, tmp_path):
    (case,) = found.cases
    heights = {name: own["lowest_hs_m"] for name, own in case["stern_seas"].items()}
    assert heights["surf-riding"] == case["lowest_hs_m"] < heights["bow diving"]
    assert hsmv_sim.post(found.file).cases == found.cases
    found.export(tmp_path / "limits.xlsx")
    rows = list(load_workbook(tmp_path / "limits.xlsx")["stern seas"].values)[1:]
    assert {row[4]: row[5] for row in rows} == pytest.approx(heights)
    printed = CliRunner().invoke(app, ["post", str(found.file)]).stdout
    assert "s set by surf-riding" in printed
    assert all(name in printed for name in EVENTS)
    page = study_page(found)
    assert all(axes.patches for axes in page.figures["stern-seas"][1]().axes[:3])
    allowed = [float(hs) for hs, speeds in page.tables["Speeds by heading"].rows if speeds == "13"]
    assert 0 < max(allowed) <= case["lowest_hs_m"]


@pytest.mark.parametrize(
    "keys",
    [{"domain": "frequency"}, {"free_running": False}, {"nonlinear": False}],
    ids=["linear estimate", "held", "linear hull"],
)
def test_stern_seas_that_were_not_run_free_give_no_pass(tmp_path, keys):
    held = study(tmp_path, **ASTERN | {"domain": "auto", "seeds": 1, "limit": [LIMIT]} | keys)
    assert (held.cases[0]["not_assessed"], held.cases[0]["stern_seas"]) == (list(EVENTS), None)
    assert held.verdict.status == "not judged"
    assert any("did not run free" in text for text in held.caveats)


def test_free_running_needs_the_nonlinear_equations(tmp_path):
    with pytest.raises(hsmv_sim.InputError, match=r"study\.toml: free_running = true needs"):
        study(tmp_path, free_running=True, nonlinear=False)


@pytest.mark.usefixtures("without_permit")
def test_a_held_trial_that_leaves_its_path_is_run_again_free(tmp_path, monkeypatch):
    keys = ASTERN | {"headings_deg": [180], "limit": [LIMIT], "domain": "auto", "seeds": 1}
    (held,) = study(tmp_path, **keys).cases
    monkeypatch.setattr(trials, "has_left_path", lambda *_: True)
    (freed,) = study(tmp_path, **keys).cases
    assert freed["runs"] > held["runs"] == 1, "a free run is not scaled by the linear model"
    assert freed["lowest_hs_m"] == pytest.approx(held["lowest_hs_m"], rel=0.15)


def test_one_broach_among_several_runs_rules_a_sea_out():
    """The mean of the four runs at 2 m and above is far below the limit."""

    def simulate(hs, seed):
        broached = hs >= 2 and seed == 2
        used = np.array([1.1 if broached else hs / 10])
        return Run(used, np.full(1, 0.2), np.zeros(1, bool), np.full(1, 2.0), True, broached)

    assert 2 / 1.13 < Bracket(simulate, 8.0, 6.0, 4, 0.06).close(2.0).heights[0] < 2


@pytest.mark.parametrize(
    ("limit", "lost_from", "expected"),
    [(2.7, 99, (2.7, "")), (50, 99, (6.0, None)), (5, 3, (2**1.3333333, "capsize"))],
)
def test_an_event_is_followed_to_its_limit_a_loss_or_the_top(limit, lost_from, expected):
    flaws = {}

    def simulate(hs):
        flaws.update({hs: "capsize"} if hs >= lost_from else {})
        return np.array([(hs / limit) ** 2 * (hs < lost_from)])

    ladder = Bracket(None, 8.0, 6.0, 1, 0.06).ladder
    hs, cause = first_beyond(0, {1.0: simulate(1.0)}, flaws, simulate, ladder)
    assert (hs, cause) == (pytest.approx(expected[0]), expected[1])
