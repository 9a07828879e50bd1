"""The input to an assessment: time histories of a vessel's motions and of points on board."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

import numpy as np

from hsmv_sim.diagnostics import Doubt, Finding
from hsmv_sim.parts.free_running.events import has_run_free
from hsmv_sim.vessel.schema import Activity, Category, Role


class Series(Protocol):
    """Evenly spaced samples that are read a slice at a time: a numpy array or an h5py dataset."""

    def __len__(self) -> int: ...

    def __getitem__(self, index: slice, /) -> Any: ...


@dataclass(frozen=True)
class Window:
    """A view of the samples of `whole` from `start` to `stop`."""

    whole: Series
    start: int
    stop: int

    def __len__(self) -> int:
        return self.stop - self.start

    def __getitem__(self, index: slice, /) -> Any:
        first, last, _ = index.indices(len(self))
        return self.whole[self.start + first : self.start + max(first, last)]


@dataclass(frozen=True)
class Joined:
    """A view of several series concatenated in order."""

    parts: Sequence[Series]

    def __len__(self) -> int:
        return sum(map(len, self.parts))

    def __getitem__(self, index: slice, /) -> Any:
        first, last, _ = index.indices(len(self))
        found = [np.empty(0)]
        for part in self.parts:
            if first < len(part) and last > 0:
                found.append(part[max(first, 0) : last])
            first, last = first - len(part), last - len(part)
        return np.concatenate(found)


@dataclass(frozen=True)
class Derived:
    """A series computed sample by sample from other series, when it is read."""

    function: Callable[..., Any]
    sources: Sequence[Series]

    def __len__(self) -> int:
        return len(self.sources[0])

    def __getitem__(self, index: slice, /) -> Any:
        return self.function(*(np.asarray(source[index], dtype=float) for source in self.sources))


@dataclass(frozen=True)
class PointRecord:
    """The histories at one point on board. Those that were not recorded are None.

    acc_x, acc_y, acc_z : m/s², as a body-fixed accelerometer reads them. A constant is ignored.
    relative_elevation : m, the height of the water above the point, mean included: +d on a keel
        of draught d, -F on a deck of freeboard F, and negative under a wetdeck.
    relative_velocity : m/s, the rate of `relative_elevation`.
    """

    name: str
    role: Role | None = None
    activity: Activity | None = None
    acc_x: Series | None = None
    acc_y: Series | None = None
    acc_z: Series | None = None
    relative_elevation: Series | None = None
    relative_velocity: Series | None = None


@dataclass(frozen=True)
class Record:
    """Time histories of equal length, from which the start-up transient has been removed.

    wave : m, the wave elevation at the centre of gravity.
    motions : by the names in `constants.MOTIONS`; m and degrees.
    length_m, category : select NORDFORSK's general limits.
    restrained : the motions that were locked.
    drifting : the motions that have no mean to oscillate about, and so have no statistics.
    complete : False if the record ends before it was meant to.
    outcome : "finished", "interrupted", "capsized" or "bow buried".
    regular : the sea is calm or only regular waves, so statistics have no sampling scatter.
    band_limited : nothing lies above the Nyquist frequency, as in a simulation.
    turning : the angular accelerations "roll" and "pitch", degree/s², which contribute to
        motion-induced interruptions.
    joins : the sample indices, in rising order, at which another record of the same conditions
        starts.
    mass_kg : with the length, distinguishes a scale model from a vessel that carries people.
    findings : that the simulation is unstable or out of range. With any, no criterion is judged.
    doubts : reasons why some histories may be too low, such as a saturated sensor.
    remarks : sentences that are listed among the verdict's reasons, but do not change it.
    nyquist_hz : half the original logging rate, if that rate is below the sample rate.
    gaussian : the histories come from a linear model, so events and five-minute peaks are
        calculated from the RMS instead of being counted.
    free_running : the series of a vessel that ran free, as `free_running_series` picks them.
    """

    sample_rate_hz: float
    wave: Series | None = None
    motions: Mapping[str, Series] = field(default_factory=dict)
    points: Sequence[PointRecord] = ()
    length_m: float | None = None
    category: Category | Literal["any"] | None = None
    restrained: Collection[str] = ()
    complete: bool = True
    outcome: str = "finished"
    regular: bool = False
    band_limited: bool = False
    turning: Mapping[str, Series] = field(default_factory=dict)
    joins: Sequence[int] = ()
    mass_kg: float | None = None
    findings: Sequence[Finding] = ()
    doubts: Sequence[Doubt] = ()
    remarks: Sequence[str] = ()
    nyquist_hz: float | None = None
    gaussian: bool = False
    drifting: Collection[str] = ()
    free_running: Mapping[str, Series] = field(default_factory=dict)


def free_running_series(series: Mapping[str, Series]) -> dict[str, Series]:
    """Those of a run's series in which its surf-riding, broaches and bow dives are found."""
    groups = ("free_running/", "steering/") if has_run_free(series) else ()
    return {name: own for name, own in series.items() if name.startswith(groups)}
