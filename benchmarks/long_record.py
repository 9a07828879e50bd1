"""The memory and the time that a day's record at 200 Hz takes to read and to judge."""

import argparse
import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.markdown import table
from benchmarks.processes import hsmv

G, RATE, BLOCK_S = 9.80665, 200, 360
_LOGGERS = ("even", "phone", "gravity")
_ABOUT = (
    "even stamps",
    "late stamps, 1 % of the samples lost, blanks, and a tip",
    "gravity in a second file",
)


def write(folder: Path, logger: str, hours: float) -> Path:
    """Write a record in which the same six minutes of motion repeat."""
    random, time = np.random.default_rng(1), np.arange(BLOCK_S * RATE) / RATE
    phases = 2 * np.pi * time[:, None, None] * random.integers(40, 400, (3, 8)) / BLOCK_S
    motion = 0.2 * np.sin(phases + random.uniform(0, 6, (3, 8))).sum(axis=2)
    motion += random.normal(0, 0.02, motion.shape)
    gravity = np.array([0, 0, G]) + random.normal(0, 0.001, motion.shape)
    tipped = (motion + gravity) @ np.array([[1, 0, 0], [0, 0.96, -0.28], [0, 0.28, 0.96]])
    files = {"Accelerometer.csv": [motion + gravity, tipped if logger == "phone" else None]}
    if logger == "gravity":
        files = {"Accelerometer.csv": [motion, None], "Gravity.csv": [gravity, None]}
    blocks = round(hours * 3600 / BLOCK_S)
    for name, (first, second) in files.items():
        halves = [
            [f"{x:.4f},{y:.4f},{z:.4f}\n" for x, y, z in (first if own is None else own)]
            for own in (first, second)
        ]
        with (folder / name).open("w") as file:
            file.write("time (s),x (m/s2),y (m/s2),z (m/s2)\n")
            for block in range(blocks):
                stamps, rows = time + block * BLOCK_S, np.arange(len(time))
                cells = list(halves[2 * block >= blocks])
                if logger == "phone":
                    stamps = np.maximum.accumulate(stamps + random.exponential(0.002, len(time)))
                    rows, cells[100] = rows[random.random(len(time)) > 0.01], ",,\n"
                pairs = zip(stamps[rows].tolist(), rows.tolist(), strict=True)
                file.writelines(f"{stamp:.3f},{cells[row]}" for stamp, row in pairs)
    return folder / "Accelerometer.csv"


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.long_record", description=__doc__)
    parser.add_argument("--hours", type=float, default=24)
    parser.add_argument("--logger", choices=_LOGGERS, action="append", help="by default, all")
    asked, rows = parser.parse_args(), []
    for logger in asked.logger or _LOGGERS:
        with tempfile.TemporaryDirectory() as folder:
            file = write(Path(folder), logger, asked.hours)
            for command in ("inspect", "post"):
                used = hsmv(command, file, "--json")
                about = _ABOUT[_LOGGERS.index(logger)]
                rows.append([about, command, f"{used.peak_mb:.0f}", f"{used.cpu_s:.0f}"])
                print(*rows[-1], file=sys.stderr)
    print(table(["record", "command", "peak memory, MB", "CPU time, s"], rows))


if __name__ == "__main__":
    main()
