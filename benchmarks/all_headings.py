"""Run every shipped craft at every 30° of heading, in a sea near its limit."""

import argparse
import sys
import warnings

import numpy as np

import hsmv_sim
from benchmarks.files import ROOT
from benchmarks.markdown import table

# The speed in knots, Hs in m and Tp in s. Each sea fails the craft's criteria on some headings.
CASES = {
    "catamaran_40m": (30, 2.0, 7.0),
    "catamaran_40m_foils": (35, 2.0, 7.0),
    "ferry_95m": (34, 3.0, 8.0),
    "ferry_95m_fins": (34, 3.0, 8.0),
    "hydrofoil_190t": (48.6, 1.5, 6.0),
    "patrol_20m": (30, 1.25, 5.5),
    "rib_10m": (35, 1.0, 5.0),
    "ses_40m": (45, 1.25, 6.0),
    "trimaran_100m": (36, 3.5, 8.5),
    "wigley": (3.164, 0.1, 1.5),
}
_HEADINGS = [
    *("vessel", "heading", "outcome", "s", "free", "kn", "yaw, deg", "roll, deg"),
    *("surf-riding, %", "broaches", "bow dives", "CPU, s"),
]


def trial(name: str, heading_deg: float, duration_s: float) -> list[str]:
    """Return a row of the table. The outcome "failed" is a numerical failure."""
    speed, hs, tp = CASES[name]
    keys = {"vessel": ROOT / f"models/{name}.toml", "speed_kn": speed, "duration_s": duration_s}
    keys |= {"criteria": [], "sea": {"hs_m": hs, "tp_s": tp, "heading_deg": heading_deg}}
    row = [name, f"{heading_deg:g}"]
    try:
        with warnings.catch_warnings(action="ignore", category=hsmv_sim.ValidityWarning):
            result = hsmv_sim.run(keys)
    except hsmv_sim.ComputationError as error:
        print(error, file=sys.stderr)
        return [*row, "failed", *[""] * (len(_HEADINGS) - 3)]
    free = result.free_running or {}
    angles = ["", ""]
    if result.simulated_s:
        angles = [f"{np.abs(result.history(f'motion/{n}')).max():.0f}" for n in ("yaw", "roll")]
    events = (free.get(key, 0) for key in ("surf_riding_percent", "broaches", "bow_dives"))
    row += [result.outcome, f"{result.simulated_s:.0f}", "yes" if free else "no"]
    row += [f"{free.get('mean_speed_kn', speed):.1f}", *angles]
    return [*row, *(f"{each:.2g}" for each in events), f"{result.cpu_s:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.all_headings", description=__doc__)
    parser.add_argument("vessels", nargs="*", help=f"default: all of {', '.join(CASES)}")
    parser.add_argument("--minutes", type=float, default=30.0, help="of sea in each run")
    parser.add_argument("--headings", type=float, nargs="+", default=range(0, 360, 30))
    asked, rows = parser.parse_args(), []
    for name in asked.vessels or CASES:
        for heading in asked.headings:
            rows.append(trial(name, heading, 60 * asked.minutes))
            print(*rows[-1], sep="  ", file=sys.stderr, flush=True)
    print(table(_HEADINGS, rows))
    sys.exit(any(row[2] == "failed" for row in rows))


if __name__ == "__main__":
    main()
