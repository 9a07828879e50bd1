"""`post` on stored runs and measured records: points, windows, pooling, criteria and exports."""

import csv
import json

import numpy as np
import openpyxl
import pytest
from cases import simulate, wigley
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation
from typer.testing import CliRunner

import hsmv_sim
from hsmv_sim.cli.main import app

SEAT = {"name": "seat", "at_m": [25.0, 1.0, 4.0], "role": "passenger"}
BOAT = wigley("strip", 10, {"roll_ratio": 0.1, "test_speed_kn": 8}) | {
    "name": "=1+1",
    "category": "naval",
}
KEYS = {"speed_kn": 8, "duration_s": 400, "sea": {"hs_m": 1.0, "tp_s": 5, "heading_deg": 140}}
KEYS["time_step_s"] = 0.16  # so long that the waves are computed at every step, not interpolated


def hsmv(*arguments):
    result = CliRunner().invoke(app, [*map(str, arguments), "--json"])
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    return [simulate(folder, BOAT, f"seed{n}", seed=n, **KEYS) for n in (1, 2)]


def test_a_point_added_afterwards_equals_one_named_before(tmp_path, runs):
    before = simulate(tmp_path, BOAT | {"point": [SEAT]}, **KEYS)
    after = hsmv_sim.post(runs[0].file, points=[SEAT])
    for name in ("acc_x", "acc_y", "acc_z", "relative_elevation", "relative_velocity"):
        found, expected = (run.history(f"points/seat/{name}") for run in (after, before))
        assert found == pytest.approx(expected, abs=1e-4 * expected.std())
    printed = hsmv(
        "post", runs[0].file, "--point", "seat=25,1,4,passenger", "--criteria", "iso2631"
    )
    assert "seat" in {each["point"] for each in printed["criteria"]}


def test_a_run_is_judged_in_a_window_and_for_another_exposure(runs):
    heave, time = runs[0].history("motion/heave"), runs[0].history("time")
    found = hsmv("post", runs[0].file, "--from-s", 100, "--to-s", 300)
    assert found["motion"]["heave"]["rms"] == pytest.approx(
        heave[(time > 99.999) & (time < 300.001)].std()
    )
    doses = [
        hsmv("post", runs[0].file, "--exposure-h", h)["points"]["cog"]["acc_z"] for h in (0.5, 8)
    ]
    assert [doses[1][key] / doses[0][key] for key in ("msdv", "vdv")] == pytest.approx([4, 2])
    with pytest.raises(hsmv_sim.InputError, match="lasts 400 s"):
        hsmv_sim.post(runs[0].file, from_s=300, to_s=500)


def test_seeds_are_pooled_and_other_runs_are_not(tmp_path, runs):
    pooled = hsmv_sim.post([run.file for run in runs]).to_dict()
    both = np.concatenate([run.history("motion/pitch") for run in runs])
    assert (pooled["simulated_s"], pooled["motion"]["pitch"]["rms"]) == pytest.approx(
        (800, both.std())
    )
    with pytest.raises(hsmv_sim.InputError, match="same seed"):
        hsmv_sim.post([runs[0].file] * 2)
    with pytest.raises(hsmv_sim.InputError, match="differ in speed_kn"):
        hsmv_sim.post([runs[0].file, simulate(tmp_path, BOAT, **KEYS | {"speed_kn": 0}).file])


def test_a_file_of_criteria_serves_as_a_named_set(tmp_path, runs):
    (file := tmp_path / "owner.toml").write_text('[[limit]]\nquantity = "roll"\nmax = 0.01\n')
    (found,) = hsmv_sim.post(runs[0].file, criteria=[str(file)]).to_dict()["criteria"]
    assert (found["name"], found["passed"]) == ("owner roll rms", False)
    named = simulate(tmp_path, BOAT, **KEYS | {"criteria": ["owner.toml"]})
    assert named.to_dict()["criteria"] == [found]


def test_a_stated_exposure_stands_above_that_of_a_file_of_criteria(tmp_path, runs):
    (file := tmp_path / "owner.toml").write_text('criteria = ["eu-limit"]\nexposure_h = 1\n')
    asked = [hsmv_sim.post(runs[0].file, criteria=[str(file)], exposure_h=h) for h in (None, 8)]
    run = simulate(tmp_path, BOAT, **KEYS | {"criteria": ["owner.toml"], "exposure_h": 6})
    assert [each.assessment.exposure_h for each in (*asked, run)] == [1, 8, 6]


def test_exports_hold_the_histories_and_the_statistics(tmp_path, runs):
    hsmv(
        "post",
        runs[0].file,
        "--to-s",
        20,
        "--export",
        tmp_path / "a.xlsx",
        "--criteria",
        "nordforsk",
    )
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert (book["about"]["B1"].value, book["about"]["B1"].data_type) == ("=1+1", "s")
    assert book.sheetnames == ["about", "criteria", "statistics", "histories"]
    runs[0].export(tmp_path / "a.csv")
    with (tmp_path / "a.csv").open() as file:
        roll = [float(row["motion/roll (degree)"]) for row in csv.DictReader(file)]
    assert roll == pytest.approx(runs[0].to_xarray()["motion.roll"].values, rel=1e-6)


def write_record(path, time, vertical):
    np.savetxt(
        path,
        np.column_stack([time, vertical]),
        "%.8g",
        ",",
        header="time (s),az (m/s^2)",
        comments="",
    )
    return hsmv_sim.post(path).to_dict()["points"]["sensor"]["acc_z"]


@pytest.mark.parametrize("rate", [50, 200, 1000])
def test_sinusoids_in_a_csv_file_give_their_weighted_rms_and_doses(tmp_path, rate):
    time = np.arange(600 * rate) / rate
    found = write_record(tmp_path / "sine.csv", time, np.sin(10 * np.pi * time))
    assert [found[key] for key in ("weighted_rms", "mtvv", "vdv_record")] == pytest.approx(
        [0.73456, 0.73456, 4.0234], rel=0.01
    )
    found = write_record(
        tmp_path / "sines.csv", time, np.sin(np.pi / 2 * time) + np.sin(8 * np.pi * time) / 2
    )
    keys = ("rms", "weighted_rms", "sickness_weighted_rms", "vdv_record")
    assert [found[key] for key in keys] == pytest.approx(
        [0.79057, 0.36530, 0.60410, 2.1015], rel=0.01
    )
    bands = (
        hsmv_sim.post(tmp_path / "sines.csv")
        .assessment.summary.points["sensor"]
        .signals["acc_z"]
        .bands
    )
    assert (bands[-1].rms is None) == (rate == 50)


def test_a_pulse_and_sawtooth_bursts_in_a_csv_file_give_their_doses(tmp_path):
    """The saw-tooth bursts are the test signal of ISO 8041-1, table 8."""
    keys = ("weighted_rms", "mtvv", "vdv_record")
    for rate in (200, 1000):
        time = np.arange(60 * rate) / rate
        pulse = np.where((time >= 10) & (time < 10.1), 20 * np.sin(np.pi * (time - 10) / 0.1), 0)
        found = write_record(tmp_path / "pulse.csv", time, pulse)
        assert [found[key] for key in keys] == pytest.approx([0.4653, 3.602, 6.373], rel=0.01)
    cycle = (time - 1) % 10 / (2 * np.pi / 100)
    found = write_record(
        tmp_path / "bursts.csv", time, np.where(cycle < 1, (2 * cycle + 1) % 2 - 1, 0)
    )
    assert [found[key] for key in keys] == pytest.approx([0.0299, 0.0944, 0.323], rel=0.01)


def test_a_tilted_phone_gives_the_runs_own_value(tmp_path, runs):
    time = runs[0].history("time")
    felt = np.column_stack([runs[0].history(f"points/cog/acc_{axis}") for axis in "xyz"])
    stamps = np.arange(0.02, 399.9, 0.02) + np.random.default_rng(1).uniform(-0.006, 0.006, 19994)
    read = Rotation.from_euler("xy", [40, 25], True).apply(
        CubicSpline(time, felt)(stamps) + np.array([0, 0, 9.81])
    )
    file = tmp_path / "phone.csv"
    np.savetxt(
        file,
        np.column_stack([stamps, read / 9.80665]),
        "%.6f",
        ",",
        header="time,gFx,gFy,gFz",
        comments="",
    )
    compared = hsmv("compare", runs[0].file, file)["points"]["cog"]["acc_z"]["weighted_rms"]
    assert compared["change_percent"][1] == pytest.approx(0, abs=2)
    assert hsmv("inspect", file)["sample_rate_hz"] == pytest.approx(50, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "rms"),
    [
        ("drifter_imu_12Jul2021.dat", 1.4657),
        ("phyphox_Accelerometer.csv", 0.3782),
        # Of its samples along gravity, each stretch less its own mean. The steps between the means
        # of the stretches, which are no motion, would make it 0.9252.
        ("physics_toolbox_gforce.csv", 0.9052),
        ("sensorlogger/Accelerometer.csv", 5.190),
    ],
)
def test_users_records_give_their_known_rms(shared, name, rms):
    found = hsmv("post", shared / "user-files/motions" / name)
    assert found["points"]["sensor"]["acc_z"]["rms"] == pytest.approx(rms, rel=2e-3)
