"""Random plausible cases and damaged files: each must end in a result or a clear message."""

import argparse
import json
import shutil
import tempfile
import traceback
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import hsmv_sim
from benchmarks.files import ROOT, SHARED, Document, write_toml
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import quiet
from hsmv_sim.formats.toml.document import read_toml
from hsmv_sim.formats.toml.study_spec import StudySpec
from hsmv_sim.formats.toml.voyage_spec import VoyageSpec

KINDS = ("monohull", "catamaran", "planing", "ses", "foils")
_LARGEST = 60_000  # bytes of a text file that are kept, so that damage is quick to read


def random_run(random: np.random.Generator) -> tuple[Document, Document]:
    """The tables of a vessel and of a short run."""
    between, kind = random.uniform, random.choice(KINDS)
    length = between(8, 25) if kind == "planing" else between(20, 110)
    slender = {"planing": between(3.2, 5), "monohull": between(5.5, 8), "ses": between(30, 45)}
    beam = length / slender.get(kind, between(9, 14))
    draught = beam / (
        between(0.8, 1.1)
        if kind == "ses"
        else between(1.8, 3)
        if kind not in slender
        else between(3.8, 5)
    )
    form = (
        "hard-chine"
        if kind == "planing"
        else str(random.choice(["round-bilge", "hard-chine", "wigley"]))
    )
    hull: Document = {"form": form, "length_m": length, "beam_m": beam, "draught_m": draught}
    hull |= {"depth_m": draught + length * between(0.07, 0.11)}
    hull |= {
        "method": "auto" if kind == "planing" else str(random.choice(["auto", "strip", "strip"]))
    }
    vessel: Document = {
        "category": "fast-small-craft",
        "hull": [hull],
        "mass": {"draught_m": draught},
    }
    if kind not in ("monohull", "planing"):
        hull["y_m"] = (half := length * between(0.1, 0.15), -half)
    if kind == "catamaran":
        vessel["wetdeck"] = [
            {"from_x_m": 0, "to_x_m": 0.8 * length, "z_m": draught + length * between(0.03, 0.06)}
        ]
    if kind == "ses":
        air = {"length_m": 0.8 * length, "beam_m": 2 * half - beam, "height_m": length / 20}
        air |= {
            "pressure_pa": 1e4 * draught * between(0.2, 0.5),
            "flow_m3_s": length**2.5 * between(0.004, 0.015),
        }
        vessel |= {"cushion": air, "control": {"gains": str(random.choice(["off", "auto"]))}}
    if kind == "foils":
        foil = {
            "at_m": [0.85 * length, half, -0.02 * length],
            "mirror": True,
            "flap_chord_ratio": 0.3,
        }
        foil |= {"span_m": length * between(0.04, 0.08), "chord_m": length * between(0.015, 0.03)}
        vessel |= {"foil": [foil], "control": {"gains": str(random.choice(["off", "auto"]))}}
    unit = (length / GRAVITY) ** 0.5
    sea = {"hs_m": length * between(0.002, 0.06), "tp_s": unit * between(2.2, 6), "components": 100}
    sea |= {
        "heading_deg": between(-180, 180),
        **({"spreading": 2} if random.random() < 0.2 else {}),
    }
    froude = between(0, 2 if kind == "planing" else 1)
    return vessel, {"speed_kn": froude * GRAVITY * unit / KNOT, "duration_s": 20 * unit, "sea": sea}


def outcome(work: Callable[[], Any]) -> str:
    """Call `work`, and return "result", "refusal" or the traceback of any other error."""
    try:
        with quiet():
            found = work()
        if hasattr(found, "to_dict"):
            json.dumps(found.to_dict(), allow_nan=False)
    except (hsmv_sim.InputError, hsmv_sim.ComputationError):
        return "refusal"
    except Exception:
        return traceback.format_exc(-3)
    return "result"


def random_case(seed: int, folder: Path) -> str:
    vessel, run = random_run(np.random.default_rng(seed))
    file = write_toml(
        folder / "run.toml", {"vessel": write_toml(folder / "vessel.toml", vessel), **run}
    )
    return outcome(lambda: hsmv_sim.run(file, folder / "run.h5"))


def samples() -> list[Path]:
    """A file of each format that is at hand."""
    own = [*ROOT.glob("tests/**/*.h5"), *ROOT.glob("voyages/*.*"), *ROOT.glob("studies/*.*")]
    own += [ROOT / "models/wigley.toml", ROOT / "models/ses_40m.toml"]
    users = [*SHARED.glob("user-files/*/*.*"), *SHARED.glob("data/hulls/*.*")]
    return sorted(
        p for p in (*own, *users) if p.suffix not in (".md", ".py") and p.stat().st_size < 2e6
    )


def damaged(content: bytes, random: np.random.Generator) -> bytes:
    if len(content) > _LARGEST and b"\0" not in content[:2000] and content[:1] not in (b"<", b"{"):
        content = content[: content.rfind(b"\n", 0, _LARGEST) + 1]
    at = int(len(content) * random.random() ** 3)  # most often near the head
    end = at + int(random.geometric(0.1))
    junk = [
        b"",
        b"\0",
        b"\n",
        b",",
        b";",
        b"-",
        b"nan",
        b"1e999",
        b'"',
        b"\xff",
        b" ",
        b"0",
        b"99999999",
    ]
    if random.random() < 0.15:
        return content[:at]
    if random.random() < 0.3:
        return content[:at] + random.bytes(len(content[at:end])) + content[end:]
    return content[:at] + junk[random.integers(len(junk))] + content[random.choice([at, end]) :]


def damaged_file(seed: int, folder: Path) -> str:
    random, files = np.random.default_rng(seed), samples()
    source = files[seed % len(files)]
    (path := folder / source.name).write_bytes(damaged(source.read_bytes(), random))
    readers: dict[str, Callable[[], Any]] = {
        "models": lambda: hsmv_sim.hydrostatics(path),
        "studies": lambda: read_toml(path, StudySpec),
        "voyages": lambda: read_toml(path, VoyageSpec).slots,
    }
    if path.suffix == ".toml":
        return outcome(readers[source.parent.name])
    return outcome(lambda: (hsmv_sim.post if path.suffix == ".h5" else hsmv_sim.inspect)(path))


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.stress", description=__doc__)
    parser.add_argument("--cases", type=int, default=500)
    parser.add_argument("--files", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=0)
    asked = parser.parse_args()
    for trial, count in ((damaged_file, asked.files), (random_case, asked.cases)):
        counts: Counter[str] = Counter()
        for seed in range(asked.first_seed, asked.first_seed + count):
            folder = Path(tempfile.mkdtemp())
            found = trial(seed, folder)
            shutil.rmtree(folder)
            if found not in ("result", "refusal"):
                print(f"{trial.__name__} {seed}:\n{found}", flush=True)
                found = "failure"
            counts[found] += 1
        print(f"{trial.__name__}: {dict(counts)}", flush=True)


if __name__ == "__main__":
    main()
