"""The forecast of the ride at one speed in given seas, on which the master bases a choice.

The linear model interpolates between headings, periods and heights. Where that model is not enough,
it is corrected by short simulations (trials) at the two nearest heights of a fixed series. The
vessel runs free in them wherever it would in a run.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.stern_seas import BROACHING, SURF_RIDING
from hsmv_sim.assess.verdict import verdict_of
from hsmv_sim.assess.wording import capital, named
from hsmv_sim.cache import memory_cache
from hsmv_sim.calm_water.air import Wind
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import collect
from hsmv_sim.dynamics.held_path import track_findings
from hsmv_sim.execution.study_inputs import StudyInputs
from hsmv_sim.operability_study.limits import highest_sea
from hsmv_sim.operability_study.shares import may_broach
from hsmv_sim.parts.free_running.events import BROACH_DEG, SURF_GAIN
from hsmv_sim.parts.steering.part import STEERAGE_FROUDE
from hsmv_sim.sea.route import Stretch
from hsmv_sim.voyages.encounter import LEFT_PATH
from hsmv_sim.voyages.gauges import Key, Readings, Rule, concerned, events_among, rules_of
from hsmv_sim.voyages.linear_ride import (
    FINE_HEADING_STEP,
    HEADING_STEP,
    LinearMotions,
    doubts_in,
    linear_motions,
    linear_utilisations,
    period_nodes,
)
from hsmv_sim.voyages.sailing import (
    COMFORT,
    NOT_JUDGED,
    OUT_OF_RANGE,
    STERN_SEAS,
    UNSTABLE,
    Bar,
    Sailing,
    Sea,
    deciding_group,
    total_hs,
)
from hsmv_sim.voyages.sea_trial import Trial, sea_trial
from hsmv_sim.voyages.trial_grid import NO_WIND, trial_heights, trial_seas, trial_wind

_NEAR, _NEAR_FOR_SHOCKS = 0.5, 0.25  # the linear utilisations from which a trial is made
_HOPELESS = 2.0  # the linear utilisation that no trial would bring down to 1
# A sea is rough from these heights, in lengths of the vessel; or from this RMS roll; or if the
# keel or the deck is within so many RMS relative motions of the water.
_ROUGH, _ROUGH_ASTERN, _ROUGH_IF_LIFTED = 1 / 30, 1 / 60, 1 / 200
_ROUGH_ROLL_DEG, _ROUGH_CLEARANCE = 3.0, 3.0
# From abaft the beam it is also rough if so many times the RMS yaw would be a broach, or so many
# times the RMS surge velocity is the gain of a vessel that surf-rides.
_ROUGH_YAWS, _ROUGH_SURGES = 8.0, 2.0
# Surf-riding can treble within 7° of heading. Between these utilisations, a free trial is made
# again on the finer grid of headings.
_NEAR_EVENTS = ((STERN_SEAS, SURF_RIDING), 0.25), ((STERN_SEAS, BROACHING), _NEAR)
_FAR_BEYOND = 3.0
_MOST_SAMPLING_FACTOR = 1.6  # by which a trial is corrected for its sampling variability
# By Rayleigh's distribution, one hour in twenty has a largest wave so much higher than a trial's.
_HIGHER_WAVE = 1.3


class Steady(NamedTuple):
    """The vessel's properties at one speed that do not depend on the sea."""

    bar: Bar | None
    is_far_from_linear: bool  # as a planing hull is, or a vessel under the user's control
    is_lifted: bool  # by planing, foils or a cushion
    remarks: tuple[str, ...]


@dataclass(frozen=True)
class Ride:
    """The utilisations, slam rates and added resistance at one speed in given seas.

    basis : "linear" where that model is enough, "simulated", or "linear estimate" where a
        simulation is needed and was not made.
    free : whether the vessel ran free in its trials. It then keeps the power of its speed in calm
        water, and makes good `made_good` times that speed.
    error : the fraction by which the trials' readings may be too low.
    """

    readings: Readings = field(default_factory=dict)
    slams: Mapping[str, float] = field(default_factory=dict)  # per second
    resistance: float = 0.0  # that the waves add
    bar: Bar | None = None
    basis: str = "linear"
    free: bool = False
    made_good: float = 1.0
    error: float = 0.0

    def towards(self, other: "Ride", share: float) -> "Ride":
        """Interpolate linearly, a fraction `share` of the way to `other`."""

        def between(ours: Mapping, theirs: Mapping) -> dict:
            return {key: own + share * (theirs.get(key, own) - own) for key, own in ours.items()}

        return Ride(
            between(events_among(other.readings) | self.readings, other.readings),
            between(self.slams, other.slams),
            self.resistance + share * (other.resistance - self.resistance),
            self.bar or other.bar,
            max(self.basis, other.basis),
            self.free or other.free,
            self.made_good + share * (other.made_good - self.made_good),
            self.error + share * (other.error - self.error),
        )


@dataclass(frozen=True, eq=False)
class Prospect:
    """The forecast for one speed in the seas of one stretch, computed as its parts are needed."""

    sailing: Sailing
    stretch: Stretch
    speed: float
    seas: tuple[Sea, ...]
    wind: Wind = NO_WIND  # its heading is from the course

    @cached_property
    def inputs(self) -> StudyInputs:
        return self.sailing.inputs_on(self.stretch)

    @cached_property
    def _deciding(self) -> dict[str, JudgingSpec]:
        judgings = self.sailing.judgings_on(self.stretch)
        return {group: own for group, own in judgings.items() if group != COMFORT}

    @cached_property
    def rules(self) -> dict[Key, Rule]:
        """The criteria that apply here. On site, only the doses of the voyage's own criteria do."""
        return {
            (group, name): rule
            for group, judging in self._deciding.items()
            for name, rule in rules_of(self.inputs, judging).judged.items()
            if rule.power or group == deciding_group(self.stretch)
        }

    @cached_property
    def steady(self) -> Steady:
        def make() -> Steady:
            with collect() as found:
                craft = self.inputs.craft(self.speed)
            bars = [
                Bar(UNSTABLE, text)
                if kind == "unstable"
                else Bar(OUT_OF_RANGE, f"At {self.speed / KNOT:.3g} kn {text[0].lower()}{text[1:]}")
                for kind, text in sorted(found.findings, reverse=True)
            ]
            lifted = craft.hull_replaced or craft.vessel.cushion is not None or craft.afloat < 0.5
            remarks = tuple(found.remarks)
            far = craft.hull_replaced or self.inputs.additions
            return Steady(next(iter(bars), None), bool(far), bool(lifted), remarks)

        return memory_cache("limits", ("vessel", self.inputs.vessel_key, self.speed), make)

    @cached_property
    def bar(self) -> Bar | None:
        """What rules this speed and these seas out before any simulation, if anything does."""
        if self.steady.bar or not self.seas:
            return self.steady.bar
        rules = rules_of(self.inputs, self._deciding[deciding_group(self.stretch)])
        if rules.unjudged or not rules.judged:
            return Bar(NOT_JUDGED, verdict_of(rules.unjudged or rules.omitted).doubts[0])
        highest = highest_sea(self.inputs.vessel.length, self.inputs.depth)
        if (hs := total_hs(self.seas)) > highest:
            return Bar(OUT_OF_RANGE, f"Hs {hs:.2g} m is beyond the model's {highest:.2g} m.")
        return None

    @cached_property
    def _within_range(self) -> "Prospect | None":
        """The seas scaled down to the model's range, if they exceed it but pass linear theory."""
        highest = highest_sea(self.inputs.vessel.length, self.inputs.depth)
        if self.steady.bar or total_hs(self.seas) <= highest or self.linear_use() > 1:
            return None
        share = (1 - 1e-9) * highest / total_hs(self.seas)
        return replace(self, seas=tuple(sea._replace(hs=share * sea.hs) for sea in self.seas))

    @cached_property
    def motions(self) -> LinearMotions:
        return linear_motions(self.inputs, self.speed, self.seas)

    @cached_property
    def _linear(self) -> Readings:
        return linear_utilisations(self.inputs, self._deciding, self.speed, self.seas)

    def linear_use(self, keys: Iterable[Key] | None = None) -> float:
        """The largest utilisation by the linear model, of `keys` or of all that count."""
        used = [self._linear[key] for key in (self.rules if keys is None else keys)]
        return max((own for own in used if not math.isnan(own)), default=0.0)

    @property
    def is_hopeless(self) -> bool:
        """Whether the speed is ruled out so clearly that no simulation could make it pass."""
        if self.bar or self.steady.is_far_from_linear:
            return self.bar is not None and self._within_range is None
        return self.linear_use(k for k, rule in self.rules.items() if not rule.power) > _HOPELESS

    @cached_property
    def is_rough(self) -> bool:
        """Whether the motions may be far from linear, whatever the criteria."""
        length = self.inputs.vessel.length
        astern = any(may_broach(self.speed / KNOT, sea.heading_deg, length) for sea in self.seas)
        least = _ROUGH_IF_LIFTED if self.steady.is_lifted else _ROUGH_ASTERN if astern else _ROUGH
        return (
            bool(self.inputs.additions and self.seas)  # They may saturate in the smallest sea.
            or total_hs(self.seas) > least * length
            or self.motions.roll_deg > _ROUGH_ROLL_DEG
            or self.motions.size > 1
            or self.motions.clearance() < _ROUGH_CLEARANCE
            or self._may_be_carried_away
        )

    @property
    def _may_be_carried_away(self) -> bool:
        """Whether seas from abaft the beam may make the vessel surf-ride or broach."""
        froude = self.speed / math.sqrt(GRAVITY * self.inputs.vessel.length)
        abaft = any(abs(math.remainder(sea.heading_deg, 360)) < 90 for sea in self.seas)
        yaws = _ROUGH_YAWS * self.motions.yaw_deg > BROACH_DEG
        surges = _ROUGH_SURGES * self.motions.surge_velocity > (SURF_GAIN - 1) * self.speed
        return abaft and froude >= STEERAGE_FROUDE[1] and (yaws or surges)

    @property
    def _is_near(self) -> bool:
        """Whether any criterion is near enough to its limit to call for a simulation."""
        return not all(
            self._linear[key] <= (_NEAR_FOR_SHOCKS if rule.shocks else _NEAR)  # NaN is not
            for key, rule in self.rules.items()
        )

    def estimate(self, comfort: bool = False) -> Ride:
        """The ride by the linear model alone."""
        if self.steady.bar:
            return Ride(bar=self.bar)
        readings = self._readings(self.seas, comfort)
        blind = [key[1] for key in self.rules if math.isnan(readings[key])]
        text = f"The linear model cannot judge {', '.join(blind[:3])}."
        shocks = self.linear_use(key for key, rule in self.rules.items() if rule.shocks)
        return Ride(
            {key: value for key, value in readings.items() if not math.isnan(value)},
            self.motions.slams(),
            self.motions.resistance,
            self.bar or (Bar(NOT_JUDGED, text) if blind else None),
            "linear estimate" if self.is_rough or shocks > _NEAR_FOR_SHOCKS else "linear",
        )

    def _readings(self, seas: Sequence[Sea], comfort: bool) -> Readings:
        """The linear model's readings, on a finer grid of headings when near a limit.

        At speed, roll can double within 15° of heading.
        """
        judgings = self.sailing.judgings_on(self.stretch) if comfort else self._deciding
        step = FINE_HEADING_STEP if self._is_near and not self.is_hopeless else HEADING_STEP
        doses = linear_motions(self.inputs, self.speed, seas, step).doses() if comfort else {}
        return linear_utilisations(self.inputs, judgings, self.speed, seas, step) | doses

    def ride(self, comfort: bool = False) -> Ride:
        """The ride by the linear model, corrected by trials where they are needed.

        With `comfort`, it also holds the comfort criteria and the doses at the points.
        """
        estimate = self.estimate(comfort)
        if self._within_range:  # what fails in a lower sea is known to fail
            lower = self._within_range.ride(comfort)
            bar = lower.bar if lower.bar and not lower.bar.is_doubt else self.bar
            return replace(lower, bar=bar)
        if self.bar or not self.seas:
            return estimate
        linear_only = self.sailing.spec.domain == "frequency"
        if linear_only:  # linear theory has no added resistance for a lifted craft
            needed = self.is_rough and self.steady.is_lifted and self.inputs.curve() is not None
        else:
            needed = self.is_rough or (self._is_near and not self.is_hopeless)
        if not needed:
            return estimate
        between = partial(self._between, estimate, comfort)
        if (ride := between(False, HEADING_STEP)).bar == LEFT_PATH:
            ride = between(True, HEADING_STEP)
            if any(low < ride.readings.get(key, 0.0) < _FAR_BEYOND for key, low in _NEAR_EVENTS):
                ride = between(True, FINE_HEADING_STEP)
        return replace(estimate, resistance=ride.resistance, bar=ride.bar) if linear_only else ride

    def _between(self, estimate: Ride, comfort: bool, free: bool, step: float) -> Ride:
        """The ride between those of the trials at the next higher and the next lower height."""
        rides, judgings = [], self.sailing.judgings_on(self.stretch)
        heights, share = trial_heights(total_hs(self.seas))
        for hs in heights:
            seas = trial_seas(self.seas, hs, period_nodes(self.inputs), step)
            wind = trial_wind(self.wind, self.seas, hs, step) if free else None
            trial = sea_trial(self.inputs, judgings, self.speed, seas, wind)
            bar = trial.bar or self._straying(trial, seas)
            if self.is_hopeless or (bar and not (free and trial.simulated)):
                return replace(estimate, bar=bar, free=free)
            rides.append(
                replace(self._corrected(estimate, trial, seas, comfort), bar=bar, free=free)
            )
        ride = rides[0].towards(rides[1], share)
        # What fails in the lower sea is not excused by a lucky trial in the higher.
        lower = events_among(rides[1].readings)
        failed = {key: used for key, used in lower.items() if used > max(ride.readings[key], 1)}
        return replace(ride, readings=ride.readings | failed)

    def _straying(self, trial: Trial, seas: Sequence[Sea]) -> Bar | None:
        """Rule out a trial that only just kept its course or speed, as other waves would not."""
        hs = total_hs(self.seas)
        yaw, surge = _HIGHER_WAVE * hs / total_hs(seas) * np.array([trial.straying]).T
        if not track_findings(yaw, surge, self.speed, self.inputs.vessel.length):
            return None
        where = f"At {self.speed / KNOT:.3g} kn in Hs {hs:.2g} m"
        text = "the vessel nearly leaves its course or its speed, and cannot run free here."
        return Bar(OUT_OF_RANGE, f"{where} {text}")

    def with_margins(self, ride: Ride) -> Ride:
        """Add margins for the known errors of the motions, as a single run does."""
        readings, bar = dict(ride.readings), ride.bar
        for key in (key for key in readings if key in self.rules or key[0] == STERN_SEAS):
            readings[key] *= 1 + ride.error
        for doubt in doubts_in(self.inputs, self.speed, self.seas, ride.free) if readings else ():
            for key in (key for key in self.rules if key in readings):
                if key[1] not in concerned(self.inputs, self._deciding[key[0]], doubt):
                    continue
                if doubt.error is None:
                    what = capital(named(key[1]).phrase)
                    text = f"{what} could not be judged, because {doubt.text}."
                    bar = bar or Bar(NOT_JUDGED, text)
                readings[key] = max(readings[key], ride.readings[key] * (1 + (doubt.error or 0)))
        return replace(ride, readings=readings, bar=bar)

    def _corrected(self, estimate: Ride, trial: Trial, seas: Sequence[Sea], comfort: bool) -> Ride:
        """Correct the linear estimate by a trial: an excess is added, and a shortfall scales it.

        The trial's sampling variability is measured on the linear model in the same waves, whose
        expected value is known, and is divided out.
        """
        scale, readings = total_hs(self.seas) / total_hs(seas), dict(estimate.readings)
        for key, expected in self._readings(seas, comfort).items():
            if (simulated := trial.simulated.get(key)) is None:
                continue
            if key not in readings or math.isnan(expected):
                readings[key] = scale * simulated
                continue
            if (
                expected / _MOST_SAMPLING_FACTOR
                < trial.linear.get(key, 0.0)
                < expected * _MOST_SAMPLING_FACTOR
            ):
                simulated *= expected / trial.linear[key]
            if simulated < expected:
                readings[key] *= simulated / expected
            else:
                readings[key] += scale * (simulated - expected)
        readings |= {key: scale * used for key, used in events_among(trial.simulated).items()}
        ride = Ride(readings, trial.slams, estimate.resistance + trial.drag, None, "simulated")
        return replace(ride, made_good=trial.made_good, error=trial.error)
