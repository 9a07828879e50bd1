"""Operability as a percentage of the time, from limiting wave heights and a wave climate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.assess.stern_seas import EVENTS
from hsmv_sim.assess.wording import capital
from hsmv_sim.assess.wording import cause as cause_in_words
from hsmv_sim.formats.stored.study_file import Case, StoredStudy
from hsmv_sim.operability_study.allowed import FAILED, Allowed, Envelope, Seas, peak_ratio
from hsmv_sim.operability_study.headings import Between, between
from hsmv_sim.operability_study.limits import (
    NOT_JUDGED,
    STEEPEST,
    highest_sea,
    may_broach,
    steepest,
)
from hsmv_sim.operability_study.operators_limits import operators_limits
from hsmv_sim.operability_study.windows import window_summary
from hsmv_sim.sea.climate import SEASONS, Climate, relative_heading

Json = dict[str, Any]
SIMULATED, LINEAR, BEYOND = "simulated", "linear estimate", "beyond the model"
_DAYS = np.array([0, 31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])  # by month, from 1


def robustness(climate: Climate, limits: Array) -> float:
    """The operability robustness index (Gutsch et al. 2020).

    It is the mean operability as all limits grow together from zero to their full value.

    limits : (sea states,) the limiting Hs of each.
    """
    scales = (np.arange(200) + 0.5) / 200
    return float(np.mean([climate.probability @ climate.below(s * limits) for s in scales]))


def is_judged(study: StoredStudy, case: Case) -> bool:
    """Whether a speed and heading could be judged at any of its periods."""
    return bool(set(Envelope(study, case).least[1]) - {FAILED, NOT_JUDGED})


def case_summary(study: StoredStudy, case: Case) -> Json:
    """The limits at one speed and heading as JSON, without the operability in a climate."""
    envelope, length = Envelope(study, case), study.vessels[case.variant].length
    limits, governing = envelope.least
    beyond = limits > highest_sea(length, study.spec.depth_m) + 1e-6
    basis = np.select(
        [np.isin(governing, (FAILED, NOT_JUDGED)), beyond, envelope.simulated],
        [NOT_JUDGED, BEYOND, SIMULATED],
        LINEAR,
    )
    ends = [Envelope(study, case, end).least[0] for end in (-1, 1)]
    events, risky = _events(case), may_broach(case.speed_kn, case.heading_deg, length)
    return {
        "speed_kn": case.speed_kn,
        "heading_deg": case.heading_deg,
        "operability_percent": None,
        "period_s": study.periods.tolist(),
        "limiting_hs_m": limits.tolist(),
        "interval_hs_m": np.transpose(ends).tolist(),
        "governing": governing,
        "basis": basis.tolist(),
        "lowest_hs_m": envelope.lowest[0],
        "lowest_governing": envelope.lowest[1],
        "not_assessed": _not_assessed(events, limits) if risky else [],
        "stern_seas": events or None,
        "runs": int(case.arrays.get("runs", 0)),
        "error": case.error or None,
    }


def _events(case: Case) -> Json:
    """The limits of each event of stern seas by itself; none unless the vessel ran free."""
    found, arrays = {}, case.arrays
    for n, name in enumerate(arrays["events"].tolist() if "events" in arrays else ()):
        heights, causes = arrays["event_hs_m"][:, n], arrays["event_causes"][:, n]
        # No higher sea exists at a period whose steepest sea was passed, so it is not the lowest.
        limiting = np.where(causes == STEEPEST, np.nan, heights)
        at = np.nanargmin(limiting) if np.isfinite(limiting).any() else np.nanargmax(heights)
        found[name] = {
            "limiting_hs_m": [None if math.isnan(hs) else hs for hs in heights.tolist()],
            "governing": causes.tolist(),
            "lowest_hs_m": float(heights[at]),
            "lowest_governing": str(causes[at]),
        }
    return found


def _not_assessed(events: Json, limits: Array) -> list[str]:
    """The events that were not simulated at some period in which a sea is allowed."""
    unknown = {"limiting_hs_m": [None] * len(limits)}
    heights = (events.get(name, unknown)["limiting_hs_m"] for name in EVENTS)
    return [
        name
        for name, own in zip(EVENTS, heights, strict=True)
        if any(hs is None and limit > 0 for hs, limit in zip(own, limits, strict=True))
    ]


def _best(options: Sequence[Allowed]) -> Allowed:
    return reduce(lambda one, other: one.where(other.hs > one.hs, other), options)


@dataclass(frozen=True, eq=False)
class Shares:
    """The operability of one variant in the study's wave climate.

    The time is divided among trips. Without courses each heading is a trip, with its weight. With
    courses there is one trip, and a sea must allow every leg of it, each at its best speed.
    """

    study: StoredStudy
    variant: int
    seas: Seas

    @cached_property
    def cases(self) -> list[Case]:
        return [case for case in self.study.cases if case.variant == self.variant]

    @cached_property
    def _trips(self) -> list[tuple[float, list[Between]]]:
        """Each trip's weight, and for each of its legs the headings that `Seas.allowed` takes."""
        spec, direction = self.study.spec, self.seas.direction
        if spec.course_deg:
            relative = (relative_heading(direction, course) for course in spec.course_deg)
            return [(1.0, [between(spec.headings_deg, each) for each in relative])]
        weights = np.array(spec.heading_weights or np.ones(len(spec.headings_deg)))
        return [
            (weight, [Between.at(n, direction.shape)])
            for n, weight in enumerate((weights / weights.sum()).tolist())
        ]

    def _on_leg(self, headings: Between, speeds: Sequence[float], end: int) -> Allowed:
        indices = np.union1d(headings.before, headings.after)
        indices = indices if indices[0] >= 0 else np.arange(len(self.study.spec.headings_deg))
        options = []
        for speed in speeds:
            own = [case for case in self.cases if case.speed_kn == speed]
            envelopes = {n: Envelope(self.study, own[n], end) for n in indices.tolist()}
            options.append(self.seas.allowed(envelopes, headings))
        return _best(options).narrowed_by(self._by_operator)

    @cached_property
    def _by_operator(self) -> Allowed:
        return operators_limits(self.study.spec, self.seas.climate)

    def _allowed(self, speeds: Sequence[float], end: int = 0) -> list[tuple[float, Allowed]]:
        return [
            (weight, reduce(Allowed.narrowed_by, (self._on_leg(leg, speeds, end) for leg in legs)))
            for weight, legs in self._trips
        ]

    @cached_property
    def _at_best_speed(self) -> list[tuple[float, Allowed]]:
        return self._allowed(self.study.spec.speeds_kn)

    def _time(self, hs: Array) -> Array:
        """The fraction of all time that each sea state spends at or below `hs`, (sea states,)."""
        return np.asarray(self.seas.climate.probability * self.seas.climate.below(hs))

    def _percent(self, trips: Sequence[tuple[float, Allowed]]) -> float:
        return round(float(100 * sum(w * self._time(own.hs).sum() for w, own in trips)), 10)

    def of_case(self, case: Case) -> Json:
        """The operability at one speed, as if every sea came at this case's heading."""
        headings = Between.at(0, self.seas.parts.shape)
        ends = (self.seas.allowed({0: Envelope(self.study, case, e)}, headings) for e in (-1, 0, 1))
        low, middle, high = (
            self._percent([(1.0, own.narrowed_by(self._by_operator))]) for own in ends
        )
        return {"operability_percent": middle, "interval_percent": [low, high]}

    @cached_property
    def _modelled(self) -> Array:
        """The Hs up to which each sea state lies within the model's range, (sea states,)."""
        study, period = self.study, self.seas.climate.period
        known, depth = np.isfinite(period), study.spec.depth_m
        tops = np.full(len(period), highest_sea(study.vessels[self.variant].length, depth))
        tops[known] = np.minimum(tops[known], steepest(period[known] * peak_ratio(study), depth))
        return tops + 1e-6

    def _by_basis(self) -> dict[str, float]:
        found = dict.fromkeys((SIMULATED, LINEAR, BEYOND), 0.0)
        for weight, own in self._at_best_speed:
            within = weight * self._time(np.minimum(own.hs, self._modelled))
            found[SIMULATED] += within[own.simulated].sum()
            found[LINEAR] += within[~own.simulated].sum()
            found[BEYOND] += (weight * self._time(own.hs) - within).sum()
        total = sum(found.values()) or 1.0
        return {name: round(float(100 * share / total), 10) for name, share in found.items()}

    @property
    def unproven_percent(self) -> float:
        """The percentage of all time that is operable only by an unconfirmed linear estimate."""
        trips = self._at_best_speed
        proven = [(w, own._replace(hs=np.minimum(own.hs, own.proven))) for w, own in trips]
        return self._percent(trips) - self._percent(proven)

    def _days_lost(self, days: float) -> list[Json]:
        lost: dict[str, float] = {}
        for weight, own in self._at_best_speed:
            missed = weight * (self.seas.climate.probability - self._time(own.hs))
            for name in set(own.cause[missed > 0]):
                lost[name] = lost.get(name, 0.0) + days * float(missed[own.cause == name].sum())
        return [
            {"criterion": name, "text": capital(cause_in_words(name)), "days_a_year": each}
            for name, each in sorted(lost.items(), key=lambda pair: (-pair[1], pair[0]))
            if each > 1e-6
        ]

    def speeds_limited_by(self, cause: str) -> list[float]:
        """The speeds, in knots, at which `cause` makes some sea of the climate inoperable."""
        time = self.seas.climate.probability
        return [
            speed
            for speed in self.study.spec.speeds_kn
            if any(
                weight * (time - self._time(own.hs))[own.cause == cause].sum() > 1e-9
                for weight, own in self._allowed([speed])
            )
        ]

    def windows(self) -> Json | None:
        """The weather windows and the waits for them; None unless the study asks and has dates."""
        spec, climate = self.study.spec, self.seas.climate
        if spec.window_h is None or not len(climate.time):
            return None
        trips = [(weight, climate.below(own.hs) > 0) for weight, own in self._at_best_speed]
        return window_summary(climate.time, trips, spec.window_h, spec.months)

    def summary(self) -> Json:
        """The operability at the best speed for each sea, split by speed, season and cause."""
        spec, climate, trips = self.study.spec, self.seas.climate, self._at_best_speed
        working = np.sum([weight * self._time(own.hs) for weight, own in trips], axis=0)

        def during(months: Sequence[int]) -> float | None:
            chosen = np.isin(climate.month, months)
            time = climate.probability[chosen].sum()
            return float(100 * working[chosen].sum() / time) if time else None

        dated = bool(climate.month.any())
        days = float(_DAYS[np.unique(climate.month).astype(int)].sum() if dated else _DAYS.sum())
        legs = self._trips[0][1] if spec.course_deg else []
        return {
            "operability_percent": self._percent(trips),
            "interval_percent": [self._percent(self._allowed(spec.speeds_kn, e)) for e in (-1, 1)],
            "by_basis": self._by_basis(),
            "by_speed": [
                {"speed_kn": speed, "operability_percent": self._percent(self._allowed([speed]))}
                for speed in spec.speeds_kn
            ],
            "by_course": [
                {
                    "course_deg": course,
                    "operability_percent": self._percent(
                        [(1, self._on_leg(leg, spec.speeds_kn, 0))]
                    ),
                }
                for course, leg in zip(spec.course_deg, legs, strict=True)
            ],
            "by_season": {name: during(own) for name, own in SEASONS.items()} if dated else None,
            "by_month": [during([month]) for month in range(1, 13)] if dated else None,
            "windows": self.windows(),
            "days_covered": days,
            "days_lost": self._days_lost(days),
            "robustness_index": sum(w * robustness(climate, own.hs) for w, own in trips),
        }


def withheld() -> Json:
    """The keys of `Shares.summary` with no values, for a study in which nothing can be judged."""
    empty: Json = {key: [] for key in ("by_speed", "by_course", "days_lost")}
    figures = ("operability_percent", "interval_percent", "by_basis", "by_season", "by_month")
    return empty | dict.fromkeys((*figures, "windows", "days_covered", "robustness_index"))
