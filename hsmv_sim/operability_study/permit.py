"""The permit to operate: the highest speed against wave height, for the worst heading and period.

Only speeds that were studied are allowed, each up to the lower end of its limit's interval.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from hsmv_sim.assess.wording import capital, cause, joined
from hsmv_sim.formats.stored.study_file import Case, StoredStudy
from hsmv_sim.operability_study.allowed import FAILED, Envelope
from hsmv_sim.operability_study.class_rules import Particulars, design_accelerations, rule_notes
from hsmv_sim.operability_study.clearance import Clearance, between_cases, in_cases, lowest_of
from hsmv_sim.operability_study.headings import folded, goes_all_round, is_symmetric
from hsmv_sim.operability_study.limits import NOT_JUDGED
from hsmv_sim.operability_study.shares import LINEAR, SIMULATED, case_summary

Json = dict[str, Any]

SCALED = "scaled"
_MOST_STEPS = 8  # of the round heights in the table
_STEP_WITHOUT_SPEEDS = 0.1  # m
_SECTORS = {15: "following", 75: "stern quartering", 105: "beam", 165: "bow", 180: "head"}
_MOST_LISTED = 8
_PERIODS = {"tp": "peak", "tz": "zero-crossing", "t1": "mean", "te": "energy"}
_ACCELERATIONS = (
    "The accelerations are vertical, at the centre of gravity and in head seas, as the mean of the "
    "highest hundredth of the peaks. The vessel's own is that of the period with the largest RMS. "
    "They are for comparison, and do not limit the permit."
)


@dataclass(frozen=True, eq=False)
class Permit:
    """The permit of one variant of a study."""

    study: StoredStudy
    variant: int

    @cached_property
    def _cases(self) -> list[Case]:
        return [case for case in self.study.cases if case.variant == self.variant]

    @cached_property
    def _searched(self) -> dict[float, Case]:
        """The permit's own search at each speed; none in a study of an earlier format."""
        return {own.speed_kn: own for own in self.study.permits if own.variant == self.variant}

    @cached_property
    def _cleared(self) -> dict[float, Clearance]:
        """The clearance of each speed, from the slowest."""
        found = {}
        for speed in sorted(self.study.spec.speeds_kn):
            own = [in_cases(self.study, [case for case in self._cases if case.speed_kn == speed])]
            if searched := self._searched.get(speed):
                own += (
                    [Clearance(0.0, FAILED)] if searched.error else between_cases(searched.arrays)
                )
            found[speed] = lowest_of(own)
        return found

    @cached_property
    def _craft(self) -> Particulars | None:
        return Particulars.of(self.study.vessels[self.variant])

    @cached_property
    def rows(self) -> list[Json]:
        """The table. A row holds for the seas above the row before it, and up to its own."""
        return [self._row(hs) for hs in _heights([own.posted_hs for own in self._cleared.values()])]

    def _row(self, hs: float) -> Json:
        cleared = self._cleared
        allowed = [speed for speed, own in cleared.items() if hs <= own.posted_hs]
        top = max(allowed, default=None)
        if top is None:
            faster = [max(cleared, key=lambda speed: cleared[speed].hs)]
        else:
            faster = [speed for speed in cleared if speed > top]
        governing = cleared[faster[0] if faster else allowed[-1]]
        return {
            "hs_m": hs,
            "max_speed_kn": top,
            "speeds_kn": allowed,
            "barred_speeds_kn": [s for s in cleared if s < (top or 0) and s not in allowed],
            "limited": bool(faster),
            **_governing(governing),
            "acceleration": None if top is None else self._acceleration(top, hs),
        }

    def _acceleration(self, speed: float, hs: float) -> Json:
        spec = self.study.spec
        arrays = self._searched[speed].arrays if speed in self._searched else {}
        found: Json = dict.fromkeys(("simulated_g", "interval_g", "period_s", "basis"))
        if "acceleration" in arrays:
            run_hs, period, *values = arrays["acceleration"].tolist()
            value, low, high = (each * hs / run_hs for each in values)
            basis = SIMULATED if math.isclose(hs, run_hs, abs_tol=1e-7) else SCALED
            basis = LINEAR if spec.domain == "frequency" else basis
            interval = [low, high] if basis != LINEAR and math.isfinite(high - low) else None
            found = dict(zip(found, (value, interval, period, basis), strict=True))
        trim = float(arrays.get("trim_deg", 0.0))
        return found | design_accelerations(self._craft, speed, hs, trim, spec.class_service_factor)

    @cached_property
    def _symmetric(self) -> bool:
        study = self.study
        return is_symmetric(study.vessels[self.variant], study.spec) and not study.additions

    @property
    def _all_round(self) -> bool:
        headings = self.study.spec.headings_deg
        return bool(self._searched) and goes_all_round(headings, self._symmetric)

    @cached_property
    def _allowed_cases(self) -> list[Case]:
        return [case for case in self._cases if self._cleared[case.speed_kn].hs]

    @property
    def _basis(self) -> str:
        causes = {own.cause for own in self._cleared.values()}
        if self.study.version == 1 or causes <= {FAILED, NOT_JUDGED}:
            return NOT_JUDGED
        simulated = all(Envelope(self.study, own).simulated.all() for own in self._allowed_cases)
        return SIMULATED if simulated and self.study.spec.domain != "frequency" else LINEAR

    def scope(self) -> Json:
        """What the table holds for, what qualifies it, and the limit of each speed."""
        study, spec = self.study, self.study.spec
        scaled = any((row["acceleration"] or {}).get("basis") == SCALED for row in self.rows)
        scaling = " It is simulated in each speed's highest sea, and scaled to the lower ones."
        return {
            "by_speed": [
                {"speed_kn": speed, "hs_m": own.hs, **_governing(own)}
                for speed, own in self._cleared.items()
            ],
            "all_headings": self._all_round,
            "headings_deg": list(spec.headings_deg),
            "period_s": study.periods[[0, -1]].tolist(),
            "max_hs_m": spec.max_hs_m,
            "max_wind_m_s": spec.max_wind_m_s,
            "basis": self._basis,
            "covers": self._covers(),
            "caveats": list(self._caveats()),
            "rules": rule_notes(self._craft, spec.class_service_factor),
            "acceleration_text": _ACCELERATIONS.replace(" They", scaling * scaled + " They"),
        }

    def _covers(self) -> str:
        spec, periods = self.study.spec, self.study.periods
        kind = _PERIODS[self.study.period_kind]
        seas = f"{kind} periods from {periods[0]:g} to {periods[-1]:g} s"
        seas = seas if len(periods) > 1 else f"a {kind} period of {periods[0]:g} s"
        if self._all_round:
            text = f"The permit holds at every heading, for {seas}."
        else:
            text = f"The permit holds only {self._headings()}, for {seas}."
        wind = spec.max_wind_m_s
        return text + (f" The wind must not exceed {wind:g} m/s." if wind else "")

    def _headings(self) -> str:
        spec = self.study.spec
        headings = sorted(spec.headings_deg, reverse=True)
        if spec.course_deg:
            courses = joined([f"{course % 360:03.0f}°" for course in spec.course_deg])
            on = "on courses of" if len(spec.course_deg) > 1 else "on a course of"
            return f"{on} {courses}, with waves from the directions that the climate has"
        if folded(headings).min() == 180:
            return "in head seas"
        listed = joined([f"{heading:g}°" for heading in headings])
        if len(headings) > _MOST_LISTED:
            listed = (
                f"the {len(headings)} angles studied, from {headings[0]:g}° to {headings[-1]:g}°"
            )
        sides = " on either side" * self._symmetric
        return f"with the waves at {listed}{sides} (180° is head seas)"

    def _caveats(self) -> Iterator[str]:
        study, cleared, cases = self.study, self._cleared, self._allowed_cases
        if study.version == 1:
            yield "The study is of the first release, whose limits are unproven. Run it again."
        if self._basis == LINEAR and cases:
            yield "These are linear estimates, which must be simulated before anyone sails by them."
        if speeds := [s for s, own in cleared.items() if own.cause in (FAILED, NOT_JUDGED)]:
            yield f"Some seas could not be judged at {_knots(speeds)}, which is never allowed."
        if not cases:
            return
        yield from self._caveats_on_speeds()
        yield from self._caveats_on_seas()
        if speeds := [own.speed_kn for own in cases if case_summary(study, own)["not_assessed"]]:
            yield (
                f"Surf-riding, broaching and bow diving were not assessed at {_knots(speeds)}, so "
                "the permit may be too generous in seas from abaft the beam."
            )
        for speed, own in self._searched.items():
            for lost_by in own.arrays.get("lost_by", ()):
                yield (
                    f"At {speed:g} kn there is no acceleration: a run in head seas of "
                    f"{cleared[speed].posted_hs:g} m ended with {cause(str(lost_by))}. Head seas "
                    "of that height may not be safe."
                )
        yield from dict.fromkeys(str(t) for own in cases for t in own.arrays.get("omitted", ()))

    def _caveats_on_speeds(self) -> Iterator[str]:
        yield (
            f"The permit is only for {_knots(list(self._cleared))}. Any other speed, even a lower "
            "one, may bring the vessel into resonance or near to the speed of the waves."
        )
        barred: dict[float, float] = {}
        for row in self.rows:
            barred |= {speed: self._cleared[speed].posted_hs for speed in row["barred_speeds_kn"]}
        for speed, hs in sorted(barred.items()):
            seas = f"above {hs:g} m" if hs else "in any sea"
            yield (
                f"Slowing down is not always safe: {speed:g} kn is not allowed {seas}, because of "
                f"{_in_words(self._cleared[speed])}."
            )

    def _caveats_on_seas(self) -> Iterator[str]:
        periods = self.study.periods
        if not self._searched:
            yield (
                "The study is of an earlier release, which neither looked for the worst sea "
                "between its headings and periods nor kept the accelerations. Run it again."
            )
        if not self._all_round:
            yield (
                "At other headings the limit may be far lower: roll can resonate within a few "
                "degrees, near the beam."
            )
        ends = {float(periods[0]): "shorter", float(periods[-1]): "longer"}
        worst = {own.period for own in self._cleared.values() if own.hs}
        sides = [side for period, side in ends.items() if period in worst]
        if sides and len(periods) > 1 and not self.study.climate:
            yield (
                "The worst period is at the end of those studied, so "
                f"{joined(sides, 'or')} waves may be worse."
            )


def _heights(limits: Sequence[float]) -> list[float]:
    """The table's wave heights: round steps to just above the highest limit, and each limit."""
    if not (highest := max(limits)):
        return [_STEP_WITHOUT_SPEEDS]
    decade = 10.0 ** math.floor(math.log10(highest / _MOST_STEPS))
    step = next(n * decade for n in (1, 2, 5, 10) if highest <= _MOST_STEPS * n * decade + 1e-12)
    steps = step * np.arange(1, math.floor(highest / step + 1e-9) + 2)
    return sorted({*steps.round(12).tolist(), *limits} - {0.0})


def _in_words(own: Clearance) -> str:
    if own.heading_deg is None:
        return cause(own.cause)
    sector = next(name for end, name in _SECTORS.items() if folded(own.heading_deg) <= end)
    return f"{cause(own.cause)}, in {sector} seas"


def _governing(own: Clearance) -> Mapping[str, Any]:
    return {
        "governing": own.cause,
        "governing_text": capital(_in_words(own)),
        "heading_deg": own.heading_deg,
        "period_s": own.period,
    }


def _knots(speeds: Sequence[float]) -> str:
    return joined([f"{speed:g}" for speed in sorted(set(speeds))]) + " kn"
