"""Measured records whose sensor, unit or size cannot be trusted."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from assess.signals import gaussian, sea_shape
from cli.test_post import hsmv
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.signal import butter, resample_poly, sosfilt

import hsmv_sim
from hsmv_sim.formats.records.motion_record import read_record
from hsmv_sim.formats.records.sensor_faults import faults_of
from hsmv_sim.formats.tables import table

pytestmark = pytest.mark.filterwarnings("ignore::hsmv_sim.ValidityWarning")

G, RATE = 9.80665, 25
TIME = np.arange(240 * RATE) / RATE


def readings(slam=0.0):
    """A gentle sea with noise, and a slam every 4 s of its first minute."""
    sea = gaussian(1, len(TIME), RATE, lambda f: sea_shape(f, 0.3))
    values = np.random.default_rng(1).normal([0, 0, G], 0.01, (len(TIME), 3))
    values[:, 2] += 0.3 * sea
    values[:, 2] += slam * (TIME < 60) * (TIME % 4 < 0.2) * np.sin(np.pi * (TIME % 4) / 0.2)
    return values


def write(path, values, time=TIME):
    header = "time (s),ax (m/s2),ay (m/s2),az (m/s2)"
    np.savetxt(path, np.column_stack([time, values]), "%.4f", ",", header=header, comments="")
    return path


def verdict(path, **keys):
    found = hsmv_sim.post(path, **{"criteria": ["eu-limit"], **keys}).assessment.verdict
    return found.status, " ".join(found.reasons)


def test_a_saturated_sensor_does_not_pass_where_the_true_motion_fails(tmp_path):
    assert verdict(write(tmp_path / "true.csv", readings(60)))[0] == "fail"
    clipped = write(tmp_path / "clipped.csv", np.minimum(readings(60), 1.7 * G))
    status, reasons = verdict(clipped)
    assert (status, "saturates" in reasons, "1.7 g" in reasons) == ("not judged", True, True)
    assert verdict(clipped, criteria=["eu-action"], exposure_h=24)[0] == "fail"
    assert verdict(clipped, from_s=70)[0] == "pass"
    shown = [
        hsmv("post", clipped, "-v", "--criteria", "eu-limit", "--from-s", s).stdout for s in (0, 70)
    ]
    assert ["reached in" in text for text in shown] == [False, True]
    with pytest.warns(hsmv_sim.ValidityWarning, match="saturates"):
        hsmv_sim.inspect(clipped)


@pytest.mark.parametrize(
    ("rows", "axes"), [(slice(None), [0, 1, 2]), (slice(None), [1]), (slice(4000, None), [2])]
)
def test_a_sensor_that_is_dead_or_sticks_does_not_pass(tmp_path, rows, axes):
    values = readings()
    assert verdict(write(tmp_path / "sound.csv", values))[0] == "pass"
    values[rows, axes] = values[0, axes]
    status, reasons = verdict(write(tmp_path / "dead.csv", values))
    assert (status, "dead or stuck" in reasons) == ("not judged", True)


@pytest.mark.parametrize(("limit", "status"), [(0.25, "not judged"), (0.35, "pass")])
def test_a_pass_leaves_a_margin_for_short_freezes_of_the_sensor(tmp_path, limit, status):
    """A sensor that is frozen for half the time shows an RMS of 0.21 for the true 0.3."""
    values = readings()
    values[TIME % 20 < 10, 2] = G
    limits = [{"point": "sensor", "quantity": "acc_z", "max": limit}]
    found = verdict(write(tmp_path / "a.csv", values), criteria=[], limits=limits)
    assert (found[0], "50 % of the time" in found[1]) == (status, status != "pass")


def test_no_dose_is_for_less_time_than_was_measured_unless_that_is_asked(tmp_path):
    time = np.arange(3 * 3600 * 2) / 2
    values = np.random.default_rng(1).normal([0, 0, G], 0.3, (len(time), 3))
    file = write(tmp_path / "a.csv", values, time)
    whole, asked = hsmv_sim.post(file).to_dict(), hsmv_sim.post(file, exposure_h=2).to_dict()
    assert (whole["exposure_h"], asked["exposure_h"]) == (3, 2)
    vertical = whole["points"]["sensor"]["acc_z"]
    assert vertical["vdv"] == pytest.approx(vertical["vdv_record"], rel=1e-3)


@pytest.mark.parametrize(
    ("blank", "words"),
    [
        (TIME >= 144, "no reading for 40 %"),
        ((TIME > 50) & (TIME < 110), "no reading for 25 %"),
        (readings()[:, 2] > G + 0.65, "saturates"),
        (np.random.default_rng(3).random(len(TIME)) < 0.02, ""),
        (np.arange(len(TIME)) % 2 == 0, ""),  # as where another sensor has rows of its own
    ],
)
def test_missing_readings_bar_a_pass_unless_they_are_chance(tmp_path, blank, words):
    values = readings()
    values[blank, 2] = np.nan
    status, reasons = verdict(write(tmp_path / "a.csv", values))
    assert (status, words in reasons) == ("not judged" if words else "pass", True)


def test_saturation_that_a_calibration_has_blurred_is_found(tmp_path):
    blur = np.random.default_rng(2).normal(0, 0.02, (len(TIME), 3))
    status, reasons = verdict(write(tmp_path / "a.csv", np.minimum(readings(60), 1.7 * G) + blur))
    assert (status, "saturates" in reasons) == ("not judged", True)


@pytest.mark.parametrize("first", [0, 3000])
def test_a_sensor_that_gives_only_noise_does_not_pass(tmp_path, first):
    values = readings()
    values[first:] = np.random.default_rng(2).normal([0, 0, G], 0.02, values[first:].shape)
    status, reasons = verdict(write(tmp_path / "a.csv", values))
    assert (status, "only noise" in reasons) == ("not judged", True)


def test_a_guess_at_the_vertical_that_the_motion_contradicts_does_not_pass(tmp_path):
    """Wd takes most of the slams out, so they would pass as lateral motion."""
    values = (readings() - [0, 0, G])[:, [0, 2, 1]]
    values[50::100, 1] += np.linspace(25, 35, 60)
    values[:, 2] += 0.1 * np.sin(TIME)
    on_its_side = write(tmp_path / "a.csv", values)
    status, reasons = verdict(on_its_side)
    assert (status, "--up-axis" in reasons) == ("not judged", True)
    assert verdict(on_its_side, record={"up_axis": "y"})[0] == "fail"


def test_a_shock_among_rows_that_are_left_out_bars_a_pass(tmp_path):
    values, time = readings(), TIME + 10 * (TIME >= 120) + 10 * (TIME >= 121)
    assert verdict(write(tmp_path / "a.csv", values, time))[0] == "pass"
    values[3010:3013, 2] += [30, 60, 31]
    status, reasons = verdict(write(tmp_path / "a.csv", values, time))
    assert (status, "largest reading" in reasons) == ("not judged", True)


def test_slams_that_a_slow_logger_has_smoothed_do_not_pass(tmp_path):
    time = np.arange(24_000) / 100
    values = resample_poly(readings() - [0, 0, G], 4, 1) + np.array([0, 0, G])
    values[:, 2] += 40 * (time % 4 < 0.05) * np.sin(np.pi * (time % 4) / 0.05)
    assert verdict(write(tmp_path / "fast.csv", values, time), exposure_h=4)[0] == "fail"
    slow = write(tmp_path / "slow.csv", resample_poly(values, 1, 10, padtype="mean"), time[::10])
    status, reasons = verdict(slow, exposure_h=4)
    assert (status, "above 5 Hz" in reasons) == ("not judged", True)


@given(st.floats(0.05, 2), st.floats(0.5, 8), st.integers(1, 4), st.sampled_from([0.0, G]))
@example(1.0, 1.0, 1, 0.0)
@example(50 / 55, 1.0, 4, 0.0)
def test_a_rounded_sine_is_not_taken_for_saturation(hertz, amplitude, decimals, gravity):
    time = np.arange(6000) / 50
    values = (gravity + amplitude * np.sin(2 * np.pi * hertz * time)).round(decimals)
    assert [fault.text for fault in faults_of(time, values, "z")] == []


def test_free_fall_is_not_taken_for_saturation():
    flying = np.maximum(G + 12 * gaussian(1, len(TIME), RATE), 0)
    assert list(faults_of(TIME, flying, "z")) == list(faults_of(TIME, flying - G, "z")) == []


def test_headings_that_gravity_contradicts_are_refused_until_the_unit_is_given(tmp_path):
    in_g = write(tmp_path / "g.csv", readings() / G)
    with pytest.raises(hsmv_sim.InputError, match="--unit g or --unit m/s2"):
        hsmv_sim.post(in_g)
    found = hsmv_sim.post(in_g, record={"unit": "g"}).history("points/sensor/acc_z")
    assert found.std() == pytest.approx(readings()[:, 2].std(), rel=1e-3)


def test_a_shock_just_after_a_pause_keeps_its_height(tmp_path):
    values = readings()
    values[3001:3003, 2] += 30
    record = read_record(write(tmp_path / "a.csv", values, TIME + 100 * (TIME >= 120)))
    assert record.acc_z.max() == pytest.approx(30, abs=1)


@pytest.mark.parametrize(
    "row", ["<row>" + "<c><v>1</v></c>" * 20 + "</row>", '<row><c r="Z1"><v>1</v></c></row>']
)
def test_a_workbook_of_too_many_cells_is_refused(tmp_path, monkeypatch, row):
    monkeypatch.setattr(table, "MAX_CELLS", 1000)
    openpyxl.Workbook().save(empty := io.BytesIO())
    with zipfile.ZipFile(empty) as source, zipfile.ZipFile(tmp_path / "a.xlsx", "w") as book:
        for name in source.namelist():
            own = f"<worksheet xmlns='{openpyxl.xml.constants.SHEET_MAIN_NS}'><sheetData>"
            sheet = f"{own}{row * 60}</sheetData></worksheet>"
            book.writestr(name, sheet if "sheet1" in name else source.read(name))
    with pytest.raises(hsmv_sim.InputError, match=r"limit of 1,000 cells.*\.csv"):
        hsmv_sim.post(tmp_path / "a.xlsx")


def kinds(values, rate):
    return [
        own.kind for own in faults_of(np.arange(len(values)) / rate, values, "z", vertical=True)
    ]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("order", "cut_off"), [(1, 40), (2, 20), (4, 30)])
def test_saturation_is_found_behind_a_low_pass_filter(seed, order, cut_off):
    random, rate = np.random.default_rng(seed), 200
    pulse = np.pad(np.sin(np.pi * np.arange(24) / 24), (0, 3 * rate - 24))
    slams = np.outer(random.rayleigh(7, 300), pulse).ravel()
    true = slams + gaussian(seed, len(slams), rate, lambda f: sea_shape(f, 0.3))
    true += random.normal(0, 0.01, len(true))
    low_pass = butter(order, cut_off, fs=rate, output="sos")
    found = [kinds(G + sosfilt(low_pass, own)[::2], rate / 2) for own in (true, true.clip(-G, G))]
    assert found == [[], ["saturated"]]


@pytest.mark.parametrize("seed", range(5))
def test_noise_is_noise_however_it_was_filtered_and_a_faint_motion_is_not(seed):
    white = np.random.default_rng(seed).normal(0, 0.03, len(TIME))
    noise = sosfilt(butter(2, 1.5, fs=RATE, output="sos"), white)
    sea = gaussian(seed, len(TIME), RATE, lambda f: sea_shape(f, 0.3))
    assert (kinds(G + noise, RATE), kinds(G + noise + 0.03 * sea, RATE)) == (["dead"], [])


@pytest.mark.parametrize("gravity", [0, G])
def test_a_boat_that_is_often_in_the_air_does_not_saturate(gravity):
    random = np.random.default_rng(1)
    true = np.maximum(-3 + 6 * gaussian(1, len(TIME), RATE, lambda f: sea_shape(f, 0.8)), -G)
    true += random.normal(0, 0.05, len(TIME))
    true[::900] = random.uniform(-1.2, -1.1, 7) * G  # the bow is thrown down
    assert kinds(gravity + true, RATE) == []
