"""Draw random craft twice, and count those whose two drawings agree."""

import argparse
import json
import tempfile
from dataclasses import asdict
from pathlib import Path

import numpy as np

from benchmarks.markdown import table
from benchmarks.redrawn.comparison import TOLERANCES, Outcome, compare
from benchmarks.redrawn.craft import KINDS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--craft", type=int, default=200, help="how many")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first")
    parser.add_argument("--at-rest", action="store_true", help="compare the volumes alone")
    parser.add_argument("--log", type=Path, help="a file of the outcomes, from which to resume")
    given = parser.parse_args()
    lines = given.log.read_text().splitlines() if given.log and given.log.exists() else []
    done = {own["seed"]: Outcome(**own) for own in map(json.loads, lines)}
    seeds = range(given.first, given.first + given.craft)
    for seed in (seed for seed in seeds if seed not in done):
        with tempfile.TemporaryDirectory() as folder:
            done[seed] = own = compare(seed, Path(folder), moving=not given.at_rest)
        if given.log:
            with given.log.open("a") as log:
                print(json.dumps(asdict(own)), file=log)
        if own.refusal or own.misses:
            print(seed, own.kind, ", ".join(own.how), own.refusal or own.misses, flush=True)
    print(_counts([done[seed] for seed in seeds]))


def _counts(outcomes: list[Outcome]) -> str:
    rows = []
    for kind in (*KINDS, "all"):
        own = [each for each in outcomes if kind in (each.kind, "all")]
        refused = [each.forgotten for each in own if each.refusal]
        differ = sum(bool(each.misses) for each in own)
        counts = len(own), len(own) - len(refused) - differ, differ, sum(refused)
        rows.append([kind, *map(str, counts), str(len(refused) - sum(refused))])
    sizes = []
    for name in TOLERANCES:
        if values := [abs(each.differences[name]) for each in outcomes if name in each.differences]:
            scale, unit = (1, "°") if name == "trim" else (100, " %")
            quantiles = scale * np.nanquantile(values, [0.5, 0.95, 1])
            sizes.append([name, *(f"{value:.2f}{unit}" for value in quantiles)])
    header = ["", "craft", "agree", "differ", "refused for a missing key", "otherwise refused"]
    return table(header, rows) + "\n\n" + table(["difference", "median", "95 %", "most"], sizes)


if __name__ == "__main__":
    main()
