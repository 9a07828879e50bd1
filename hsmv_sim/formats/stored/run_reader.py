"""A stored run, opened for judging or for repeating."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from hsmv_sim.assess.record import PointRecord, Record
from hsmv_sim.constants import MOTIONS
from hsmv_sim.diagnostics import Doubt, Finding, InputError
from hsmv_sim.formats.stored.format_1 import findings_in
from hsmv_sim.formats.stored.in_memory import Image, Stored
from hsmv_sim.formats.stored.run_inputs import read_inputs
from hsmv_sim.formats.stored.run_layout import FORMAT, FORMAT_VERSION
from hsmv_sim.formats.stored.series_paths import series_name
from hsmv_sim.formats.stored.stored_file import has_mark, open_stored, reading
from hsmv_sim.formats.toml.run_spec import RunSpec
from hsmv_sim.parts.base.summary import Quantity
from hsmv_sim.sea.path import PathSegment
from hsmv_sim.sea.waves import ARRAYS, Waves
from hsmv_sim.vessel.vessel import Vessel

_POINT_SERIES = ("acc_x", "acc_y", "acc_z", "relative_elevation", "relative_velocity")


class StoredSeries:
    """One history, read a slice at a time in double precision."""

    def __init__(self, dataset: h5py.Dataset, path: Stored) -> None:
        self._dataset, self._path, self._length = dataset, path, len(dataset)

    @property
    def quantity(self) -> Quantity:
        """The unit and the label that are stored with it."""
        with reading(self._path):
            return Quantity(*(str(self._dataset.attrs[key]) for key in Quantity._fields))

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, index: slice, /) -> NDArray[np.float64]:
        if not self._dataset:
            raise ValueError(f"{self._path} is closed: read its series inside `with open_run(...)`")
        with reading(self._path):
            values = self._dataset[index]
            if not np.isfinite(values).all():
                raise ValueError(f"{self._dataset.name} holds values that are not finite")
        return np.asarray(values, dtype=float)


@dataclass(frozen=True, eq=False)
class StoredRun:
    """An open run file. Its series can be read only while it is open."""

    path: Stored
    record: Record
    vessel: Vessel
    spec: RunSpec
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    simulated_s: float  # from the first sample to the last
    attributes: dict[str, Any]  # those of the file's root
    series: dict[str, StoredSeries]  # by dataset path, "time" among them
    waves: Waves  # the components that the vessel kept
    slams: dict[str, dict[str, NDArray[np.float64]]]  # by place, the columns of its slams
    path_pieces: tuple[PathSegment, ...]  # of the reference path

    @property
    def additions(self) -> dict[str, str]:
        """The digest of each of the user's forces, controllers and parts, by its name."""
        return dict(json.loads(self.attributes.get("additions", "{}")))


@contextmanager
def open_run(path: Stored) -> Iterator[StoredRun]:
    """Open a stored run, or raise an `InputError` that says what the file is instead."""
    if not isinstance(path, Image):
        _check_signature(path := Path(path))
    with open_stored(path) as file:
        with reading(path):
            _check_marks(file, path)
            run = _read(file, path)
        yield run


def _check_signature(path: Path) -> None:
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name the .h5 file in it.")
        with path.open("rb") as raw:
            start = raw.read(8)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if start != b"\x89HDF\r\n\x1a\n":
        cure = "Name the .h5 file that `hsmv run` wrote."
        if path.suffix == ".toml":
            cure = f"Simulate it first, with `hsmv run {path}`."
        raise InputError(f"{path} is not a stored run: it is not an HDF5 file. {cure}")


def _check_marks(file: h5py.File, path: Stored) -> None:
    if not has_mark(file, FORMAT):
        raise InputError(
            f"{path} is an HDF5 file, but not a stored run. Name one that `hsmv run` wrote."
        )
    version = int(file.attrs["format_version"])
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {version}, and this hsmv_sim reads up to version "
            f"{FORMAT_VERSION}. Upgrade to a newer hsmv_sim."
        )
    if "outcome" not in file.attrs:
        raise InputError(
            f"{path} is incomplete: its run is still going, or was killed. "
            "Wait for the run, or remove this file and repeat it."
        )


def _read(file: h5py.File, path: Stored) -> StoredRun:
    vessel, spec = read_inputs(file["inputs"], str(path))
    series = {name: StoredSeries(dataset, path) for name, dataset in _histories(file).items()}
    samples = len(series["time"])
    if any(len(each) != samples for each in series.values()):
        raise ValueError("its series differ in length")
    interval = float(file.attrs["sample_interval_s"])
    if not interval > 0:
        raise ValueError("its sample interval is not positive")
    points = [
        PointRecord(
            point.name,
            point.role,
            point.activity,
            **{name: series.get(f"points/{point.name}/{name}") for name in _POINT_SERIES},
        )
        for point in vessel.spec.point
    ]
    record = Record(
        sample_rate_hz=1 / interval,
        wave=series.get("wave/elevation"),
        motions={name: series[f"motion/{name}"] for name in MOTIONS if f"motion/{name}" in series},
        points=points,
        length_m=vessel.length,
        category=vessel.spec.category,
        restrained=spec.restrain,
        complete=bool(file.attrs["complete"]),
        outcome=file.attrs["outcome"],
        regular=not (file.attrs.get("irregular") or any(sea.irregular for sea in spec.sea)),
        band_limited=True,
        mass_kg=vessel.mass,
        findings=_findings(file),
        doubts=[
            Doubt(text, tuple(quantities), error)
            for text, quantities, error in json.loads(file.attrs.get("doubts", "[]"))
        ],
        remarks=json.loads(file.attrs.get("remarks", "[]")),
        turning={
            name: series[key]
            for name in ("roll", "pitch")
            if (key := f"motion/acceleration/{name}") in series
        },
    )
    attributes = dict(file.attrs)
    warnings, notes = (tuple(json.loads(attributes.pop(name))) for name in ("warnings", "notes"))
    simulated = round(max(samples - 1, 0) * interval, 9)
    omega, k, heading, amplitude, phase = (file[f"wave/components/{name}"][:] for name in ARRAYS)
    waves = Waves(omega, k, np.radians(heading), amplitude, np.radians(phase), spec.depth)
    return StoredRun(
        path,
        record,
        vessel,
        spec,
        warnings,
        notes,
        simulated,
        attributes,
        series,
        waves,
        _slams(file),
        _pieces(file),
    )


def _histories(file: h5py.File) -> dict[str, h5py.Dataset]:
    """The datasets along the time axis, by path. `visititems` would take four times as long."""
    found = {}

    def gather(name: bytes, info: h5py.h5o.ObjInfo) -> None:
        if info.type == h5py.h5o.TYPE_DATASET:
            dataset = h5py.h5d.open(file.id, name)
            # Only time is unlimited.
            if dataset.get_space().get_simple_extent_dims(True) == (h5py.h5s.UNLIMITED,):
                found[series_name(name.decode())] = h5py.Dataset(dataset, readonly=True)

    h5py.h5o.visit(file.id, gather, info=True)
    return found


def _findings(file: h5py.File) -> list[Finding]:
    if file.attrs["format_version"] == 1:
        return list(findings_in(json.loads(file.attrs["warnings"]), "planing" in file))
    return [Finding(*each) for each in json.loads(file.attrs.get("findings", "[]"))]


def _pieces(file: h5py.File) -> tuple[PathSegment, ...]:
    if "path" not in file:
        return ()
    keys = ("speed_m_s", "course_deg", "start_s", "x_m", "y_m")
    speed, course, start, x, y = (file[f"path/{key}"][:] for key in keys)
    rows = zip(speed, np.radians(course), start, x, y, strict=True)
    return tuple(PathSegment(speed=u, course=c, start=t, x=a, y=b) for u, c, t, a, b in rows)


def _slams(file: h5py.File) -> dict[str, dict[str, NDArray[np.float64]]]:
    if "slams" not in file:
        return {}
    columns = {name: values[:] for name, values in file["slams"].items() if name != "slam"}
    numbers = columns.pop("place")
    return {
        place: {name: values[numbers == n] for name, values in columns.items()}
        for n, place in enumerate(json.loads(file["slams"].attrs["places"]))
    }
