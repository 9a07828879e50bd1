"""A run written to HDF5 as it is simulated, and given its name only when it is whole."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Self, get_args

import h5py
import numpy as np
from numpy.typing import ArrayLike

from hsmv_sim import __version__
from hsmv_sim.diagnostics import ComputationError
from hsmv_sim.formats.stored.in_memory import InMemory, Stored
from hsmv_sim.formats.stored.run_inputs import write_inputs
from hsmv_sim.formats.stored.run_layout import (
    FORMAT,
    FORMAT_VERSION,
    Added,
    Outcome,
    describe,
    write_columns,
)
from hsmv_sim.formats.stored.scratch import signals_held
from hsmv_sim.formats.stored.series_paths import stored_path
from hsmv_sim.formats.stored.store import Place, claim
from hsmv_sim.formats.toml.run_spec import RunSpec
from hsmv_sim.sea.waves import Waves
from hsmv_sim.vessel.vessel import Vessel

CHUNK = 16384  # samples of each series that are gathered and written at once


class RunWriter:
    """Stores a run a block at a time, in constant memory. Use it as a context manager.

    Nothing appears at its place before `finish`, and leaving the block without that leaves no
    file at all. A write that fails raises `ComputationError`.
    """

    def __init__(
        self,
        place: Place | InMemory | Path,
        vessel: Vessel,
        spec: RunSpec,
        waves: Waves,
        sample_interval_s: float,
        added: Added | None = None,
    ) -> None:
        self.samples = 0  # appended so far
        self._place = place if isinstance(place, Place | InMemory) else claim(place, "run")
        self._inputs = vessel, spec, waves
        self._added = added or Added({}, {})
        self._interval = float(sample_interval_s)
        self._expected = spec.duration_s / self._interval + 2  # samples
        self._chunk = int(np.clip(self._expected, 256, CHUNK))
        self._series: dict[str, h5py.Dataset] = {}
        self._buffer = np.empty((0, self._chunk), np.float32)
        self._stored: Stored | None = None
        self._scratch: Any = None  # the kind that its place makes
        self._file: h5py.File = None

    def __enter__(self) -> Self:
        try:
            with signals_held():
                self._open()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        with signals_held():
            try:
                if self._file:
                    self._file.close()
            finally:
                if self._scratch is not None:
                    self._scratch.discard()

    def append(self, block: Mapping[str, ArrayLike]) -> None:
        """Add the next samples of every series, keyed by dataset path; in m, s and degrees."""
        names = list(self._series or block)
        if block.keys() != set(names) or len({np.shape(row) for row in block.values()}) != 1:
            raise ValueError("every block must hold the same series, all of one length")
        with np.errstate(over="ignore"):
            values = np.array([block[name] for name in names], dtype=np.float32)
        if not np.isfinite(values).all():
            sample, row = np.argwhere(~np.isfinite(values.T))[0]
            raise ComputationError(
                f"The run diverged: {names[row]} is not finite at "
                f"{(self.samples + sample) * self._interval:.6g} s. Try a shorter time_step_s."
            )
        with signals_held():
            if not self._series:
                if isinstance(self._place, InMemory):
                    self._place.check_room(self._expected * (8 + 4 * len(names)))
                self._series = {name: self._create(name, np.float32, self._time) for name in names}
                self._buffer = np.zeros((len(names), self._chunk), np.float32)
            while values.size:
                filled = self.samples % self._chunk
                count = min(values.shape[1], self._chunk - filled)
                self._buffer[:, filled : filled + count] = values[:, :count]
                self.samples, values = self.samples + count, values[:, count:]
                if filled + count == self._chunk:
                    self._write_chunk()

    def add_group(self, name: str) -> h5py.Group:
        """Make a group for the caller to fill."""
        return self._file.create_group(name)

    def add_slams(self, places: Iterable[str], columns: Mapping[str, ArrayLike]) -> None:
        """Store the list of slams, whose column "place" counts in `places`."""
        group = self._file.create_group("slams")
        group.attrs["places"] = json.dumps(list(places))
        write_columns(group, "slam", **columns)

    def finish(
        self,
        outcome: Outcome,
        path: Mapping[str, ArrayLike],
        warnings: Iterable[str] = (),
        notes: Iterable[str] = (),
        attributes: Mapping[str, float | str] | None = None,
    ) -> Stored:
        """Close the file and return its path, or its image in memory. A second call repeats that.

        `path` holds the pieces of the reference path. An interrupted run never replaces a file.
        """
        if outcome not in get_args(Outcome):
            raise ValueError(f"unknown outcome {outcome!r}")
        if self._stored is not None:
            return self._stored
        with signals_held():
            if self.samples % self._chunk:
                self._write_chunk()
            if path:
                write_columns(self._file.create_group("path"), "piece", **path)
            for name, value in (attributes or {}).items():
                self._file.attrs[name] = int(value) if isinstance(value, bool | np.bool_) else value
            self._file.attrs["warnings"] = json.dumps(list(warnings))
            self._file.attrs["notes"] = json.dumps(list(notes))
            self._file.attrs.update(outcome=outcome, complete=int(outcome != "interrupted"))
            complete = outcome != "interrupted"
            self._stored = self._place.store(self._file, self._scratch, complete=complete)
        return self._stored

    def _open(self) -> None:
        self._scratch = self._place.scratch()
        vessel, spec, waves = self._inputs
        self._file = h5py.File(self._scratch, "w", rdcc_nbytes=0)
        self._file.attrs.update(
            format=FORMAT,
            format_version=FORMAT_VERSION,
            complete=0,
            package_version=__version__,
            sample_interval_s=self._interval,
            additions=json.dumps(self._added.digests),
        )
        self._time = self._create("time", np.float64, None)
        write_inputs(self._file.create_group("inputs"), vessel, spec)
        write_columns(
            self._file.create_group("wave/components"),
            "component",
            omega=waves.omega,
            wavenumber=waves.wavenumber,
            heading=np.degrees(waves.heading),
            amplitude=waves.amplitude,
            phase=np.degrees(waves.phase),
        )
        self._file.flush()
        self._raise_failure()

    def _create(self, name: str, dtype: type, scale: h5py.Dataset | None) -> h5py.Dataset:
        dataset = self._file.create_dataset(
            stored_path(name), (0,), dtype, maxshape=(None,), chunks=(self._chunk,)
        )
        describe(dataset, scale, self._added.quantities.get(name))
        return dataset

    def _write_chunk(self) -> None:
        """Store the chunk that holds the latest sample."""
        start = (self.samples - 1) // self._chunk * self._chunk
        time = np.arange(start, start + self._chunk) * self._interval
        datasets = (self._time, *self._series.values())
        for dataset, values in zip(datasets, (time, *self._buffer), strict=True):
            dataset.id.set_extent((self.samples,))
            dataset.id.write_direct_chunk((start,), values)
        self._raise_failure()

    def _raise_failure(self) -> None:
        if isinstance(self._place, Place) and self._scratch.error is not None:
            raise self._place.failure(self._scratch.error)
