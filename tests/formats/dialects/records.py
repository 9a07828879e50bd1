"""One known motion, as phone apps, IMUs and MRUs would export it."""

import gzip
import io
import math
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import hsmv_sim

G, RATE, ROWS = 9.80665, 25.0, 250
# The amplitude in m/s² and the frequency in Hz of the sines on each level axis. Each has whole
# cycles in the record, so an axis's mean square is half the sum of its squared amplitudes.
SINES = {"x": [(0.3, 0.7)], "y": [(0.6, 0.4)], "z": [(1.2, 0.5), (0.5, 3.1)]}
RMS = {axis: math.sqrt(sum(a * a for a, _ in own) / 2) for axis, own in SINES.items()}

CAUSES = (
    r"more than one sensor|states no unit of (acceleration|time)|has no column of times"
    r"|does not tell which way is up|names an acceleration|counts or volts"
    r"|headings may be wrong|another sensor than the accelerometer"
)

_SIZES = {"m/s2": 1.0, "g": G, "mg": G / 1000, "ft/s2": 0.3048, "cm/s2": 0.01}
_SPELLINGS = {
    "m/s2": ["m/s^2", "m/s2", "m/s²", "m s-2", "m/s/s", "m/sec^2", "m.s-2", "ms^-2", "m/s**2"],
    "g": ["g", "G", "g's"],
    "mg": ["mg", "milli-g", "mG"],
    "ft/s2": ["ft/s^2", "ft/sec2"],
    "cm/s2": ["cm/s^2", "Gal"],
}
_NAMES = [
    "Acc{A}", "acc_{a}", "Accel {A}", "a{a}", "{A}-Acceleration", "Acceleration {a}", "ACC_{A}",
    "Accelerometer {A}", "accelerometerAcceleration{A}", "{a}acc", "IMU.Acc{A}", "Accel{A}",
    "field.linear_acceleration.{a}", "Beschleunigung {a}", "{A} Accel", "A{a}", "imu1_acc_{a}",
    "Accélération {a}", "accel[{i}]", "{A}-axis acceleration", "Aceleración {A}", "accSmooth[{i}]",
]  # fmt: skip
_DECOYS = [  # a heading, and the mean and the scatter of its values
    ("Gyro {A} (deg/s)", 0, 5), ("g{a}", 0, 0.1), ("Gyr_{A}", 0, 0.1), ("w{a}", 0, 0.3),
    ("Mag {A} (G)", 0.577, 0.01), ("m{a}", 25, 1), ("B{a} (µT)", 30, 1), ("H{a} (mG)", 577, 5),
    ("Vel_{A} (m/s)", 5.66, 0.2), ("Angular acceleration {a} (rad/s^2)", 0, 1),
    ("Acc{A}_std", 0.2, 0.05), ("VelInc_{A}", 0.1, 0.01), ("FreeAcc_{A}", 0, 0.2),
]  # fmt: skip
_SINGLES = [
    ("Roll (deg)", 0, 4), ("Pitch (deg)", 3, 1), ("Heave (m)", 0, 0.5), ("Temperature", 21, 0.1),
    ("hAcc (m)", 3, 1), ("Vertical Accuracy", 5, 1), ("Speed (kn)", 30, 1), ("Lat", 57.7, 1e-4),
    ("Vel down (m/s)", 0, 0.3), ("dt", 0.04, 1e-4), ("Battery (V)", 3.9, 0.01),
]  # fmt: skip


@dataclass
class Log:
    """What a logger measured, and the table that it writes."""

    rng: np.random.Generator
    columns: list[tuple[str, list[str]]] = field(default_factory=list)
    titles: list[str] = field(default_factory=list)
    headed: bool = True

    def __post_init__(self) -> None:
        self.time = np.arange(ROWS) / RATE
        self.start = datetime(2024, 3, 5, *self.pick([(10, 20, 30), (23, 59, 55)]), tzinfo=UTC)
        sines = (
            sum(a * np.sin(math.tau * f * self.time + self.rng.uniform(0, 6)) for a, f in own)
            for own in SINES.values()
        )
        self.motion = np.column_stack(list(sines))
        # The sensor is pitched and rolled, so that its x stays in the vessel's centre plane.
        angles = self.rng.uniform([-40, -180], [40, 180]) * self.pick([0, 0.1, 1])
        self.mount = Rotation.from_euler("YX", angles, degrees=True).inv()
        self.gravity = np.tile(self.mount.apply([0, 0, G]), (ROWS, 1))
        self.linear = self.mount.apply(self.motion)
        self.total = self.linear + self.gravity

    def pick(self, options):
        return options[self.rng.integers(len(options))]

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def add(self, name: str, values, form: str = ".5f") -> None:
        self.columns.append((name, [v if isinstance(v, str) else f"{v:{form}}" for v in values]))

    def vector(self, name: str, values, order=(0, 1, 2), form: str = ".5f") -> None:
        for i in order:
            self.add(name.format(a="xyz"[i], A="XYZ"[i], i=i), values[:, i], form)

    def noise(self, mean: float, scatter: float):
        return self.rng.normal(mean, scatter, (ROWS, 3))

    def stamps(self):
        """The times at which a computer got the samples."""
        how = self.pick(["exact", "exact", "late", "jittered", "batched"])
        if how == "late":
            return np.maximum.accumulate(self.time + self.rng.exponential(0.4 / RATE, ROWS))
        if how == "jittered":
            return self.time + (1 + self.rng.uniform(-0.3, 0.3, ROWS)) / RATE
        if how == "batched":
            size = self.pick([2, 5, 10])
            place = np.arange(ROWS) % size
            return self.time + (size - 1 - place) / RATE + self.pick([0, 2e-4]) * place
        return self.time

    def clock(self, form: str, seconds=None) -> list[str]:
        zone = timezone(timedelta(hours=self.pick([0, 1, -7, 5.5])))
        stamps = self.stamps() if seconds is None else seconds
        times = ((self.start + timedelta(seconds=float(s))).astimezone(zone) for s in stamps)
        return [t.strftime(form.replace("%3f", f"{t.microsecond // 1000:03}")) for t in times]

    def text(self, separator: str = ",", comma: bool = False, quoted: bool = False) -> str:
        names, cells = zip(*self.columns, strict=True)
        head = [separator.join(f'"{name}"' if quoted else name for name in names)] * self.headed
        rows = (separator.join(row) for row in zip(*cells, strict=True))
        rows = [row.replace(".", ",") if comma else row for row in rows]
        return "\n".join([*self.titles, *head, *rows, ""])


Files = dict[str, str]  # the text of each file of an export; the first is the record


def phyphox(log: Log) -> Files:
    style = log.pick([(",", False), ("\t", False), (";", False), ("\t", True), (";", True)])

    def sheet(name, unit, values):
        log.columns = []
        log.add("Time (s)", log.time + 0.0031, ".9E")
        log.vector(f"{name} ({unit})", values, form=".9E")
        if name == "Acceleration {a}":
            log.add(f"Absolute acceleration ({unit})", np.linalg.norm(values, axis=1), ".9E")
        return log.text(*style, quoted=True)

    meta = {
        "meta/device.csv": '"property","value"\n"version","1.1.16"\n"accelerometer Range","78"\n'
    }
    if log.chance(0.5):
        return {"Raw Data.csv": sheet("Acceleration {a}", "m/s^2", log.total), **meta}
    named = log.chance(0.5)
    own = {
        "Linear Acceleration": ("m/s^2", log.linear),
        "Gravity": ("m/s^2", log.gravity),
        "Gyroscope": ("rad/s", log.noise(0, 0.1)),
    }
    if log.chance(0.6):
        own = {"Accelerometer": ("m/s^2", log.total), **own}
    names = {key: f"{key} {{a}}" if named else "{A}" for key in own}
    return {f"{key}.csv": sheet(names[key], *values) for key, values in own.items()} | meta


def sensor_logger(log: Log) -> Files:
    platform, stamps = log.pick(["ios", "android"]), log.stamps()
    sign = -1 if platform == "ios" else 1

    def sheet(values):
        log.columns = []
        log.add("time", 1e9 * (log.start.timestamp() + stamps), ".0f")
        log.add("seconds_elapsed", stamps + 0.05, ".9f")
        log.vector("{a}", sign * values, (2, 1, 0), ".9f")
        return log.text()

    files = {"Accelerometer.csv": sheet(log.linear), "Gyroscope.csv": sheet(log.noise(0, 0.1))}
    if log.chance(0.85):
        files["Gravity.csv"] = sheet(log.gravity)
    if platform == "android":
        files["TotalAcceleration.csv"] = sheet(log.total)
    head = "version,device name,recording time,platform,appVersion,standardisation"
    return files | {"Metadata.csv": f"{head}\n3,phone,2024-03-05_10-20-30,{platform},1.31,false\n"}


def physics_toolbox(log: Log) -> Files:
    if log.chance(0.5):
        log.add("time", log.clock("%H:%M:%S:%3f0"))
    else:
        log.add("time", log.stamps(), ".4f")
    log.vector("gF{a}", log.total / G, form=".4f")
    if log.chance(0.5):
        log.vector("a{a}", log.linear, form=".4f")
        log.vector("w{a}", log.noise(0, 0.1))
    else:
        log.add("TgF", np.linalg.norm(log.total, axis=1) / G, ".3f")
    return {"2024-03-0510.20.30.csv": log.text(*log.pick([(",", False), (";", True)]))}


def sensorlog(log: Log) -> Files:
    log.add("loggingTime(txt)", log.clock("%Y-%m-%dT%H:%M:%S.%3f%z"))
    log.add("locationTimestamp_since1970(s)", log.start.timestamp() + log.time // 1)
    log.add("locationVerticalAccuracy(m)", log.noise(4, 1)[:, 0])
    log.add("motionTimestamp_sinceReboot(s)", 81234.5 + log.time)
    if log.chance(0.5):
        log.vector("accelerometerAcceleration{A}(G)", -log.total / G)
    log.vector("motionUserAcceleration{A}(G)", -log.linear / G)
    log.vector("motionGravity{A}(G)", -log.gravity / G)
    return {"stream.csv": log.text()}


def xsens(log: Log) -> Files:
    log.titles = ["// Start Time: Unknown", "// Update Rate: 25.0Hz", "// Filter Profile: general"]
    first = log.pick([70, 65400])
    log.add("PacketCounter", (first + np.arange(ROWS)) % 2**16, "05d")
    log.add("SampleTimeFine", log.pick([[""] * ROWS, 8123456 + 1e4 * log.time]), ".0f")
    log.vector("Acc_{A}", log.total)
    log.vector(log.pick(["FreeAcc_{A}", "Gyr_{A}"]), log.motion)
    log.vector("Mag_{A}", log.noise(0.577, 0.01))
    return {"MT_0120036B_000.txt": log.text("\t")}


def witmotion(log: Log) -> Files:
    log.add("time", log.clock("%Y-%m-%d %H:%M:%S.%3f"))
    devices = ["WT901BLE68(d1)", "WT901BLE68(f7)" if log.chance(0.15) else "WT901BLE68(d1)"]
    log.add("DeviceName", devices * (ROWS // 2))
    log.vector("Acc{A}(g)", log.total / G, form=".3f")
    log.vector("As{A}(°/s)", log.noise(0, 3))
    log.vector("Angle{A}(°)", log.noise(0, 3))
    return {"20240305102030.txt": log.text("\t")}


def actigraph(log: Log) -> Files:
    log.titles = [
        "------------ Data File Created By ActiGraph GT3X+ ActiLife v6.13.3 Firmware v1.9.2 date "
        "format M/d/yyyy at 25 Hz  Filter Normal -----------",
        "Start Time 10:20:00",
        "Start Date 3/5/2024",
        "Epoch Period (hh:mm:ss) 00:00:00",
        "-" * 50,
    ]
    if log.chance(0.5):
        log.add("Timestamp", log.clock("%m/%d/%Y %H:%M:%S.%3f", log.time))
    log.vector("Accelerometer {A}", log.total / G, form=".3f")
    return {"RAW.csv": log.text()}


def mru(log: Log) -> Files:
    """A motion reference unit gives level accelerations without gravity, often counted down."""
    stated = log.chance(0.5)
    unit = "" if stated else log.pick([" (m/s2)", " [m/s^2]", "_m_s2", " (m/s²)", ""])
    log.titles = ["# MRU log", "# Acceleration unit: m/s^2"] if stated else []
    _time(log)
    for name in ("Roll (deg)", "Pitch (deg)", "Heave (m)", "Heave vel (m/s)"):
        log.add(name, log.noise(0, 1)[:, 0])
    name = log.pick(["{} acc", "{}Acc", "Acc {}", "{} acceleration"])
    for i in log.pick([(0, 1, 2), (2, 0, 1), (2,)]):
        sign = (1, -1, -1)[i]
        log.add(name.format(("Surge", "Sway", "Heave")[i]) + unit, sign * log.motion[:, i])
    _spoil(log, [len(log.columns) - 1])
    return {"mru.csv": log.text(*log.pick([(",", False), (";", True), ("\t", False)]))}


def headless(log: Log) -> Files:
    log.headed = False
    forms = ["%Y-%m-%d %H:%M:%S", "%H:%M:%S.%3f"]
    log.add("", log.clock(log.pick(forms), log.time) if log.chance(0.5) else log.stamps())
    sensors = [log.total / log.pick([1, G]), log.noise(0, 0.05), log.noise(-30, 1)]
    for i in log.rng.permutation(log.pick([1, 2, 3])):
        log.vector("", sensors[i])
    return {"imu.dat": log.text(log.pick([",", " ", "\t"]))}


def by_turns(log: Log) -> Files:
    """An app that writes each sensor's readings on rows of their own."""
    log.add("timestamp", (1e3 * (log.start.timestamp() + log.stamps())).repeat(2), ".0f")
    log.add("sensor", log.pick([["ACC", "GYR"], ["accelerometer", "magnetometer"]]) * ROWS)
    log.vector("{a}", np.hstack([log.total, log.noise(0, 0.3)]).reshape(-1, 3))
    return {"sensors.csv": log.text()}


def _time(log: Log) -> None:
    epoch = log.start.timestamp()
    numbers = [
        ("Time (s)", 0, 1, ".4f"), ("t", 0, 1, ".4f"), ("time_ms", 12, 1e3, ".0f"),
        ("millis", 300, 1e3, ".0f"), ("TimeUS", 75, 1e6, ".0f"), ("Zeit [s]", 0, 1, ".4f"),
        ("epoch (ms)", epoch, 1e3, ".0f"), ("timestamp", epoch, 1e3, ".0f"),
        ("Timestamp", epoch, 1, ".4f"), ("rosbagTimestamp", epoch, 1e9, ".0f"),
        ("GPS TOW (s)", 604795, 1, ".4f"), ("Elapsed Time [min]", 0, 1 / 60, ".7f"),
        ("DateTime", epoch + 25569 * 86400, 1 / 86400, ".10f"),
        ("Timestamp (us)", 4290, 1e6, ".0f"),
    ]  # fmt: skip
    clocks = [
        "%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%d %H:%M:%S.%3f%z", "%d/%m/%Y %H:%M:%S.%3f", "%H:%M:%S.%f",
        "%m/%d/%Y %I:%M:%S.%3f %p", "%Y/%m/%d %H:%M:%S", "%d-%b-%Y %H:%M:%S.%3f",
    ]  # fmt: skip
    how = log.rng.random()
    if how < 0.55:
        name, origin, scale, form = log.pick(numbers)
        wrap = {"GPS TOW (s)": 604800, "Timestamp (us)": 2**32}.get(name, math.inf)
        log.add(name, (origin + log.stamps()) * scale % wrap, form)
    elif how < 0.82:
        form = log.pick(clocks)
        cells = log.clock(form, None if "f" in form else log.time)
        log.add(log.pick(["Time", "Timestamp", "UTC", "Date/Time"]), cells)
    elif how < 0.9:
        dates, times = zip(*map(str.split, log.clock("%Y-%m-%d %H:%M:%S.%3f")), strict=True)
        log.add("Date", dates)
        log.add("Time", times)
    else:
        said = ["Sample rate: 25 Hz", "Sampling frequency [Hz] = 25", "Sample interval: 40 ms"]
        log.titles += [f"# {log.pick(said)}", "# Low-pass filter: 10 Hz"] * log.chance(0.85)
        log.add(log.pick(["Sample", "Index", "n"]), np.arange(ROWS), "d")


def _spoil(log: Log, columns: list[int]) -> None:
    """Lose a few readings: as marks, as wild values that a flag disowns, or whole rows."""
    rows, how = log.rng.choice(np.arange(20, ROWS - 20, 9), 3, replace=False), log.rng.random()
    if how < 0.2:
        mark = log.pick(["-999", "9999", "32767", "-32768", "NaN", "", "-9999.0", "99999"])
        for row in rows:
            log.columns[log.pick(columns)][1][row] = mark
    elif how < 0.4:
        name, good, bad = log.pick(
            [("Status", "0", "2"), ("valid", "1", "0"), ("Quality", "OK", "BAD"), ("QC", "1", "4")]
        )
        log.add(name, [bad if row in rows else good for row in range(ROWS)])
        for row in rows:
            log.columns[columns[-1]][1][row] = "7.5"
    elif how < 0.5:
        log.add(log.pick(["accuracy", "Calibration status", "GPS quality"]), [3] * ROWS, "d")
    elif how < 0.6:
        for _, cells in log.columns:
            del cells[rows[0]]


def home_made(log: Log) -> Files:
    """A table from a script, a data acquisition program or a spreadsheet."""
    _time(log)
    unit = log.pick(["m/s2"] * 3 + ["g"] * 3 + list(_SIZES))
    spelled, name = log.pick(_SPELLINGS[unit]), log.pick(_NAMES)
    stated = log.pick(["{} ({})", "{} [{}]", "{}({})", "{}", "{}"])
    if stated == "{}" and (unit == "cm/s2" or log.chance(0.3)):
        log.titles.append(f"# Units: {spelled}")
    decoys = [_DECOYS[i] for i in log.rng.choice(len(_DECOYS), log.pick([0, 1, 2]), replace=False)]
    before = log.rng.integers(len(decoys) + 1)
    for decoy, *values in decoys[:before]:
        log.vector(decoy, log.noise(*values))
    order = log.pick([(0, 1, 2), (0, 1, 2), (2, 1, 0), (1, 0, 2)])
    readings = log.pick([1, 1, -1]) * log.total / _SIZES[unit]
    log.vector(stated.format(name, spelled), readings, order)
    axes = list(range(len(log.columns) - 3, len(log.columns)))
    for decoy, *values in decoys[before:]:
        log.vector(decoy, log.noise(*values))
    for i in log.rng.choice(len(_SINGLES), log.pick([0, 1, 3]), replace=False):
        log.add(_SINGLES[i][0], log.noise(*_SINGLES[i][1:])[:, 0])
    _spoil(log, axes)
    style = log.pick([(",", False), (";", False), (";", True), ("\t", False), ("\t", True)])
    return {"trial.csv": log.text(*style, quoted=log.chance(0.2))}


def unsettled(log: Log) -> Files:
    """Files that do not settle the answer, and ought to be refused."""
    fault = log.pick(["two sensors", "counts", "wrong unit", "no unit", "ticks", "gyroscope"])
    log.add("time", log.time * (1e4 if fault == "ticks" else 1))
    if fault == "two sensors":
        log.vector("Bow acc {a} (g)", (3 * log.linear + log.gravity) / G)
        log.vector("Seat acc {a} (g)", log.total / G)
    elif fault == "counts":
        log.vector("Acc{A} (LSB)", log.total / G * log.pick([1024, 16384]), form=".0f")
    elif fault == "wrong unit":
        log.vector("Acc{A} (m/s2)", log.total / G)
    elif fault == "gyroscope":
        log.vector("{a}", log.noise(0, 0.1))
        return {"Gyroscope.csv": log.text()}
    else:
        log.vector("Acc{A}", log.motion / G if fault == "no unit" else log.total)
    return {"log.csv": log.text()}


_LOGGERS: dict[Callable[[Log], Files], float] = {
    home_made: 44, mru: 12, phyphox: 7, sensor_logger: 7, physics_toolbox: 4, sensorlog: 3,
    xsens: 4, witmotion: 3, actigraph: 3, headless: 6, by_turns: 3, unsettled: 2,
}  # fmt: skip


def write(rng: np.random.Generator, folder: Path) -> Path:
    """Write the record in a random dialect, and return the path that a user would give."""
    log, shares = Log(rng), np.array(list(_LOGGERS.values()))
    files = list(_LOGGERS)[rng.choice(len(shares), p=shares / shares.sum())](log)
    encoding = log.pick(["utf-8"] * 4 + ["utf-8-sig", "utf-16", "cp1252"])
    ending = log.pick(["\n", "\r\n"])
    contents = {name: text.replace("\n", ending).encode(encoding) for name, text in files.items()}
    first = next(iter(contents))
    if log.chance(0.7 if len(files) > 1 else 0.1):
        inner, packed = log.pick(["", "export/"]), io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, content in contents.items():
                archive.writestr(inner + name, content)
        contents = {(first := "export.zip"): packed.getvalue()}
    elif len(files) == 1 and log.chance(0.1):
        contents = {f"{first}.gz": gzip.compress(contents[first], 1)}
        first += ".gz"
    own = folder / f"record-{rng.integers(2**62):x}"  # A record is read with the files beside it.
    for name, content in contents.items():
        (own / name).parent.mkdir(parents=True, exist_ok=True)
        (own / name).write_bytes(content)
    return own / first


def check(path: Path) -> None:
    """Assert the known answer. The tolerance of 1 % is that for an RMS under late stamps."""
    found = hsmv_sim.inspect(path)
    assert found.kind == "record", found.kind
    assert abs(found.sample_rate_hz / RATE - 1) < 0.01, found.sample_rate_hz
    assert abs(found.duration_s * RATE / ROWS - 1) < 0.01, found.duration_s
    assert set(found.rms_m_s2) in ({"z"}, {"x", "y", "z"}), found.rms_m_s2
    for axis, rms in found.rms_m_s2.items():
        assert abs(rms / RMS[axis] - 1) < 0.01, (axis, rms, RMS[axis])
