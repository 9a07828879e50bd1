"""What a record's file says of itself is used, and what it does not say is not guessed."""

import shlex
import zipfile

import numpy as np
import pytest

import hsmv_sim
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.records.motion_record import RecordOptions, read_record
from hsmv_sim.formats.tables import columns

pytestmark = pytest.mark.filterwarnings("ignore::hsmv_sim.ValidityWarning")

G = 9.80665
TIME = np.arange(200) / 50
SINE = np.sin(2 * np.pi * TIME)  # whose RMS is 0.70711
LEVEL = np.column_stack([0.1 * np.cos(2 * np.pi * TIME), 0.2 * np.cos(4 * np.pi * TIME), SINE])
UPRIGHT = LEVEL + np.array([0, 0, G])


def write(path, header, *values):
    np.savetxt(path, np.column_stack(values), "%.10g", ",", header=header, comments="")
    return path


@pytest.mark.parametrize(
    ("name", "rate", "axis", "rms"),
    [
        ("phone_late_stamps.csv", 200, "z", 0.318),
        ("phone_slips.csv", 5, "y", 0.15),
        ("xsens_blank_stamps.txt", 100, "z", 0.919),
    ],
)
def test_files_that_were_once_misread(shared, name, rate, axis, rms):
    found = hsmv_sim.inspect(shared / "failing/files" / name)
    assert found.sample_rate_hz == pytest.approx(rate, rel=1e-3)
    assert found.rms_m_s2[axis] == pytest.approx(rms, rel=0.01)


@pytest.mark.parametrize(
    "title",
    [
        "// Update Rate: 50.0Hz",
        ";SampleRate, 50,Hz",
        "# Sampling frequency [kHz] = 0.05",
        "Sample interval: 20 ms",
        "# GPS update rate: 1 Hz\n# Filter frequency: 5 Hz\n# Sample rate: 50 Hz",
    ],
)
def test_a_rate_in_the_head_is_used(tmp_path, title):
    record = read_record(write(tmp_path / "a.csv", f"{title}\nax,ay,az", UPRIGHT))
    assert record.sample_rate_hz == 50


def test_a_counter_shows_lost_rows_and_may_overflow(tmp_path):
    rows = np.delete(np.arange(200), [50, 51, 120])
    header = "// Update Rate: 50Hz\nPacketCounter,Acc_X,Acc_Y,Acc_Z"
    record = read_record(write(tmp_path / "a.csv", header, (65500 + rows) % 2**16, UPRIGHT[rows]))
    assert record.acc_z == pytest.approx(SINE, abs=0.03)  # the filling's error, in so few cycles


@pytest.mark.parametrize(
    ("title", "unit"),
    [
        ("# Units: g", "g"),
        ("Accelerations in ft/s^2; gyro in deg/s", "ft/s2"),
        ("# Accelerometer range: 16 g\n# Acceleration unit: m/s2", "m/s2"),
        ("# Accelerometer range: 16 g\n# Magnetometer units: G", None),
    ],
)
def test_a_unit_in_the_head_is_used(tmp_path, title, unit):
    path = write(tmp_path / "a.csv", f"{title}\ntime (s),heave acc", TIME, SINE)
    if unit is None:
        with pytest.raises(InputError, match="--unit"):
            read_record(path)
    else:
        assert read_record(path).unit == unit


@pytest.mark.parametrize("mark", [-999, 9999, 32767, -32768, 1e30])
@pytest.mark.parametrize(("unit", "size"), [("m/s2", 1), ("mg", G / 1000)])
def test_a_mark_is_missing_in_any_unit(tmp_path, mark, unit, size):
    values = UPRIGHT / size
    values[[30, 90], [2, 0]] = mark
    record = read_record(write(tmp_path / "a.csv", "t (s),ax,ay,az", TIME, values))
    assert (record.rows, record.unit) == (198, unit)
    assert record.acc_z.std() == pytest.approx(0.70711, rel=1e-3)


def test_a_reading_that_looks_like_a_mark_is_kept_among_its_like(tmp_path):
    values = (-1000 * UPRIGHT / G).round()
    values[25, 2] = -999
    assert read_record(write(tmp_path / "a.csv", "t (s),ax,ay,az", TIME, values)).rows == 200


@pytest.mark.parametrize(
    ("name", "good", "bad", "rows"),
    [("Status", 0, 2, 197), ("acc_valid", 1, 0, 197), ("QC", 1, 4, 197), ("GPS status", 1, 0, 200)],
)
def test_rows_that_the_logger_disowns_are_left_out(tmp_path, name, good, bad, rows):
    flags = np.where(np.isin(np.arange(200), [20, 70, 71]), bad, good)
    path = write(tmp_path / "a.csv", f"t (s),ax,ay,az,{name}", TIME, UPRIGHT, flags)
    assert read_record(path).rows == rows


def test_flags_of_an_unknown_scheme_are_asked_about(tmp_path):
    path = write(tmp_path / "a.csv", "t (s),ax,ay,az,status", TIME, UPRIGHT, 3 - (TIME < 0.1))
    with pytest.raises(InputError, match="--good-flags 3"):
        read_record(path)
    assert read_record(path, RecordOptions(good_flags=(3,))).rows == 195


def test_inspect_lists_what_is_read_and_what_is_passed_over(tmp_path):
    others = ["Roll (deg)", "Pitch (deg)", "vAcc (m)", "Vel down (m/s)", "Acc Z RMS (g)"]
    header = ",".join([*others, "Time (ms)", "Heave acc (g)"])
    path = write(tmp_path / "a.csv", header, *[SINE] * 5, 1000 * TIME, SINE / G)
    found = hsmv_sim.inspect(path)
    assert found.read_as == {"acc_z": "Heave acc (g)", "time": "Time (ms)"}
    assert (found.units, found.passed_over) == ({"acc_z": "g", "time": "ms"}, others)
    assert read_record(path).acc_z == pytest.approx(SINE, abs=1e-6)  # and is not counted down


def test_the_flag_in_a_refusal_can_be_pasted(tmp_path):
    header = "t (s)," + ",".join(f"{at} a{axis} (g)" for at in ("bow", "seat") for axis in "xyz")
    path = write(tmp_path / "a.csv", header, TIME, (UPRIGHT + LEVEL) / G, UPRIGHT / G)
    with pytest.raises(InputError, match="more than one sensor") as refusal:
        read_record(path)
    chosen = shlex.split(str(refusal.value).rpartition("--columns")[2].removesuffix("."))[0]
    record = read_record(path, RecordOptions(columns=chosen.split(",")))
    assert record.acc_z.std() == pytest.approx(0.70711, rel=1e-4)


def test_dates_and_line_numbers_run_on_from_block_to_block(tmp_path, monkeypatch):
    """The second of January ends within the record, which tells that the month comes first."""
    monkeypatch.setattr(columns, "BLOCK", 3000)
    times = np.datetime64("2024-01-02T23:58:00") + np.arange(1500) * np.timedelta64(100, "ms")
    lines = [f"{t:%m/%d/%Y %H:%M:%S.%f},{np.sin(i):.4f}" for i, t in enumerate(times.tolist())]
    (path := tmp_path / "a.csv").write_text("\n".join(["time,heave acc (m/s2)", *lines]))
    assert read_record(path).pieces == ((0, pytest.approx(150)),)
    lines[1400] = lines[1400].partition(",")[0] + ",5000.5"
    path.write_text("\n".join(["time,heave acc (m/s2)", *lines]))
    with pytest.raises(InputError, match="line 1402: the acceleration is 510 g"):
        read_record(path)


LONG = np.arange(3000) / 50
SLAMS = np.outer(np.sin(2 * np.pi * 0.35 * LONG), [0.1, 0.2, 1])
SLAMS[:, 2] += (15 + LONG / 10) * (LONG % 4 < 0.16) * np.sin(np.pi * (LONG % 4) / 0.16)
SLAMS -= SLAMS.mean(axis=0)


def iphone(folder, *others):
    """Sensor Logger's files from an iPhone on its back, which negates every axis."""
    header = "time,seconds_elapsed,z,y,x"
    sheets = {"Accelerometer": SLAMS, "Gravity": 0 * SLAMS + [0, 0, G], "Gyroscope": SLAMS / 9}
    for name in {"Accelerometer", "Gyroscope", *others} & sheets.keys():
        write(folder / f"{name}.csv", header, 1.7e18 + 1e9 * LONG, LONG, -sheets[name][:, ::-1])
    if "Metadata" in others:
        (folder / "Metadata.csv").write_text("version,platform,standardisation\n3,ios,false\n")
    return folder / "Accelerometer.csv"


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize("beside", ["Gravity", "Metadata"])
def test_an_iphones_export_settles_its_sign(tmp_path, beside, packed):
    path = iphone(tmp_path, beside)
    if packed:
        files = list(tmp_path.iterdir())
        with zipfile.ZipFile(path := tmp_path / "export.zip", "w") as archive:
            for file in files:
                archive.write(file, file.name)
                file.unlink()
    record = read_record(path, RecordOptions(up_axis="z"))
    assert (record.acc_z, record.doubts) == (pytest.approx(SLAMS[:, 2], abs=1e-6), ())


@pytest.mark.parametrize(
    ("header", "gravity"),
    [
        ("t (s),Heave acc (m/s2)", G),
        ("t (s),Acc down (m/s2)", 0),
        ("# Heave positive down\nt (s),Heave acc (m/s2)", 0),
        ("# Frame: NED\nt (s),Acc Z (m/s2)", 0),
    ],
)
def test_a_log_that_shows_it_counts_downward_is_read_upright(tmp_path, header, gravity):
    record = read_record(write(tmp_path / "a.csv", header, LONG, -SLAMS[:, 2] - gravity))
    assert (record.acc_z, record.doubts) == (pytest.approx(SLAMS[:, 2], abs=1e-6), ())


@pytest.mark.parametrize("logger", ["iPhone", "MRU"])
def test_peaks_that_point_down_bar_a_pass_on_the_upward_ones(tmp_path, logger):
    path, keys = iphone(tmp_path), {"up_axis": "z"}
    if logger == "MRU":
        path, keys = write(tmp_path / "a.csv", "t (s),Heave acc (m/s2)", LONG, -SLAMS[:, 2]), {}

    def judged(statistic, **more):
        limit = {"point": "sensor", "quantity": "acc_z", "statistic": statistic, "max": 10}
        found = hsmv_sim.post(path, criteria=[], limits=[limit], record=keys | more)
        return found.assessment.verdict.status, "point down" in " ".join(found.warnings)

    assert judged("a_max") == ("not judged", True)
    assert judged("a_max", up_axis="-z") == ("fail", False)
