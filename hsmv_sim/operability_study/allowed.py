"""Interpolation of a study's limiting wave heights to the period and heading of any sea state."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.assess.criterion import CAPSIZE
from hsmv_sim.assess.stern_seas import EVENTS
from hsmv_sim.constants import BOW_BURIED
from hsmv_sim.formats.stored.study_file import Case, StoredStudy
from hsmv_sim.operability_study.headings import Between
from hsmv_sim.operability_study.limits import STEEPEST, UNSTABLE, steepest
from hsmv_sim.operability_study.periods import nearest_of
from hsmv_sim.operability_study.trials import OFF_COURSE, RANGE
from hsmv_sim.sea.climate import LEAST_HS, Climate
from hsmv_sim.sea.spectra import peak_over

FAILED = "failed"
_MISHAPS = (CAPSIZE, BOW_BURIED, OFF_COURSE, *EVENTS)
_STEPS = 8  # subdivisions between two of the study's periods, for judging steep seas
_NONE = 1e-12  # stands for a limit of 0 in a logarithm
_REACH = 1.25  # in format 1, a limit within this factor of a simulated Hs counts as simulated


def peak_ratio(study: StoredStudy) -> float:
    """The ratio of the peak period Tp to the kind of period that the study uses."""
    return peak_over(study.period_kind, study.spec.peak_enhancement)


@dataclass(frozen=True, eq=False)
class Envelope:
    """The limiting Hs against wave period, at one speed and heading.

    end : -1 or 1 for the lower or upper end of the limits' confidence intervals; 0 for the limits
        themselves.
    """

    study: StoredStudy
    case: Case
    end: int = 0

    @cached_property
    def _columns(self) -> tuple[list[str], Array]:
        arrays = self.case.arrays
        if self.case.error or arrays["unstable"]:
            return [FAILED if self.case.error else UNSTABLE], np.zeros((len(self.study.periods), 1))
        names, table = arrays["criteria"].tolist(), arrays["limiting_hs_m"]
        scatter = np.outer(arrays["spread"], ~np.isin(names, (RANGE, STEEPEST)))
        return names, table * np.exp(self.end * scatter)

    @property
    def least(self) -> tuple[Array, list[str]]:
        """The lowest limiting Hs at each period, and the criterion that governs it."""
        names, table = self._columns
        return table.min(axis=1), [names[n] for n in table.argmin(axis=1)]

    @cached_property
    def by_criterion(self) -> tuple[np.ndarray, Array]:
        """The criteria's names and log limiting Hs (periods, names), ignoring wave steepness."""
        names, table = self._columns
        kept = np.array(names) != STEEPEST
        return np.array(names, dtype=object)[kept], np.log(np.maximum(table[:, kept], _NONE))

    @cached_property
    def simulated(self) -> np.ndarray:
        """Whether the limit at each period was found by simulation, (periods,)."""
        arrays, limits = self.case.arrays, self.least[0]
        low, high = arrays.get("simulated_hs_m", np.full((len(limits), 2), np.nan)).T
        if self.study.version == 1:
            return np.asarray((limits > low / _REACH) & (limits < high * _REACH))
        return np.asarray(np.isfinite(high))

    @cached_property
    def linear_up_to(self) -> Array:
        """The Hs up to which the linear model is trusted without simulation, (periods,)."""
        return self.case.arrays.get("linear_up_to_m", np.zeros(len(self.study.periods)))

    @cached_property
    def curve(self) -> tuple[Array, Array, np.ndarray]:
        """A fine grid of periods, with the log limiting Hs and the governing criterion at each.

        A sea too steep to exist may have had its period rounded or misread. It must pass at its own
        period, and at every longer one up to that at which it could exist.
        """
        periods, (names, logs) = self.study.periods, self.by_criterion
        places = np.arange(_STEPS * (len(periods) - 1) + 1) / _STEPS
        fine_periods, log_hs = (
            np.interp(places, np.arange(len(periods)), v) for v in (periods, logs.min(1))
        )
        causes = names[logs.argmin(axis=1)][nearest_of(periods, fine_periods)]
        if STEEPEST not in self._columns[0]:
            return fine_periods, log_hs, causes
        steep = np.log(steepest(fine_periods * peak_ratio(self.study), self.study.spec.depth_m))
        barred = np.append(
            np.maximum(log_hs, steep), steep[-1]
        )  # from the longest on, none is known
        onward = np.minimum.accumulate(barred[::-1])[::-1]
        at = np.flatnonzero(barred == onward)
        first = at[np.searchsorted(at, np.arange(len(fine_periods)))]
        later = np.append(causes, STEEPEST)[first]
        return (
            fine_periods,
            np.minimum(log_hs, onward[:-1]),
            np.where(log_hs <= onward[:-1], causes, later),
        )

    @property
    def lowest(self) -> tuple[float, str]:
        """The lowest limiting Hs over all periods, and the criterion that governs it."""
        _, logs, causes = self.curve
        return float(_heights(logs.min())), causes[logs.argmin()]


def _heights(logs: Array) -> Array:
    return np.asarray(np.exp(logs).round(9))


class Allowed(NamedTuple):
    """The operable limit for each sea state of a climate.

    hs : the total significant wave height up to which such a sea is operable.
    cause : the criterion that governs.
    simulated : whether the limit was found by simulation.
    proven : the height up to which the limit was simulated, or needs no simulation.
    """

    hs: Array
    cause: np.ndarray
    simulated: np.ndarray
    proven: Array

    def where(self, chosen: np.ndarray, other: "Allowed") -> "Allowed":
        """These limits, replaced by those of `other` for the sea states in the mask `chosen`."""
        return Allowed(*(np.where(chosen, b, a) for a, b in zip(self, other, strict=True)))

    def narrowed_by(self, other: "Allowed") -> "Allowed":
        """The lower of two limits, which counts as simulated only as far as both do."""
        return self.where(other.hs < self.hs, other)._replace(
            simulated=self.simulated & other.simulated, proven=np.minimum(self.proven, other.proven)
        )

    def towards(self, other: "Allowed", share: Array, close: np.ndarray) -> "Allowed":
        """Interpolate the limits a fraction `share` of the way to the heading of `other`.

        The utilisation is interpolated. The lower limit holds all the way if the headings are
        `close`, if it is 0, or if a capsize or an event of stern seas governs it.
        """
        lower = self.narrowed_by(other)
        smooth = ~close & (self.hs != other.hs) & (lower.hs > 0) & ~np.isin(lower.cause, _MISHAPS)
        utilisation = (1 - share[smooth]) / self.hs[smooth] + share[smooth] / other.hs[smooth]
        lower.hs[smooth] = (1 / utilisation).round(9)
        return lower


@dataclass(frozen=True, eq=False)
class Seas:
    """A climate split into wave systems. Arrays are (sea states, 2), as `Climate.wave_systems`."""

    climate: Climate
    parts: Array
    period: Array
    direction: Array

    @classmethod
    def of(cls, study: StoredStudy, climate: Climate) -> "Seas":
        return cls(climate, *climate.wave_systems(peak_ratio(study)))

    def allowed(self, envelopes: Mapping[int, Envelope], headings: Between) -> Allowed:
        """The limit for each sea state at one speed. `envelopes` are keyed by heading index.

        A sea whose heading or period is not known is judged at the worst, and a calm at the best.
        """
        first = self._between(envelopes, headings, 0)
        if not (both := np.flatnonzero(self.parts[:, 1] > 0)).size:
            return first
        second = self._between(envelopes, headings, 1)
        found = first.narrowed_by(second)
        with np.errstate(divide="ignore"):
            found.proven[both] = 1 / np.hypot(1 / first.proven[both], 1 / second.proven[both])
        hs, cause = self._together(envelopes, headings, both)
        lower = hs < found.hs[both]
        found.hs[both[lower]], found.cause[both[lower]] = hs[lower], cause[lower]
        return found

    def _between(
        self, envelopes: Mapping[int, Envelope], headings: Between, system: int
    ) -> Allowed:
        """The limits for one wave system, interpolated between the headings on either side."""
        before, after, share, close = (each[:, system] for each in headings)
        found = self._alone(envelopes, before, system)
        return (
            found.towards(self._alone(envelopes, after, system), share, close)
            if share.any()
            else found
        )

    def _alone(
        self, envelopes: Mapping[int, Envelope], headings: np.ndarray, system: int
    ) -> Allowed:
        """The total height at which one system by itself reaches its limit."""
        count, parts = len(headings), self.parts[:, system]
        hs, proven = np.full(count, np.inf), np.full(count, np.inf)
        cause, simulated = np.full(count, "", dtype=object), np.ones(count, bool)
        for number, envelope in envelopes.items():
            states = np.flatnonzero(((headings == number) | (headings < 0)) & (parts > 0))
            fine_periods, logs, causes = envelope.curve
            calm = self.climate.hs_high[states] < LEAST_HS
            unknown = np.where(calm, fine_periods[logs.argmax()], fine_periods[logs.argmin()])
            period = np.where(
                np.isnan(self.period[states, system]), unknown, self.period[states, system]
            )
            limit = _heights(np.interp(period, fine_periods, logs)) / parts[states]
            node = nearest_of(envelope.study.periods, period)
            trusted_hs = np.where(envelope.simulated, np.inf, envelope.linear_up_to)[node]
            simulated[states] &= envelope.simulated[node]
            proven[states] = np.minimum(proven[states], trusted_hs / parts[states])
            lower = limit < hs[states]
            hs[states[lower]] = limit[lower]
            cause[states[lower]] = causes[nearest_of(fine_periods, period[lower])]
        return Allowed(hs, cause, simulated, proven)

    def _together(
        self, envelopes: Mapping[int, Envelope], headings: Between, states: np.ndarray
    ) -> tuple[Array, np.ndarray]:
        """The limit for wind sea and swell combined, whose utilisations add in squares.

        Between two headings, each system's utilisation is found by the rule of `Allowed.towards`.
        """
        names = list(dict.fromkeys(n for each in envelopes.values() for n in each.by_criterion[0]))
        before, after, share, close = (each[states] for each in headings)
        first, second = (
            self._utilisation(envelopes, names, side, states) for side in (before, after)
        )
        abrupt = close[..., None] | np.isin(names, _MISHAPS)
        smooth = first + share[..., None] * (second - first)
        squares = (np.where(abrupt, np.maximum(first, second), smooth) ** 2).sum(axis=1)
        causes = np.array(names, dtype=object)[squares.argmax(axis=1)]
        return _heights(-0.5 * np.log(squares.max(axis=1))), causes

    def _utilisation(
        self,
        envelopes: Mapping[int, Envelope],
        names: list[str],
        headings: np.ndarray,
        states: np.ndarray,
    ) -> Array:
        """Each system's use of each criterion for a total Hs of 1 m, (states, 2, names)."""
        parts, found = self.parts[states], np.zeros((*headings.shape, len(names)))
        for number, envelope in envelopes.items():
            present = (headings == number) & (parts > 0)
            period, (own, table) = self.period[states][present], envelope.by_criterion
            for name, logs in zip(own, table.T, strict=True):
                limit = np.exp(np.interp(period, envelope.study.periods, logs))
                found[present, names.index(name)] = parts[present] / limit
        return found
