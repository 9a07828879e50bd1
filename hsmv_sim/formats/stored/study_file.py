"""A stored operability study: its inputs, its climate, and each case's limits."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from hsmv_sim import __version__
from hsmv_sim.cache import Arrays
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.stored.run_inputs import read_vessel, write_vessel
from hsmv_sim.formats.stored.store import Place
from hsmv_sim.formats.stored.stored_file import has_format, open_stored, reading
from hsmv_sim.formats.toml.study_spec import StudySpec
from hsmv_sim.formats.toml.validation import validate
from hsmv_sim.sea.climate import Climate
from hsmv_sim.sea.waves import Array
from hsmv_sim.vessel.vessel import Vessel

FORMAT, FORMAT_VERSION = "hsmv-study", 3


@dataclass(frozen=True, eq=False)
class Case:
    """The results for one variant at one speed and heading."""

    variant: int
    speed_kn: float
    heading_deg: float
    arrays: Arrays  # the results that docs/files.md lists; empty if the case failed
    error: str = ""


@dataclass(frozen=True, eq=False)
class StoredStudy:
    spec: StudySpec
    names: list[str]  # the name of each variant
    vessels: list[Vessel]
    period_kind: str
    periods: Array
    climate: Climate | None
    cases: list[Case]
    warnings: list[str]
    notes: list[str]
    left_out: float = (
        0.0  # fraction of the time missing from `climate`: format 1 dropped steep seas
    )
    version: int = FORMAT_VERSION  # the format version under which the limits were computed
    comfort: list[Case] = field(default_factory=list)  # the cases of `spec.with_comfort`, if any
    additions: dict[str, str] = field(default_factory=dict)  # digests of the user's code, by name
    permits: list[Case] = field(default_factory=list)  # the permit's own search at each speed

    @property
    def is_complete(self) -> bool:
        """Whether every case was computed."""
        return not any(case.error for case in (*self.cases, *self.comfort, *self.permits))


def is_study_file(path: Path) -> bool:
    return has_format(path, FORMAT)


def write_study(place: Place, study: StoredStudy) -> None:
    with place.writing() as file:
        file.attrs.update(
            format=FORMAT,
            format_version=study.version,
            complete=1,
            package_version=__version__,
            study=study.spec.model_dump_json(exclude_none=True),
            period=study.period_kind,
            variants=json.dumps(study.names),
            warnings=json.dumps(study.warnings),
            notes=json.dumps(study.notes),
            additions=json.dumps(study.additions),
        )
        if study.left_out:
            file.attrs["too_steep"] = study.left_out
        file["period_s"] = study.periods
        for name, values in vars(study.climate).items() if study.climate else ():
            if len(values):
                file[f"climate/{name}"] = values
        for number, vessel in enumerate(study.vessels):
            write_vessel(file.create_group(f"variants/{number}/inputs"), vessel)
        groups = {"cases": study.cases, "comfort": study.comfort, "permit": study.permits}
        for kind, cases in groups.items():
            for number, case in enumerate(cases):
                _write_case(file.create_group(f"{kind}/{number}"), case)


def _write_case(group: h5py.Group, case: Case) -> None:
    group.attrs.update({key: v for key, v in vars(case).items() if key != "arrays"})
    for name, values in case.arrays.items():
        if values.dtype.kind == "U":
            group.attrs[name] = json.dumps(values.tolist())
        else:
            group[name] = values


def read_study(path: Path) -> StoredStudy:
    with open_stored(path) as file, reading(path):
        if (version := int(file.attrs["format_version"])) > FORMAT_VERSION:
            raise InputError(
                f"{path} has format version {version}, and this hsmv_sim reads up to version "
                f"{FORMAT_VERSION}. Upgrade to a newer hsmv_sim."
            )
        texts = {
            key: json.loads(file.attrs[key]) for key in ("study", "variants", "warnings", "notes")
        }
        climate = {name: values[:] for name, values in file.get("climate", {}).items()}
        inputs = (file[f"variants/{n}/inputs"] for n in range(len(texts["variants"])))
        vessels = [read_vessel(own, str(path)) for own in inputs]
        # The first format has no checksum, so damaged sections show only when they are floated.
        if version == 1 and not all(vessel.buoyancy.volume > 0 for vessel in vessels):
            raise ValueError("a vessel in it does not float")
        return StoredStudy(
            validate(texts["study"], StudySpec, f"{path}, stored study"),
            texts["variants"],
            vessels,
            file.attrs["period"],
            file["period_s"][:],
            Climate(**climate) if climate else None,
            _cases(file["cases"]),
            texts["warnings"],
            texts["notes"],
            float(file.attrs.get("too_steep", 0.0)),
            version,
            _cases(file.get("comfort", {})),
            json.loads(file.attrs.get("additions", "{}")),
            _cases(file.get("permit", {})),
        )


def _cases(group: h5py.Group) -> list[Case]:
    return [_case(group[str(n)]) for n in range(len(group))]


def _case(group: h5py.Group) -> Case:
    keys: dict[str, Any] = dict(group.attrs)
    own = int(keys.pop("variant")), float(keys.pop("speed_kn")), float(keys.pop("heading_deg"))
    error, arrays = keys.pop("error"), {name: np.asarray(values) for name, values in group.items()}
    arrays |= {name: np.array(json.loads(text), dtype=str) for name, text in keys.items()}
    return Case(*own, arrays, error)
