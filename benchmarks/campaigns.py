"""What studies and voyages cost, and what screening loses. Each part starts with an empty cache of
coefficients, unless it says otherwise.
"""

import argparse
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.files import ROOT, SHARED, shipped, write_toml
from benchmarks.markdown import table
from benchmarks.processes import Timed, hsmv, timed

Rows = Iterator[list[str]]
_CLIMATE = ROOT / "studies/western_mediterranean.csv"
_COASTAL = "Hs/Tp,4,5,6,7,8\n" + "".join(  # made up: 30 cells around a small boat's limits
    f"{0.1 + 0.2 * n:.1f}," + ",".join(str((7 - n) * k) for k in (2, 3, 3, 2, 1)) + "\n"
    for n in range(6)
)
# In a process of its own, since a child's peak memory starts from its parent's.
_WIDEN = """
import sys, numpy, xarray
half = 0.025 * numpy.arange(-145 * int(sys.argv[2]) ** 0.5, 145 * int(sys.argv[2]) ** 0.5)
grid = {"latitude": 40.5 + half, "longitude": 2.5 + half}
xarray.open_dataset(sys.argv[1]).reindex(grid, method="nearest").to_netcdf(sys.argv[3])
"""
_CATAMARAN = {
    "vessel": ROOT / "models/catamaran_40m_foils.toml",
    "climate": _CLIMATE,
    "criteria": ["nordforsk"],
    "activity": "intellectual-work",
}


def _command(
    folder: Path, job: str, keys: dict[str, Any], jobs: int = 1, cold: bool = True
) -> Timed:
    if cold:
        shutil.rmtree(folder / "cache/arrays", ignore_errors=True)
    file = write_toml(folder / f"{job}.toml", keys)
    flags = () if job == "run" else ("--jobs", jobs)
    return hsmv(job, file, "-o", file.with_suffix(".h5"), "--json", *flags)


def screening(folder: Path, _: float) -> Rows:
    (folder / "coastal.csv").write_text(_COASTAL)
    lines = _CLIMATE.read_text().splitlines()[1:10]
    cells = [",".join([line.split(",")[0], *line.split(",")[2:7]]) for line in lines]
    (folder / "forty.csv").write_text("\n".join(cells))
    peaks = {"point": "helm", "quantity": "acc_z", "statistic": "a_1_10", "max": 1.5, "unit": "g"}
    rib = {"vessel": ROOT / "models/rib_10m.toml", "climate": "coastal.csv", "speeds_kn": [30]}
    for name, keys in {
        "RIB": rib | {"criteria": [], "limit": [peaks]},
        "controlled catamaran": _CATAMARAN | {"climate": "forty.csv", "speeds_kn": [35]},
    }.items():
        auto, full, linear = (
            _command(folder, "operability", keys | {"headings_deg": [180, 135], "domain": domain})
            for domain in ("auto", "time", "frequency")
        )
        share = full.json["operability_percent"]
        for what, target, own in (("auto", "1", auto), ("frequency", "", linear)):
            off = own.json["operability_percent"] - share
            yield [f"{name}: {what} less time ({share:.1f} %), points", target, f"{off:+.1f}"]
        yield [f"{name}: CPU time of auto over time", "0.2", f"{auto.cpu_s / full.cpu_s:.2f}"]


def whole_study(folder: Path, peer_s: float) -> Rows:
    keys = {"speeds_kn": [15, 20, 25, 30, 35], "headings_deg": list(range(0, 181, 30))}
    done = _command(folder, "operability", _CATAMARAN | keys)
    runs = sum(case["runs"] for case in done.json["cases"])
    what = f"35 cases of that catamaran ({runs} runs, {done.cpu_s:.0f} s), in the peer's 3 h runs"
    yield [what, "5", f"{done.cpu_s / peer_s:.2f}"]


def workers(folder: Path, _: float) -> Rows:
    def study(headings: int, jobs: int) -> tuple[Timed, float]:
        angles = np.linspace(90, 180, headings).tolist()
        keys = {"speeds_kn": [35], "headings_deg": angles}
        start = time.monotonic()
        return _command(folder, "operability", _CATAMARAN | keys, jobs), time.monotonic() - start

    (few, _), (many, alone), (_, together) = study(2, 1), study(20, 1), study(20, 2)
    yield ["speed of two workers over one", "at least 1.7", f"{alone / together:.2f}"]
    yield ["ten times the cases, time", "11", f"{many.cpu_s / few.cpu_s:.2f}"]
    yield ["ten times the cases, memory", "1.5", f"{many.peak_mb / few.peak_mb:.2f}"]


def _crossing(**keys: Any) -> dict[str, Any]:
    own = shipped("voyages/barcelona_palma.toml")
    own |= {key: ROOT / "voyages" / own[key] for key in ("vessel", "route", "weather")}
    own |= {"departure": own["departure"].isoformat(), **keys}
    return {key: value for key, value in own.items() if value is not None}


def crossing(folder: Path, _: float) -> Rows:
    _, sailed = (_command(folder, "voyage", _crossing(), cold=cold) for cold in (True, False))
    (departure,), keys = sailed.json["departures"], _crossing()
    sea = max(departure["track"], key=lambda own: own["hs_m"])["seas"][0]
    run = {key: keys[key] for key in ("vessel", "speed_kn", "criteria", "activity")}
    run["duration_s"] = 3600 * departure["duration_h"]
    run["sea"] = {key: sea[key] for key in ("hs_m", "tp_s", "heading_deg")}
    ratio = sailed.cpu_s / _command(folder, "run", run, cold=False).cpu_s
    yield ["the crossing, second time, over a run as long", "3", f"{ratio:.2f}"]

    peaks = []
    for area in (1, 1, 10):  # 58 and 580 MB; the first fills the cache
        timed(sys.executable, "-c", _WIDEN, keys["weather"], area, folder / "wide.nc")
        own = _crossing(weather="wide.nc", simulate=0)
        peaks.append(_command(folder, "voyage", own, cold=False).peak_mb)
    yield ["ten times the area of weather, memory", "1.3", f"{peaks[2] / peaks[1]:.2f}"]


def year(folder: Path, peer_s: float) -> Rows:
    days = {"first_day": "2017-01-01", "last_day": "2017-12-31", "hours_utc": [8]}
    weather = SHARED / "user-files/hindcast/NORA3_SULA.nc"
    done = _command(folder, "voyage", _crossing(weather=weather, departure=None, timetable=days))
    what = f"{done.json['summary']['departures']} daily sailings in NORA3, in the peer's 3 h runs"
    yield [what, "10", f"{done.cpu_s / peer_s:.2f}"]


PARTS: dict[str, Callable[[Path, float], Rows]] = {
    part.__name__: part for part in (screening, whole_study, workers, crossing, year)
}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.campaigns", description=__doc__)
    parser.add_argument("peer_python", type=Path, help="has MCSimPython 0.1.6")
    parser.add_argument("--part", nargs="+", choices=PARTS, default=list(PARTS))
    asked, rows = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["HSMV_CACHE_DIR"] = str(folder / "cache")
        hsmv("run", ROOT / "runs/catamaran_40m_foils.toml", "-o", folder / "1.h5")  # compiles
        for part in asked.part:
            peer = timed(asked.peer_python, SHARED / "tools/time_peer.py", "--cpu-seconds", 1)
            rows += PARTS[part](folder, 10_800 / peer.last_number)
    print(table(["", "at most", "measured"], rows))


if __name__ == "__main__":
    main()
