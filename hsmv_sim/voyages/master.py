"""The master's choice of speed and course on one stretch."""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from hsmv_sim.calm_water.air import wind_drag
from hsmv_sim.constants import KNOT
from hsmv_sim.formats.toml.voyage_spec import VoyageSpec
from hsmv_sim.operability_study.limits import spare_thrust
from hsmv_sim.sea.climate import relative_heading
from hsmv_sim.sea.route import Stretch
from hsmv_sim.voyages.gauges import events_among
from hsmv_sim.voyages.itinerary import legs_of, stay_before, wanted_speed
from hsmv_sim.voyages.linear_ride import HEADING_STEP, period_nodes
from hsmv_sim.voyages.ride import Prospect, Ride
from hsmv_sim.voyages.sailing import LOSSES, STERN_SEAS, Bar, Sailing, Sea, total_hs
from hsmv_sim.voyages.weather import Conditions, WaveSystem

_ALL_ROUND = tuple(float(angle) for angle in range(0, 360, 45))
_LEAST_HEADWAY = 0.05  # of the speed through the water
_CLEAR_OF_LOSS = 0.25  # of a speed at which a free vessel is lost; no nearer one is chosen


class Course(NamedTuple):
    """One course at one speed, with the forecast of the ride on it."""

    degrees: float
    prospect: Prospect


@dataclass(frozen=True)
class Choice:
    """A speed and a course, with the ride, resistance and utilisation that result."""

    speed: float  # through the water; of a vessel that runs free, in calm water
    ordered: float  # the speed that the master orders, which the engines may not reach
    over_ground: float
    course_deg: float  # of the worse tack
    tack_deg: float
    seas: tuple[Sea, ...]
    ride: Ride
    added_drag: float  # of waves and wind, that more power makes up for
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
    def fails_in_stern_seas(self) -> bool:
        """Whether it is ruled out by surf-riding, a broach or a bow dive."""
        used = max(events_among(self.ride.readings).values(), default=0.0)
        return used > 1 or bool(self.bar and self.bar.of_speed)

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
        Lower speeds are tried before higher ones, except in stern seas that rule the scheduled
        speed out: there a lower speed may be nearer to that of the waves, and so worse.
        """
        spec, wanted = self.sailing.spec, wanted_speed(self.sailing.spec, self.stretch)
        widest = 0.0 if self.stretch.stay_s else spec.course_change_deg
        angles = np.linspace(0, widest, math.ceil(widest / HEADING_STEP) + 1).tolist()

        def miss(option: tuple[float, float]) -> float:
            return round(abs(option[0] * math.cos(math.radians(option[1])) - wanted), 9)

        options: list[tuple[float, float]] = list(product(self._speeds, angles))
        options.sort(key=lambda option: (option[0] > wanted, miss(option)))
        if bar := self._weather_limit():
            return replace(self._evaluate(*options[0], False), bar=bar)
        simulating = not all(
            any(course.prospect.is_hopeless for course in self._courses(*option))
            for option in options
        )
        tried, left, losses = dict[tuple[float, float], Choice](), list(options), list[Choice]()
        while left:
            option = left.pop(0)
            tried[option] = choice = self._evaluate(*option, simulating)
            if choice.bar and choice.bar.cause in LOSSES and option[0] <= wanted:
                if not choice.bar.of_speed:
                    return choice  # a touch of the throttle is no margin against that
                losses.append(choice)
                left = [own for own in left if abs(own[0] / option[0] - 1) >= _CLEAR_OF_LOSS]
            if choice.is_open and choice.dose_rate <= most_dose_rate:
                break
            if choice.fails_in_stern_seas:
                left.sort(key=miss)
        if kept := [option for option, choice in tried.items() if choice.is_open]:
            option = min(kept, key=lambda each: tried[each].dose_rate)
            first = None if option == options[0] else tried[options[0]]
            return replace(self._evaluate(*option, True, comfort=True), wanted=first)
        return losses[0] if losses else min(tried.values(), key=_badness)

    @cached_property
    def _speeds(self) -> list[float]:
        return allowed_speeds(self.sailing.spec, self.stretch)

    def _weather_limit(self) -> Bar | None:
        """The voyage's limit on wave height or wind speed that is exceeded, if one is."""
        spec, conditions = self.sailing.spec, self.conditions
        for key, value, words in (
            ("max_hs_m", conditions.highest_hs, "Hs is {:.3g} m; the operator's limit is {:g} m."),
            (
                "max_wind_m_s",
                abs(conditions.wind),
                "The wind is {:.3g} m/s; the operator's limit is {:g} m/s.",
            ),
        ):
            limits = [getattr(each, key) for each in (spec, *legs_of(spec, self.stretch.leg))]
            limit = min((own for own in limits if own is not None), default=math.inf)
            if value > limit * (1 + 1e-9):
                return Bar(key, words.format(value, limit))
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
        wind = self.conditions.wind_on(course)
        return Prospect(self.sailing, self.stretch, speed, tuple(seas), wind)

    def _possible(self, system: WaveSystem, course: float) -> Iterator[Sea]:
        periods = np.unique(period_nodes(self.sailing.inputs).clip(*system.periods))
        heading = round(float(relative_heading(system.coming_from, course)), 9)
        for tp, own in product(periods, _ALL_ROUND if math.isnan(heading) else (heading,)):
            yield Sea(system.hs, float(tp), own)

    def _worst_course(
        self, speed: float, angle: float, simulating: bool, comfort: bool
    ) -> tuple[Course, Ride, float]:
        """The worst course with its ride, and the added resistance averaged over all courses.

        A vessel that runs free pays for that resistance with its speed, and so has none here.
        """
        courses = self._courses(speed, angle)
        rides = [
            own.with_margins(own.ride(comfort) if simulating else own.estimate(comfort))
            for _, own in courses
        ]
        drags = [
            0.0
            if ride.free
            else ride.resistance + float(wind_drag(own.inputs.vessel, np.array(speed), own.wind))
            for (_, own), ride in zip(courses, rides, strict=True)
        ]

        def badness(n: int) -> tuple[bool, bool, float]:
            bar, readings = rides[n].bar, rides[n].readings
            used = (
                readings.get(k, 0) for k in (*courses[n].prospect.rules, *events_among(readings))
            )
            return bar is not None and bar.cause in LOSSES, bar is not None, max(used, default=0.0)

        worst = max(range(len(courses)), key=badness)
        keys = [*rides[worst].readings, *(k for ride in rides for k in events_among(ride.readings))]
        readings = {key: max(ride.readings.get(key, 0.0) for ride in rides) for key in keys}
        made_good = float(np.mean([ride.made_good for ride in rides]))
        ride = replace(rides[worst], readings=readings, made_good=made_good)
        return courses[worst], ride, float(np.mean(drags))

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
            for group, name, used in lesson.used:
                if (group, name) in readings or group == STERN_SEAS:
                    used *= total_hs(seas) / lesson.sea.hs if lesson.sea else 1.0
                    readings[group, name] = max(readings.get((group, name), 0.0), used)

        over_ground, pace = 0.0, 1.0
        if not self.stretch.stay_s:
            limit = (self.stretch.speed_limit_kn or math.inf) * KNOT
            made_good = min(speed * ride.made_good, limit)
            along, current = made_good * math.cos(math.radians(angle)), self._current
            over_ground = math.sqrt(max(along**2 - current.imag**2, 0.0)) + current.real
            if over_ground < _LEAST_HEADWAY * speed or abs(current.imag) > along:
                over_ground = _LEAST_HEADWAY * speed
                bar = bar or Bar("current", f"At {speed / KNOT:.3g} kn the current is too strong.")
            pace = wanted_speed(self.sailing.spec, self.stretch) / over_ground
        levels = {key: readings.get(key, 0.0) for key, rule in rules.items() if not rule.power}
        levels |= events_among(readings)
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
