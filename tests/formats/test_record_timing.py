"""A record's stamps and its sensor's mounting do not change the motion that is read."""

import numpy as np
import pytest
from assess.signals import gaussian, sea_shape
from scipy.spatial.transform import Rotation

from hsmv_sim.assess.weighting import WK
from hsmv_sim.diagnostics import collect
from hsmv_sim.formats.records import resampling, samples
from hsmv_sim.formats.records.motion_record import RecordOptions, read_record
from hsmv_sim.formats.tables import columns

pytestmark = pytest.mark.filterwarnings("ignore::hsmv_sim.ValidityWarning")

G = 9.80665


def read(folder, time, values, **options):
    """The record of some readings, and the warnings about it."""
    table, header = np.column_stack([time, values]), "t (s),ax (m/s2),ay (m/s2),az (m/s2)"
    np.savetxt(folder / "a.csv", table, "%.5f", ",", header=header, comments="")
    with collect() as messages:
        return read_record(folder / "a.csv", RecordOptions(**options)), " ".join(messages.warnings)


def weighted_rms(z, rate):
    return np.fft.irfft(np.fft.rfft(z) * WK.response(np.fft.rfftfreq(len(z), 1 / rate))).std()


def stamped(how, random, time):
    """The rows that a logger gets of a sensor's even samples, and its stamps on them."""
    rows, step = np.arange(len(time)), time[1]
    late = np.maximum.accumulate(time + random.exponential(0.4 * step, len(time)))
    if "lost" in how:
        rows = rows[random.random(len(time)) > (0.1 if how == "lost" else 0.02)]
    if "packets" in how:
        rows = rows[(random.random(len(time)) > 0.03)[rows // 4]]
    stamps = {
        "late": late.round(3),
        "very late": np.maximum.accumulate(time + random.exponential(4 * step, len(time))),
        "jittered": time + random.normal(0, 0.7 * step, len(time)),
        "batched": np.ceil(time / 0.137) * 0.137 + 1e-5 * (time % 0.137 / step),
        "held for seconds": np.ceil(time / 2) * 2 + 1e-5 * (time % 2 / step),
        "coarse": np.floor(time * 64) / 64,
        "packets": late[np.arange(len(time)) // 4 * 4 + 3],
        "lost": time,
    }[how.split(",")[0]]
    return rows, stamps[rows]


FAULTS = ["late", "very late", "jittered", "batched", "held for seconds", "coarse", "lost"]


@pytest.mark.parametrize("how", [*FAULTS, "late, lost", "packets"])
@pytest.mark.parametrize("hertz", [4, 31])
def test_the_stamps_of_an_even_sensor_do_not_change_the_rms(tmp_path, how, hertz):
    """A sea and an engine's vibration, to 1 %, which is the least that a limit is stated to."""
    random, time = np.random.default_rng(1), np.arange(4000) / 100
    z = 0.5 * np.sin(np.pi * time) + 0.5 * np.sin(2 * np.pi * hertz * time)
    z += random.normal(0, 0.02, len(z))
    rows, stamps = stamped(how, random, time)
    record = read(tmp_path, stamps, np.outer(G + z, [0, 0, 1])[rows])[0]
    assert (len(record.pieces), record.sample_rate_hz) == (1, pytest.approx(100, rel=0.002))
    assert record.acc_z.std() == pytest.approx(z.std(), rel=0.01)
    found = weighted_rms(record.acc_z, record.sample_rate_hz)
    assert found == pytest.approx(weighted_rms(z, 100), rel=0.01)


def test_lost_samples_of_a_broad_vibration_do_not_lower_its_rms(tmp_path):
    """Interpolation would lose 5 %. The 400 values that are made up scatter the RMS by 0.4 %."""
    random, time = np.random.default_rng(1), np.arange(4000) / 100
    z = random.normal(0, 1, len(time))
    rows, stamps = stamped("lost", random, time)
    record = read(tmp_path, stamps, np.outer(G + z, [0, 0, 1])[rows])[0]
    assert record.acc_z.std() == pytest.approx(z[rows].std(), rel=0.01)


@pytest.mark.parametrize("noise", [0, 0.1])
@pytest.mark.parametrize("steps", ["random", "slowing"])
def test_uneven_samples_are_read_at_their_stamps(tmp_path, steps, noise):
    random = np.random.default_rng(1)
    own = (
        random.uniform(0.002, 0.018, 3000) if steps == "random" else np.geomspace(7e-3, 0.014, 3000)
    )
    time = np.cumsum(own)
    z = np.sin(2 * np.pi * 3 * time) + random.normal(0, noise, len(time))
    record = read(tmp_path, time, np.outer(G + z, [0, 0, 1]))[0]
    # Wk is steep at 3 Hz, so it shows a wrong time scale. The noise adds 0.5 % at most.
    true = abs(WK.response(3.0)) / np.sqrt(2)
    assert weighted_rms(record.acc_z, record.sample_rate_hz) == pytest.approx(true, rel=0.01)


def test_rows_that_are_written_out_of_order_or_twice_are_put_right(tmp_path):
    time = np.arange(500) / 50
    values = np.outer(G + np.sin(2 * np.pi * time), [0, 0, 1])
    rows = np.r_[0:100, 110:120, 100:110, 120:300, 290:500]
    record = read(tmp_path, time[rows], values[rows])[0]
    assert record.acc_z == pytest.approx(np.sin(2 * np.pi * time), abs=1e-5)


def test_a_record_reads_the_same_in_small_blocks_and_in_single_precision(tmp_path, monkeypatch):
    for module, name, size in (
        (columns, "BLOCK", 9000), (samples, "BLOCK", 500), (resampling, "BLOCK", 900),
        (samples, "LONG", 2000),
    ):  # fmt: skip
        monkeypatch.setattr(module, name, size)
    time = np.arange(4000) / 100
    z = np.sin(2 * np.pi * time)
    rows, stamps = stamped("lost", np.random.default_rng(1), time)
    record = read(tmp_path, stamps, np.outer(G + z, [0, 0, 1])[rows])[0]
    assert record.acc_z.dtype == np.float32
    assert record.acc_z == pytest.approx(z[rows[0] : rows[-1] + 1], abs=0.01)


RATE = 5
TIME = np.arange(900 * RATE) / RATE


def sea(lateral=0.15):
    """Level readings with gravity, in a sea of 7 s."""
    motion = [gaussian(i, len(TIME), RATE, lambda f: sea_shape(f, 0.14)) for i in range(3)]
    return np.column_stack(motion) * [0.1, lateral, 0.5] + [0, 0, G]


def ramp(start, seconds):
    return np.clip((TIME - start) / seconds, 0, 1)


def rolled(values, degrees, axis=(1, 0, 0)):
    return Rotation.from_rotvec(np.outer(degrees, axis), degrees=True).apply(values)


TIPS = {
    "at once": (25 * ramp(400, 0.01), 0.15),
    "slightly": (4 * ramp(400, 0.01), 0.15),
    "in 3 s": (25 * ramp(400, 3), 0.15),
    "in a minute": (25 * ramp(400, 60), 0.15),
    "all the time": (25 * ramp(0, 900), 0.15),
    "thrice": (20 * ramp(100, 0.5) - 50 * ramp(300, 1) + 120 * ramp(340, 0.01), 0.15),
    "and is put back": (40 * ramp(400, 0.5) - 40 * ramp(430, 1), 0.15),
    "a little, and is put back": (10 * ramp(400, 0.3) - 10 * ramp(460, 0.3), 0.15),
    "near the end": (25 * ramp(885, 0.01), 0.15),
    "over": (180 * ramp(450, 0.01), 0.15),
    "in heavy roll": (25 * ramp(400, 0.5), 1.5),
}


@pytest.mark.parametrize("how", TIPS)
def test_a_sensor_that_tips_is_followed(tmp_path, how):
    """A level RMS of 0.15 m/s² grows by 5 % if the vertical is 0.3° out, and unfollowed to 2."""
    true = sea(TIPS[how][1])
    record, warnings = read(tmp_path, TIME, rolled(true, TIPS[how][0]))
    level = np.hypot(record.acc_x.std(), record.acc_y.std())
    assert level == pytest.approx(np.hypot(*true.std(axis=0)[:2]), rel=0.05)
    assert record.acc_z.std() == pytest.approx(true[:, 2].std(), rel=0.01)
    assert "the sensor tips" in warnings


TURN = ramp(300, 5) - ramp(360, 5)
NO_TIPS = {
    "a steady heel": lambda: rolled(sea(), 12 + 0 * TIME),
    "a turn": lambda: sea() + np.outer(TURN, [0, 3, 0]),
    "a gentle turn with heel": lambda: rolled(sea() + np.outer(TURN, [0, 0.5, 0]), 3 * TURN),
    "a long turn": lambda: sea() + np.outer(ramp(300, 5) - ramp(620, 5), [0, 3, 0]),
    "a turn at the end": lambda: sea() + np.outer(ramp(800, 10), [0, 3, 0]),
    "a gust": lambda: rolled(sea(), 8 * TURN),
    "slow roll": lambda: rolled(sea(), 15 * np.sin(2 * np.pi * TIME / 25)),
    "heel in a following sea": lambda: rolled(sea(), 10 * np.sin(2 * np.pi * TIME / 110)),
    "heavy roll": lambda: sea(2.0),
}


@pytest.mark.parametrize("what", NO_TIPS)
def test_the_vessels_own_motion_is_not_taken_for_a_tip(tmp_path, what):
    values = NO_TIPS[what]()
    record, warnings = read(tmp_path, TIME, values)
    up = values.mean(axis=0) / np.linalg.norm(values.mean(axis=0))
    level = (values - np.outer(values @ up, up)).std(axis=0)
    assert np.hypot(record.acc_x.std(), record.acc_y.std()) == pytest.approx(np.linalg.norm(level))
    assert "tips" not in warnings


def test_a_tip_under_a_given_axis_bars_a_pass(tmp_path):
    record, warnings = read(tmp_path, TIME, rolled(sea(), TIPS["at once"][0]), up_axis="z")
    assert ("holds the vertical fixed" in warnings, len(record.doubts)) == (True, 1)
