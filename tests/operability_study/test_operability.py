"""Limiting wave heights, shares of a climate, and the engine under them."""

import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from cases import resolved, response, write_toml
from powered import launch
from study_samples import BOAT, LIMIT, SCATTER, study, study_file

import hsmv_sim
from hsmv_sim.api import operability as module
from hsmv_sim.assess.confidence import Estimate
from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.wording import PROBABILITY
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import ComputationError
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.formats.waves.climate_file import read_climate
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.operability_study.screening import limiting_height
from hsmv_sim.operability_study.shares import robustness
from hsmv_sim.sea.spectra import jonswap


def test_limiting_heights_scale_from_one_sea():
    """An RMS is proportional to Hs, and a Rayleigh probability's logarithm to 1 / Hs²."""
    slamming, wetness = 0.03 ** ((1.739 / 2) ** 2), 0.05 ** ((2.553 / 2) ** 2)
    found = [
        limiting_height(Criterion("", None, Estimate.exact(value), limit, unit), 2.0)
        for value, limit, unit in (
            (slamming, 0.03, PROBABILITY),
            (wetness, 0.05, PROBABILITY),
            (0.2, 0.275, "g"),
        )
    ]
    assert found == pytest.approx([1.739, 2.553, 2.750])


def test_operability_and_robustness_of_a_small_scatter_diagram(tmp_path):
    """Heights are spread evenly within each class. The index is that of Gutsch et al. (2020)."""
    (tmp_path / "scatter.csv").write_text(SCATTER)
    climate = read_climate(tmp_path / "scatter.csv", ClimateOptions(), False)[0]
    limits = 0.2 / np.interp(climate.period, [5, 7, 9], [0.12, 0.09, 0.06])
    assert climate.probability @ climate.below(limits) == pytest.approx(0.7522, abs=1e-4)
    assert robustness(climate, limits) == pytest.approx(0.3611, abs=1e-4)


def test_an_envelope_is_the_limit_over_the_spectral_rms(tmp_path):
    (case,) = study(tmp_path, climate=None, tp_s=[5, 7, 9]).cases
    omega = np.linspace(0.3, 5, 900)
    heave = response(OperatingPoint(resolved(BOAT), 8 * KNOT), 2 * np.pi * 9.81 / omega**2, 180)[
        :, 2
    ]
    squared_rao = np.abs(heave * (omega + omega**2 / 9.81 * 8 * KNOT) ** 2) ** 2
    expected = [
        0.6 / np.sqrt(np.trapezoid(squared_rao * jonswap(omega, 1, tp), omega)) for tp in (5, 7, 9)
    ]
    assert case["limiting_hs_m"] == pytest.approx(expected, rel=0.005)
    assert (case["governing"][0], case["operability_percent"]) == ("limit acc_z rms (cog)", None)


@pytest.mark.usefixtures("without_permit")
def test_a_linear_hull_is_the_same_in_every_domain(tmp_path):
    keys = {"nonlinear": False, "seeds": 1, "headings_deg": [150], "criteria": ["iso2631"]}
    linear, auto, timed = (study(tmp_path, domain=d, **keys) for d in ("frequency", "auto", "time"))
    assert 10 < linear.operability_percent < 90
    assert timed.operability_percent == pytest.approx(linear.operability_percent, abs=0.3)
    assert auto.operability_percent == pytest.approx(linear.operability_percent, abs=0.3)
    assert (linear.cases[0]["basis"][0], auto.cases[0]["basis"][0]) == (
        "linear estimate",
        "simulated",
    )
    assert linear.to_dict()["too_steep_percent"] == 0


def test_the_master_takes_the_best_speed_and_variants_differ(tmp_path):
    variants = [{"name": "light"}, {"name": "heavy", "set": {"mass": {"mass_kg": 90_000}}}]
    limits = [LIMIT, {"quantity": "pitch", "max": 1.5}]  # speed eases the pitch in following seas
    found = study(
        tmp_path, speeds_kn=[4, 12], headings_deg=[180, 0], variant=variants, limit=limits
    )
    light, heavy = found.variants
    assert light["operability_percent"] > max(
        each["operability_percent"] for each in light["by_speed"]
    )
    assert (
        heavy["change_points"] == heavy["operability_percent"] - light["operability_percent"] != 0
    )
    assert sum(e["days_a_year"] for e in light["days_lost"]) == pytest.approx(
        3.6525 * (100 - light["operability_percent"])
    )
    assert [bool(case["not_assessed"]) for case in found.cases] == [False, False, False, True]


def test_lost_speed_is_a_limit(tmp_path):
    keys = {"vessel": launch(engine={"power_kw": 300}), "limit": [LIMIT | {"max": 90}]}
    top = hsmv_sim.resistance(write_toml(tmp_path / "b.toml", keys["vessel"]), [10]).top_speed_kn
    near, beyond = study(tmp_path, speeds_kn=[top, 1.12 * top], **keys).cases
    assert (near["governing"][0], beyond["operability_percent"]) == ("speed loss", 0)
    assert 0 < near["operability_percent"] < 100


def test_seasons_directions_and_steep_seas(tmp_path):
    rows = ["2024-01-05,3,7,0", "2024-01-06,0.2,7,0", "2024-07-05,3,7,180", "2024-07-06,9,4,0"]
    (tmp_path / "series.csv").write_text("\n".join(["time,Hs,Tp,MWD", *rows]))
    found = study(tmp_path, climate="series.csv", headings_deg=[180, 0], course_deg=0).to_dict()
    assert found["by_season"] == pytest.approx({"DJF": 50, "MAM": None, "JJA": 50, "SON": None})
    assert found["too_steep_percent"] == 25


def test_a_failed_case_is_tried_again_and_never_operable(tmp_path, monkeypatch):
    tried, find = [], module.find_limits

    def faulty(search):
        tried.append(search.heading_deg)
        if search.heading_deg == 90 or len(tried) == 1:
            raise ComputationError("it broke")
        return find(search)

    monkeypatch.setattr(module, "find_limits", faulty)
    found = study(tmp_path, headings_deg=[180, 90])
    head, beam = found.cases
    assert (tried.count(180), tried.count(90)) == (2, 3)
    assert (head["error"], beam["error"], beam["operability_percent"]) == (None, "it broke", None)
    assert found.operability_percent == pytest.approx(head["operability_percent"] / 2)
    assert found.verdict.status == "not judged"


FOUR = {"speeds_kn": [5, 9], "headings_deg": [180, 120], "domain": "auto"}
FOUR["rows"] = ["Hs,Tp,n", "0.5,7,2", "1.5,7,1"]


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    return study(tmp_path_factory.mktemp("alone"), **FOUR)


@pytest.mark.usefixtures("without_permit")
def test_workers_and_order_change_nothing(tmp_path, alone):
    backwards = FOUR | {"speeds_kn": [9, 5], "headings_deg": [120, 180]}
    assert study(tmp_path, jobs=2, **backwards).cases[::-1] == alone.cases


def wait_for(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def command(file, *more):
    line = [
        sys.executable,
        "-m",
        "hsmv_sim",
        "operability",
        file,
        "-o",
        file.with_suffix(".h5"),
        *more,
    ]
    return subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)


@pytest.mark.usefixtures("without_permit")
def test_a_killed_study_resumes_unless_its_inputs_changed(tmp_path, alone):
    with command(study_file(tmp_path, **FOUR), "--jobs", "1") as process:
        wait_for(lambda: list(tmp_path.glob("*.cases/*.npz")))
        process.kill()
    kept = {path: path.read_bytes() for path in tmp_path.glob("*.cases/*.npz")}
    resumed = study(tmp_path, **FOUR)
    assert resumed.cases == alone.cases
    assert f"{len(kept)} of 4 cases were taken" in " ".join(resumed.notes)
    for path, content in kept.items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    assert "were taken" not in " ".join(study(tmp_path, **FOUR | {"seed": 2}).notes)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_a_dask_cluster_that_loses_a_worker(tmp_path, alone):
    from distributed import Client, LocalCluster

    keys = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None, "host": "127.0.0.1"}
    with LocalCluster(**keys) as cluster, Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))
        with command(
            study_file(tmp_path, **FOUR), "--scheduler", cluster.scheduler_address
        ) as process:
            wait_for(lambda: all(client.processing().values()))
            os.kill(victim, signal.SIGKILL)
    assert process.returncode == 0
    found = hsmv_sim.post(tmp_path / "study.h5")
    assert (found.cases, found.permit) == (alone.cases, alone.permit)
