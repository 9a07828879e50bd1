"""The master's choice of speed and course on one stretch."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from hsmv_sim.calm_water.air import Wind, wind_drag
from hsmv_sim.constants import KNOT
from hsmv_sim.formats.toml.voyage_spec import VoyageSpec
from hsmv_sim.operability_study.limits import spare_thrust
from hsmv_sim.sea.climate import relative_heading
from hsmv_sim.sea.route import Stretch
from hsmv_sim.voyages.itinerary import legs_of, stay_before, wanted_speed
from hsmv_sim.voyages.linear_ride import HEADING_STEP, period_nodes
from hsmv_sim.voyages.ride import Prospect, Ride
from hsmv_sim.voyages.sailing import LOSSES, Bar, Sailing, Sea, total_hs
from hsmv_sim.voyages.weather import Conditions, WaveSystem

_ALL_ROUND = tuple(float(angle) for angle in range(0, 360, 45))
_LEAST_HEADWAY = 0.05  # of the speed through the water


class Course(NamedTuple):
    """One course at one speed, with the forecast of the ride on it."""

    degrees: float
    prospect: Prospect


@dataclass(frozen=True)
class Choice:
    """A speed and a course, with the ride, resistance and utilisation that result."""

    speed: float  # through the water
    ordered: float  # the speed that the master orders, which the engines may not reach
    over_ground: float
    course_deg: float  # of the worse tack
    tack_deg: float
    seas: tuple[Sea, ...]
    ride: Ride
    added_drag: float  # of waves and wind
    at_full_power: bool
    bar: Bar | None
    utilisation: float  # of the governing criterion among those that are no doses
    governing: str | None
    dose_rate: float  # the largest utilisation of a dose, if the whole route were sailed so
    wanted: "Choice | None" = None  # the master's first preference, if it had to be given up

    @property
    def is_open(self) -> bool:
        """Whether the choice is permitted and meets every criterion other than the doses."""
        return self.bar is None and self.utilisation <= 1

    @property
    def is_in_doubt(self) -> bool:
        """Whether the choice is ruled out only because something could not be judged."""
        return self.bar is not None and self.bar.is_doubt and self.utilisation <= 1


def allowed_speeds(spec: VoyageSpec, stretch: Stretch) -> list[float]:
    """The speeds that the master may choose on a stretch, in m/s, highest first."""
    limit = stretch.speed_limit_kn or math.inf
    others = spec.speed_kn * np.linspace(0.9, 0.5, 5) if spec.speeds_kn is None else spec.speeds_kn
    speeds = {float(knots) * KNOT for knots in others if knots < limit and not stretch.stay_s}
    return sorted({wanted_speed(spec, stretch), *speeds}, reverse=True)


@dataclass(frozen=True, eq=False)
class Master:
    """Chooses the speed and course on one stretch, in given weather."""

    sailing: Sailing
    stretch: Stretch
    conditions: Conditions

    def choose(self, most_dose_rate: float = math.inf) -> Choice:
        """The acceptable choice nearest to the scheduled speed, or else the least bad one.

        If no acceptable choice keeps within `most_dose_rate`, the one that comes nearest is taken.
        """
        spec, wanted = self.sailing.spec, wanted_speed(self.sailing.spec, self.stretch)
        widest = 0.0 if self.stretch.stay_s else spec.course_change_deg
        angles = np.linspace(0, widest, math.ceil(widest / HEADING_STEP) + 1).tolist()
        options: list[tuple[float, float]] = sorted(
            product(self._speeds, angles),
            key=lambda o: (o[0] > wanted, abs(o[0] * math.cos(math.radians(o[1])) - wanted)),
        )
        if bar := self._weather_limit():
            return replace(self._evaluate(*options[0], False), bar=bar)
        simulating = not all(
            any(course.prospect.is_hopeless for course in self._courses(*option))
            for option in options
        )
        tried: list[tuple[tuple[float, float], Choice]] = []
        for option in options:
            choice = self._evaluate(*option, simulating)
            if choice.bar and choice.bar.cause in LOSSES and option[0] <= wanted:
                return choice  # a touch of the throttle is no margin against that
            tried.append((option, choice))
            if choice.is_open and choice.dose_rate <= most_dose_rate:
                break
        if kept := [(option, choice) for option, choice in tried if choice.is_open]:
            option, _ = min(kept, key=lambda each: each[1].dose_rate)
            first = None if option == options[0] else tried[0][1]
            return replace(self._evaluate(*option, True, comfort=True), wanted=first)
        return min((choice for _, choice in tried), key=_badness)

    @cached_property
    def _speeds(self) -> list[float]:
        return allowed_speeds(self.sailing.spec, self.stretch)

    def _weather_limit(self) -> Bar | None:
        """The voyage's limit on wave height or wind speed that is exceeded, if one is."""
        spec, conditions = self.sailing.spec, self.conditions
        for key, value, words in (
            ("max_hs_m", conditions.highest_hs, "Hs is {:.3g} m"),
            ("max_wind_m_s", abs(conditions.wind), "The wind is {:.3g} m/s"),
        ):
            limits = [getattr(each, key) for each in (spec, *legs_of(spec, self.stretch.leg))]
            limit = min((own for own in limits if own is not None), default=math.inf)
            if value > limit * (1 + 1e-9):
                return Bar(key, f"{words.format(value)}, above {key} = {limit:g}.")
        return None

    @property
    def _current(self) -> complex:
        """The current's velocity: the real part along the route, the imaginary to starboard."""
        return self.conditions.current / cmath.rect(1.0, math.radians(self.stretch.course))

    def _courses(self, speed: float, angle: float) -> list[Course]:
        """The courses of both tacks; or on site, one for every heading that the vessel may have."""
        if not self.stretch.stay_s:
            crab = math.degrees(math.asin(min(max(-self._current.imag / speed, -1.0), 1.0)))
            courses = sorted({self.stretch.course + crab + side * angle for side in (-1, 1)})
        else:
            leg = stay_before(self.sailing.spec, self.stretch.leg)
            highest = max(self.conditions.seas, default=None)
            headings = _ALL_ROUND if leg is None or leg.heading_deg is None else (leg.heading_deg,)
            known = highest is not None and not math.isnan(highest.coming_from)
            courses = [own - 180 + highest.coming_from for own in headings] if highest else []
            courses = courses if known else [self.stretch.course]
        return [Course(course, self._prospect(speed, course)) for course in courses]

    def _prospect(self, speed: float, course: float) -> Prospect:
        """The forecast on one course. An uncertain period or direction takes its worst value."""
        seas: list[Sea] = []
        for system in self.conditions.seas:
            guesses = [
                Prospect(self.sailing, self.stretch, speed, (sea,))
                for sea in self._possible(system, course)
            ]
            if len(guesses) > 1:
                guesses.sort(key=lambda own: 0.0 if own.bar else -own.linear_use())
            seas += guesses[0].seas
        return Prospect(self.sailing, self.stretch, speed, tuple(seas))

    def _possible(self, system: WaveSystem, course: float) -> Iterator[Sea]:
        periods = np.unique(period_nodes(self.sailing.inputs).clip(*system.periods))
        heading = round(float(relative_heading(system.coming_from, course)), 9)
        for tp, own in product(periods, _ALL_ROUND if math.isnan(heading) else (heading,)):
            yield Sea(system.hs, float(tp), own)

    def _worst_course(
        self, speed: float, angle: float, simulating: bool, comfort: bool
    ) -> tuple[Course, Ride, float]:
        """The worst course with its ride, and the added resistance averaged over all courses."""
        courses, wind = self._courses(speed, angle), self.conditions.wind
        rides = [
            own.with_margins(own.ride(comfort) if simulating else own.estimate(comfort))
            for _, own in courses
        ]
        winds = [Wind(abs(wind), math.radians(each) - cmath.phase(wind)) for each, _ in courses]
        drags = [
            ride.resistance + float(wind_drag(prospect.inputs.vessel, np.array(speed), blowing))
            for (_, prospect), ride, blowing in zip(courses, rides, winds, strict=True)
        ]

        def badness(n: int) -> tuple[bool, bool, float]:
            bar, used = (
                rides[n].bar,
                (rides[n].readings.get(k, 0) for k in courses[n].prospect.rules),
            )
            return bar is not None and bar.cause in LOSSES, bar is not None, max(used, default=0.0)

        worst = max(range(len(courses)), key=badness)
        readings = {
            key: max(ride.readings.get(key, 0.0) for ride in rides) for key in rides[worst].readings
        }
        return courses[worst], replace(rides[worst], readings=readings), float(np.mean(drags))

    def _evaluate(
        self, speed: float, angle: float, simulating: bool, comfort: bool = False
    ) -> Choice:
        """Evaluate a speed and tacking angle, allowing for power, current and earlier lessons."""
        course, ride, drag = self._worst_course(speed, angle, simulating, comfort)
        inputs, bar, ordered = course.prospect.inputs, ride.bar, speed
        surplus = spare_thrust(inputs, speed) - drag
        if surplus < 0:  # the engines reach only a speed between this one and the next lower
            lower = next((own for own in self._speeds if own < speed), 0.7 * speed)
            _, slower, less = self._worst_course(lower, angle, simulating, comfort)
            spare = spare_thrust(inputs, lower) - less
            if spare < 0 or (bar and bar.cause in LOSSES):
                bar = Bar("power", f"The engines cannot hold {speed / KNOT:.3g} kn.")
            elif not (bar := bar or slower.bar):
                share = spare / (spare - surplus)
                speed, ride = lower + share * (speed - lower), slower.towards(ride, share)
        seas, rules, readings = course.prospect.seas, course.prospect.rules, dict(ride.readings)
        for lesson in (each for each in self.sailing.lessons if each.holds(speed, seas)):
            bar = bar or lesson.bar
            for group, name, used in (each for each in lesson.used if each[:2] in readings):
                used *= total_hs(seas) / lesson.sea.hs if lesson.sea else 1.0
                readings[group, name] = max(readings[group, name], used)

        over_ground, pace = 0.0, 1.0
        if not self.stretch.stay_s:
            along, current = speed * math.cos(math.radians(angle)), self._current
            over_ground = math.sqrt(max(along**2 - current.imag**2, 0.0)) + current.real
            if over_ground < _LEAST_HEADWAY * speed or abs(current.imag) > along:
                over_ground = _LEAST_HEADWAY * speed
                bar = bar or Bar("current", f"At {speed / KNOT:.3g} kn the current is too strong.")
            pace = wanted_speed(self.sailing.spec, self.stretch) / over_ground
        levels = {key: readings.get(key, 0.0) for key, rule in rules.items() if not rule.power}
        governing = max(levels, key=levels.__getitem__, default=None)
        doses = [readings.get(k, 0.0) * pace ** (1 / r.power) for k, r in rules.items() if r.power]
        return Choice(
            speed=speed,
            ordered=ordered,
            over_ground=over_ground,
            course_deg=course.degrees % 360,
            tack_deg=angle,
            seas=seas,
            ride=replace(ride, readings=readings),
            added_drag=drag,
            at_full_power=surplus < 0,
            bar=bar,
            utilisation=levels[governing] if governing else 0.0,
            governing=governing[1] if governing and levels[governing] else None,
            dose_rate=max(doses, default=0.0),
        )


def _badness(choice: Choice) -> tuple[int, float]:
    """Rank unacceptable choices, least bad first. One that merely was not judged may rank best."""
    if choice.bar is None or (choice.bar.is_doubt and choice.utilisation > 1):
        return 1, choice.utilisation
    return (0 if choice.bar.is_doubt and choice.ride.readings else 2), choice.speed
