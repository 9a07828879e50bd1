"""The linear model at one speed and heading, judged by the same code as a simulation."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array, Complex
from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.judge import verdicts
from hsmv_sim.assess.record import PointRecord, Record, Series, free_running_series
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.stern_seas import stern_sea_criteria
from hsmv_sim.cache import Arrays, memory_cache
from hsmv_sim.constants import MOTIONS
from hsmv_sim.diagnostics import Doubt, quiet
from hsmv_sim.dynamics.points import QUANTITIES, point_histories
from hsmv_sim.execution.study_inputs import StudyInputs
from hsmv_sim.parts.free_running.events import has_run_free
from hsmv_sim.sea.channels import BLOCK, Channels, elevation_transfer
from hsmv_sim.sea.path import PathSegment
from hsmv_sim.sea.waves import Waves
from hsmv_sim.vessel.polygons import edges_below
from hsmv_sim.vessel.vessel import Vessel

HIGHEST = 40.0  # m; a limit above it is no limit
_RECORD = 900.0  # the length of a linear record in units of sqrt(L / g), and its least in seconds
LONGEST_S = 36_000.0  # the most that a record is lengthened to for a statistic that needs it
LINEAR_ANGLE_DEG = 20.0  # the largest roll or pitch for which linear hull forces hold
_REACH = 4.0  # a motion seldom exceeds this multiple of its RMS
_GM_SWING = 0.5  # waves that change GM by more than this fraction may cause parametric roll


def record_of(
    series: Mapping[str, Series], inputs: StudyInputs, rate: float, **keys: Any
) -> Record:
    """Build the `Record` that criteria judge, from series that are named as in a run file."""
    vessel = inputs.vessel
    points = [
        PointRecord(
            p.name, p.role, p.activity, **{q: series[f"points/{p.name}/{q}"] for q in QUANTITIES}
        )
        for p in vessel.spec.point
    ]
    return Record(
        rate,
        series["wave/elevation"],
        {name: series[f"motion/{name}"] for name in MOTIONS},
        points,
        vessel.length,
        vessel.spec.category or ("any" if inputs.any_category else None),
        inputs.restrain,
        band_limited=True,
        mass_kg=vessel.mass,
        turning={name: series[f"motion/acceleration/{name}"] for name in ("roll", "pitch")},
        free_running=free_running_series(series),
        drifting={"surge", "sway"} - set(inputs.restrain) if has_run_free(series) else (),
        **keys,
    )


def named(criteria: Iterable[Criterion]) -> dict[str, Criterion]:
    """Key criteria by their labels, adding primes to tell equal labels apart."""
    found: dict[str, Criterion] = {}
    for criterion in criteria:
        name = criterion.label
        while name in found:
            name += "'"
        found[name] = criterion
    return found


@dataclass(frozen=True, eq=False)
class History:
    """The series of one run, named as in a run file, from time zero."""

    inputs: StudyInputs
    series: Mapping[str, Array]
    rate: float

    def start(self, name: str, duration: float) -> Array:
        """The first `duration` seconds of one series."""
        return self.series[name][: math.floor(duration * self.rate + 1e-6) + 1]

    def criteria(self, judging: JudgingSpec, duration: float) -> dict[str, Criterion]:
        """Judge the criteria, except the `events`, on the first `duration` seconds."""
        series = {name: self.start(name, duration) for name in self.series}
        record = replace(record_of(series, self.inputs, self.rate), free_running={})
        return named(verdicts(record, judging))

    def events(self) -> dict[str, Criterion]:
        """Judge the surf-riding, broaches and bow dives of the whole run; none if it was held."""
        record = record_of(self.series, self.inputs, self.rate)
        return named(stern_sea_criteria(record, self.inputs.judging))


def _long_enough(
    judged: Callable[[float], dict[str, Criterion]], duration: float
) -> dict[str, Criterion]:
    """Call `judged` on a record of `duration`, lengthened until its criteria have enough data."""
    while True:
        criteria = judged(duration)
        needed = max((each.needs_s or 0.0 for each in criteria.values()), default=0.0)
        if not needed or duration >= LONGEST_S:
            return criteria
        duration = min(1.5 * max(needed, duration), LONGEST_S)


def limiting_height(criterion: Criterion, hs: float) -> float:
    """The Hs at which a linear response, judged in a sea of height `hs`, reaches its limit."""
    used = criterion.utilisation
    return min(hs / used, HIGHEST) if used else HIGHEST


def _gm_slopes(vessel: Vessel) -> Array:
    """The change of GM for each metre that the water rises at one strip, (strips,)."""
    lines, step = vessel.lines, (vessel.rest.draught - vessel.hydrostatics.bottom) / 4

    def inertia(strip: int, rise: float) -> float:
        """The second moment of a strip's waterline about the centre plane, by Green's theorem."""
        total, ahead = 0.0, lines.x[strip] - lines.midship_x
        for loop in (loop for hull in lines.hulls for loop in hull.sections[strip]):
            outline = vessel.rest.upright(loop, ahead) - (0.0, rise)
            following = np.roll(outline, -1, axis=0)
            wet = np.minimum(outline[:, 1], following[:, 1]) < 0
            start, end = edges_below(outline[wet], following[wet])
            total += float(np.sum(end[:, 0] ** 3 - start[:, 0] ** 3)) / 3
        return total

    gains = [inertia(strip, step) - inertia(strip, -step) for strip in range(len(lines.x))]
    return np.asarray(lines.dx * gains / (2 * step * vessel.buoyancy.volume))


class _Lazy:
    """A time series that is synthesised only when it is first read."""

    def __init__(self, samples: int, make: Callable[[], Array]) -> None:
        self._samples, self._make = samples, make

    def __len__(self) -> int:
        return self._samples

    @cached_property
    def _values(self) -> Array:
        return self._make()

    def __getitem__(self, index: slice, /) -> Array:
        return self._values[index]


@dataclass(frozen=True, eq=False)
class LinearSea:
    """The linear response at one speed and heading, in any sea state of the study.

    arrays : the RAOs "motions" (waves, 6) and the added "resistance" (waves,) for the study's wave
        components, and the "rotation" and "cog_height" of the running attitude.
    """

    inputs: StudyInputs
    speed: float
    heading_deg: float
    arrays: Arrays

    @cached_property
    def unit(self) -> Waves:
        return self.inputs.basis.unit(self.heading_deg, self.inputs.depth)

    @cached_property
    def omega_e(self) -> Array:
        """The encounter frequency of each wave component in rad/s; negative if it is overtaken."""
        return PathSegment(self.speed).encounter(self.unit)

    @cached_property
    def signals(self) -> dict[str, tuple[float, Complex]]:
        """The mean and the transfer function (waves,) of each series, keyed by its name."""
        vessel, rotation, s = (
            self.inputs.vessel,
            self.arrays["rotation"],
            1j * self.omega_e[:, None],
        )
        arms = (np.array([point.at_m for point in vessel.spec.point]) - vessel.cog) @ rotation.T
        motions, water = self.arrays["motions"], elevation_transfer(self.unit, *arms.T[:2])
        transfers = (
            np.hstack([motions, s * motions, s * s * motions]),
            np.hstack([water, s * water]),
        )
        stacked = (np.vstack([each.real, each.imag, 0 * each[:1].real]) for each in transfers)
        height, to_vessel = float(self.arrays["cog_height"]), np.ascontiguousarray(rotation.T)
        found = point_histories(next(stacked), next(stacked), arms, height, to_vessel, False)
        real, imaginary = np.split(found[..., :-1] - found[..., -1:], 2, axis=-1)
        signals: dict[str, tuple[float, Any]] = {"wave/elevation": (0.0, water[:, 0])}
        for n, name in enumerate(MOTIONS):
            own = motions[:, n] * (1.0 if n < 3 else 180 / np.pi)
            signals[f"motion/{name}"] = 0.0, own
            signals[f"motion/acceleration/{name}"] = 0.0, -(self.omega_e**2) * own
        for p, point in enumerate(vessel.spec.point):
            for q, name in enumerate(QUANTITIES):
                own = real[p, q] + 1j * imaginary[p, q]
                signals[f"points/{point.name}/{name}"] = found[p, q, -1], own
        return signals

    def _rate(self, amplitudes: Array) -> float:
        """A sampling rate, in Hz, for 99.9 % of the variance of waves and accelerations."""
        order, top = np.argsort(np.abs(self.omega_e)), 1e-3
        for name, (_, transfer) in self.signals.items():
            if name.endswith(("acc_z", "wave/elevation")):
                total = np.cumsum(np.abs(amplitudes * transfer)[order] ** 2)
                top = max(top, abs(self.omega_e[order[np.searchsorted(total, 0.999 * total[-1])]]))
        return max(2.5 * top / (2 * np.pi), 2.0)

    def expected(self, hs: float, tp: float, doubts: Sequence[Doubt] = ()) -> dict[str, Criterion]:
        """Judge the criteria in a sea state, on histories with exactly the expected spectra."""
        return _long_enough(partial(self._expected, hs, tp, doubts), self.duration)

    @property
    def duration(self) -> float:
        """The length of the histories of `expected`, in s, unless a statistic needs more."""
        return _RECORD * math.sqrt(max(self.inputs.vessel.length / 9.81, 1))

    def _expected(
        self, hs: float, tp: float, doubts: Sequence[Doubt], duration: float
    ) -> dict[str, Criterion]:
        from scipy.fft import irfft, next_fast_len

        amplitudes = self.inputs.basis.amplitudes(hs, tp)
        rate = self._rate(amplitudes)
        samples = 2 * next_fast_len(math.ceil(rate * duration / 2), True)
        lines = np.maximum(np.round(np.abs(self.omega_e) * samples / (2 * np.pi * rate)), 1).astype(
            int
        )
        kept = lines < samples // 2
        waves = (amplitudes * np.exp(1j * self.inputs.basis.phases(0)))[kept]

        def history(mean: float, transfer: Complex) -> Array:
            own = waves * transfer[kept]
            own = np.where(self.omega_e[kept] < 0, own.conj(), own)
            real, imaginary, power = (
                np.bincount(lines[kept], part, samples // 2 + 1)
                for part in (own.real, own.imag, abs(own) ** 2)
            )
            spectrum = np.sqrt(power) * np.exp(1j * np.arctan2(imaginary, real))
            return np.asarray(mean + irfft(spectrum * (samples / 2)))

        series = {
            name: _Lazy(samples, partial(history, *own)) for name, own in self.signals.items()
        }
        with quiet():
            record = record_of(series, self.inputs, rate, gaussian=True, doubts=doubts)
            return named(verdicts(record, self.inputs.judging))

    def realised(self, waves: Waves, duration: float) -> History:
        """The linear response to the same wave components and phases as a simulation's."""
        rate = self._rate(waves.amplitude)
        means, transfers = zip(*self.signals.values(), strict=True)
        channels = Channels(waves, np.transpose(transfers), PathSegment(self.speed), 1 / rate)
        samples = math.floor(duration * rate) + 1
        blocks = [channels.block(start / rate) for start in range(0, samples, BLOCK)]
        values = np.ascontiguousarray((np.vstack(blocks)[:samples] + means).T)
        return History(self.inputs, dict(zip(self.signals, values, strict=True)), rate)

    def screen(self, tp: float) -> tuple[dict[str, float], dict[str, Criterion]]:
        """The limiting Hs of each criterion that can be judged, and the results of all criteria."""
        hs = self.inputs.vessel.length / 40
        for _ in range(4):  # a probability is of use only near its limit
            criteria = self.expected(hs, tp)
            found = {
                name: limiting_height(c, hs) for name, c in criteria.items() if c.passed is not None
            }
            least = min(found.values(), default=hs)
            if 0.3 < least / hs < 3 or hs == HIGHEST:
                break
            hs = max(least, hs / 10)
        return found, criteria

    def small_up_to(self, tp: float) -> float:
        """The Hs up to which the bow stays immersed, GM varies little and the roll is small."""
        vessel, motions = self.inputs.vessel, self.arrays["motions"]
        ahead = vessel.lines.x - vessel.cog[0]
        water = elevation_transfer(self.unit, ahead, np.zeros_like(ahead))
        relative = water - motions[:, [2]] + ahead * motions[:, [4]]
        slopes = memory_cache("limits", ("gm", self.inputs.vessel_key), partial(_gm_slopes, vessel))
        gm = relative @ slopes * ("roll" not in self.inputs.restrain)
        responses = np.column_stack([relative[:, ahead.argmax()], gm, motions[:, 3]])
        rms = np.sqrt(self.inputs.basis.amplitudes(1.0, tp) ** 2 / 2 @ np.abs(responses) ** 2)
        room = (
            vessel.rest.draught - vessel.hydrostatics.bottom,
            _GM_SWING * abs(vessel.metacentric_heights[0]),
            math.radians(LINEAR_ANGLE_DEG),
        )
        return float(np.min(room / np.maximum(_REACH * rms, 1e-9)))

    def added_resistance(self, hs: float, tp: float) -> float:
        """The mean added resistance in a sea state, in N."""
        return float(self.inputs.basis.amplitudes(hs, tp) ** 2 @ self.arrays["resistance"])
