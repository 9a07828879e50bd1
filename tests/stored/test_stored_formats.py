"""Files that each format's release stored. They were made once, and must never be made again."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest

import hsmv_sim

FOLDER = Path(__file__).parent / "format_1"


def test_a_run_opens_whole():
    file = FOLDER / "run.h5"
    result, names = hsmv_sim.post(file), []
    assert (result.outcome, result.simulated_s) == ("finished", 30.0)
    with h5py.File(file) as stored:
        assert stored.attrs["format_version"] == 1
        stored.visit(names.append)
        series = [name for name in names if getattr(stored[name], "maxshape", ()) == (None,)]
        assert len(series) >= 25
        for name in series:
            assert np.array_equal(result.history(name), stored[name][:])
        heave = stored["motion/heave"][:].std()
    assert result.to_dict()["motion"]["heave"]["rms"] == pytest.approx(heave, rel=1e-5)
    assert result.to_dict()["criteria"]


def test_a_run_can_be_repeated(tmp_path):
    file = FOLDER / "run.h5"
    old, new = hsmv_sim.post(file), hsmv_sim.run(file, tmp_path / "new.h5")
    assert new.history("wave/elevation")[0] == pytest.approx(old.history("wave/elevation")[0])


def test_a_study_opens_whole_and_can_be_judged_again():
    result = hsmv_sim.post(FOLDER / "study.h5")
    with h5py.File(FOLDER / "study.h5") as stored:
        assert stored.attrs["format_version"] == 1
        limits = stored["cases/0/limiting_hs_m"][:].min(axis=1)
    (case,) = result.cases
    assert (case["limiting_hs_m"], case["period_s"]) == (limits.tolist(), [4, 6])
    # The diagram has classes of 0 to 1 m and 1 to 2 m.
    below = np.array([[40, 20], [10, 30]]) * np.clip(limits - [[0], [1]], 0, 1)
    assert result.operability_percent == pytest.approx(below.sum())
    halved = hsmv_sim.post(FOLDER / "study.h5", limits=[{"quantity": "acc_z", "max": 0.3}])
    # It is simulated anew, and this boat is linear to about 1 %. Today's hydrodynamics give it
    # limits higher by these recorded factors than those of the version that stored it.
    expected = limits / 2 * [1.028, 1.016]
    assert halved.cases[0]["limiting_hs_m"] == pytest.approx(expected, rel=0.02)
    assert halved.cases[0]["basis"] == ["simulated"] * 2
    assert (result.verdict.status, halved.verdict.status) == ("not judged", "pass")
    assert "format 1" in result.caveats[0]


def test_a_voyage_opens_whole():
    result = hsmv_sim.post(FOLDER / "voyage.h5")
    with h5py.File(FOLDER / "voyage.h5") as stored:
        assert stored.attrs["format_version"] == 1
        assert json.loads(stored.attrs["voyage"])["distance_nmi"] == pytest.approx(0.06, abs=1e-3)
        assert np.array_equal(result.history("points/bow/acc_z"), stored["points/bow/acc_z"][:])
    assert result.assessment.passed
    assert "track" in hsmv_sim.figure_names(result)


def test_a_study_of_format_2_has_a_permit_but_no_accelerations_of_its_own():
    file = FOLDER.with_name("format_2") / "study.h5"
    result = hsmv_sim.post(file)
    with h5py.File(file) as stored:
        assert stored.attrs["format_version"] == 2
        lowest = stored["cases/0/limiting_hs_m"][:].min()
    row = result.permit[-2]
    assert (row["max_speed_kn"], row["acceleration"]["simulated_g"]) == (4, None)
    assert 0.9 * lowest < row["hs_m"] <= lowest
    assert (result.operability_percent, result.windows) == (50, None)
    assert any("earlier release" in text for text in result.permit_scope["caveats"])


def test_a_study_of_format_3_keeps_its_dates():
    """The first two of its four records are calm, so only the first starts a window."""
    file = FOLDER.parent / "format_3/study.h5"
    with h5py.File(file) as stored:
        assert stored.attrs["format_version"] == 3
    result = hsmv_sim.post(file)
    assert (result.operability_percent, result.windows["start_percent"]) == pytest.approx((50, 25))
    assert result.permit[0]["max_speed_kn"] == 4
