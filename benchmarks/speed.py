"""The table of docs/performance.md: each row is a ratio to its peer, measured back to back."""

import argparse
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from benchmarks.files import ROOT, SHARED, write_toml
from benchmarks.markdown import table
from benchmarks.processes import Timed, hsmv, spread, timed

SEA = {"spectrum": "jonswap", "hs_m": 2.0, "tp_s": 8.0, "heading_deg": 150}  # the peer's
_RIPPLES = {"hs_m": 0.2, "t1_s": 3.0, "heading_deg": 180}
# By row: the target, the vessel, and the keys of its run.
_RUNS: dict[str, tuple[int, str, dict[str, Any]]] = {
    "1 linear hull": (100, "ferry_95m", {"speed_kn": 35, "nonlinear": False}),
    "1 the same, nonlinear": (30, "ferry_95m", {"speed_kn": 35}),
    "2 catamaran with foils": (50, "catamaran_40m_foils", {"speed_kn": 35}),
    "2 the same, short-crested": (
        35,
        "catamaran_40m_foils",
        {"speed_kn": 35, "sea": SEA | {"spreading": 2}},
    ),
    "2 catamaran running free in stern seas": (
        30,
        "catamaran_40m",
        {"speed_kn": 25, "sea": SEA | {"heading_deg": 45}},
    ),
    "3 SES, 1 h": (8, "ses_40m", {"speed_kn": 45, "sea": _RIPPLES, "duration_s": 3600}),
    "4 planing boat, 1 h": (
        5,
        "rib_10m",
        {"speed_kn": 40, "sea": SEA | {"hs_m": 1.0, "tp_s": 6.0}, "duration_s": 3600},
    ),
}
_TRANSFER = """
import sys, time, warnings, numpy, hsmv_sim
warnings.simplefilter("ignore")
file, knots, length = sys.argv[1], float(sys.argv[2]), float(sys.argv[3])
hsmv_sim.rao("{root}/models/trimaran_100m.toml", 0, 180, [100])  # loads the libraries and kernels
start = time.process_time()
for heading in (180, 150, 120, 90, 45, 0):
    hsmv_sim.rao(file, knots, heading, length * numpy.geomspace(0.5, 4, 20))
print(time.process_time() - start)
"""
_MESH = """
import sys, time, numpy, trimesh, hsmv_sim
file, count = sys.argv[1], int(sys.argv[2])
for mesh in (trimesh.creation.icosphere(), trimesh.creation.uv_sphere(count=[count, count])):
    mesh.apply_scale([15, 2, 2]).export(file)
    start = time.process_time()  # the first loads the libraries
    hsmv_sim.inspect(file)
print(time.process_time() - start)
"""


def run(folder: Path, vessel: str, keys: dict[str, Any], **environment: str) -> Timed:
    document = {"vessel": ROOT / f"models/{vessel}.toml", "duration_s": 10_800, "sea": SEA, **keys}
    file = write_toml(folder / "run.toml", document)
    return hsmv("run", file, "-o", folder / "run.h5", "--json", **environment)


def _round(folder: Path, peer: Path, ratios: dict[tuple[str, str], list[float]]) -> None:
    cache = {"HSMV_CACHE_DIR": str(folder / "cache")}
    shutil.rmtree(folder / "cache", ignore_errors=True)
    imports = timed(sys.executable, "-c", "import numba, scipy.signal, h5py").cpu_s
    first, second = (run(folder, "ferry_95m", {"speed_kn": 35}, **cache) for _ in range(2))
    ratios["8 whole run, over the imports", "at most 4"].append(second.cpu_s / imports)
    ratios["9 first run, over the imports", "at most 40"].append(first.cpu_s / imports)
    numpy = timed(sys.executable, "-c", "import numpy").cpu_s
    ratios["7 help, over importing numpy", "at most 2"].append(hsmv("--help").cpu_s / numpy)

    for name, (target, vessel, keys) in _RUNS.items():
        rate = timed(peer, SHARED / "tools/time_peer.py", "--cpu-seconds", 1).last_number
        result = run(folder, vessel, keys, **cache).json
        ratios[name, str(target)].append(result["simulated_s"] / result["cpu_s"] / rate)

    capytaine = timed(peer, ROOT / "benchmarks/capytaine_wigley.py").last_number
    for name, target, *case in (
        ("5 Wigley at rest, against Capytaine", "10", ROOT / "models/wigley.toml", 0, 3),
        ("6 catamaran at Fn 0.7, likewise", "3", ROOT / "models/catamaran_40m.toml", 25.3, 35.3),
    ):
        shutil.rmtree(folder / "cache/arrays")
        ours = timed(sys.executable, "-c", _TRANSFER.format(root=ROOT), *case, **cache).last_number
        ratios[name, target].append(capytaine / ours)


def _growth(folder: Path) -> str:
    def ferry(**keys: Any) -> tuple[Timed, Timed]:
        return run(folder, "ferry_95m", {"speed_kn": 35, **keys}), hsmv("post", folder / "run.h5")

    ferry(duration_s=60)
    (short, judged), (long, judged_long) = ferry(), ferry(duration_s=108_000)
    dense = ferry(sea=SEA | {"components": 10_000})[0]
    small, large = (timed(sys.executable, "-c", _MESH, folder / "hull.stl", n) for n in (158, 499))
    rows = [
        [
            "ten times the triangles (a million), time",
            "10.5",
            large.last_number / small.last_number,
        ],
        ["ten times the duration, time", "10.5", long.json["cpu_s"] / short.json["cpu_s"]],
        ["ten times the duration, memory", "1.3", long.peak_mb / short.peak_mb],
        ["ten times the components, time", "2.5", dense.json["cpu_s"] / short.json["cpu_s"]],
        ["judging ten times the duration, time", "12", judged_long.cpu_s / judged.cpu_s],
        ["judging ten times the duration, memory", "1.3", judged_long.peak_mb / judged.peak_mb],
    ]
    return table(["", "at most", "ratio"], [[*row[:2], f"{row[2]:.2f}"] for row in rows])


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.speed", description=__doc__)
    parser.add_argument("peer_python", type=Path, help="has MCSimPython 0.1.6 and Capytaine")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--no-memory", action="store_true", help="leave out the runs of 30 h")
    asked = parser.parse_args()
    if not asked.peer_python.is_file() or asked.rounds < 1:
        parser.error("give an interpreter that exists, and 1 round or more")
    ratios: dict[tuple[str, str], list[float]] = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(asked.rounds):
            _round(Path(folder), asked.peer_python, ratios)
        rows = [[*key, spread(values)] for key, values in sorted(ratios.items())]
        print(table(["row", "target", "median (least to most)"], rows), end="\n\n", flush=True)
        if not asked.no_memory:
            print(_growth(Path(folder)))


if __name__ == "__main__":
    main()
