"""A planned sailing in the time domain, from berth to berth.

Each entry of its logbook is simulated from its own start-up, on a held path or running free, and
every wave component keeps its phase from one to the next. The two histories overlap at the join,
where one fades into the other.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.dynamics.simulation import Simulation
from hsmv_sim.dynamics.slams import COLUMNS
from hsmv_sim.dynamics.timing import Timing
from hsmv_sim.parts.free_running.log import OUTPUTS
from hsmv_sim.voyages.departure import powering
from hsmv_sim.voyages.encounter import LEFT_PATH, Encounter, Series, history, joined
from hsmv_sim.voyages.logbook import Entry, Logbook
from hsmv_sim.voyages.sailing import Bar

_HEADING_STEP, _SPEED_STEP = 5.0, 0.025  # in degrees, and as a fraction of the service speed
_FADE = 5.0  # the duration of the cross-fade between entries, in units of sqrt(L / g)
_SAME_HEIGHT, _SAME_PERIOD, _SAME_HEADING = 1.1, 1.12, 15.0  # how far one spell's seas may differ
_MOST_SAMPLES = 200_000  # in one spell, since it is held in memory
_DRIFTING = ("motion/surge", "motion/sway")
# These do not fade at a join where the vessel runs free, since that would blur its events.
_UNFADED = (*_DRIFTING, "free_running/", "steering/")


class Spell(NamedTuple):
    """Consecutive entries at one speed in much the same sea, with their time series."""

    entries: range  # their numbers in the logbook
    series: Series
    bar: Bar | None  # a mishap, with which the passage ends; the spell then has no series
    free: bool = False


class _Plan(NamedTuple):
    """How one entry is to be simulated."""

    may_run_free: bool
    free: bool
    kept: np.ndarray  # a mask of the wave components
    timing: Timing


class Passage:
    """The simulation of a logbook, with one time step for all its entries."""

    def __init__(self, book: Logbook) -> None:
        self.book, self.sailing = book, book.sailing
        self._plans = [self._plan(entry) for entry in book.entries]
        self.step = min(plan.timing.step for plan in self._plans)
        times = np.cumsum([0.0, *(entry.duration for entry in book.entries)])
        self.duration, self.starts = float(times[-1]), np.round(times / self.step).astype(int)
        self.places: list[str] = []
        self._slams: list[dict[str, Any]] = []

    def speed(self, entry: Entry) -> float:
        """An entry's simulated speed, rounded so that few sets of hull coefficients are needed."""
        spec, knots = self.sailing.spec, entry.choice.speed / KNOT
        named = (0.0, entry.stretch.speed_limit_kn or 0.0, *(spec.speeds_kn or ()))
        if any(math.isclose(knots, own) for own in named):
            return entry.choice.speed
        steps = max(round(knots / (_SPEED_STEP * spec.speed_kn)), 1)
        return spec.speed_kn * (steps * _SPEED_STEP) * KNOT

    def _encounter(self, entry: Entry, phases: Array | None = None) -> Encounter:
        seas = [
            sea._replace(heading_deg=_HEADING_STEP * round(sea.heading_deg / _HEADING_STEP) % 360)
            for sea in entry.choice.seas
        ]
        return Encounter(self.sailing.inputs_on(entry.stretch), self.speed(entry), seas, phases)

    def _plan(self, entry: Entry) -> _Plan:
        encounter = self._encounter(entry)
        free = encounter.runs_free or (encounter.may_run_free and entry.choice.ride.free)
        may = free or (encounter.may_run_free and bool(encounter.seas))
        return _Plan(may, free, *encounter.components_and_timing(free))

    def spells(self) -> Iterator[Spell]:
        """Simulate the passage spell by spell. A series that an entry lacks is 0 during it."""
        entries, first, blocks, was_free = self.book.entries, 0, list[Series](), False
        for n, (series, bar, free) in enumerate(self._histories()):
            too_long = self.starts[n + 1] - self.starts[first] > _MOST_SAMPLES
            alike = free == was_free and self._alike(entries[first], entries[n])
            if blocks and (bar or too_long or not alike):
                yield Spell(range(first, n), joined(blocks), None, was_free)
                first, blocks = n, []
            if bar:
                yield Spell(range(n, n + 1), {}, bar, free)
                return
            blocks.append(series)
            was_free = free
        yield Spell(range(first, len(entries)), joined(blocks), None, was_free)

    def _alike(self, first: Entry, other: Entry) -> bool:
        def circumstances(entry: Entry) -> tuple[Any, ...]:
            stay = entry.stretch.stay_s and entry.stretch.leg
            return self.speed(entry), entry.stretch.depth_m, stay, len(entry.choice.seas)

        return circumstances(first) == circumstances(other) and all(
            abs(math.log(a.hs / b.hs)) < math.log(_SAME_HEIGHT)
            and abs(math.log(a.tp / b.tp)) < math.log(_SAME_PERIOD)
            and abs(math.remainder(a.heading_deg - b.heading_deg, 360)) <= _SAME_HEADING
            for a, b in zip(first.choice.seas, other.choice.seas, strict=True)
        )

    def _histories(self) -> Iterator[tuple[Series, Bar | None, bool]]:
        """Yield each entry's series, or else what ended it, and whether the vessel ran free."""
        step, inputs = self.step, self.sailing.inputs
        fade = round(_FADE * math.sqrt(inputs.vessel.length / GRAVITY) / step)
        phases, tail = np.zeros((2, len(inputs.basis.phases(0)))), Series()
        names, was_free = self._names(), False
        for entry, plan, (first, last) in zip(
            self.book.entries, self._plans, pairwise(self.starts), strict=True
        ):
            encounter = self._encounter(entry, phases)
            simulation, found, bar = self._simulate(entry, encounter, plan, last - first + fade)
            free = simulation.runs_free
            if bar:
                yield {}, bar, free
                return
            self._note_slams(simulation, first * step, (last - first) * step)
            series = self._completed(found, names, entry, free)
            rise = np.sin(np.pi / 2 * (np.arange(fade) + 0.5) / fade) ** 2
            for name, before in tail.items():
                if not ((free or was_free) and name.startswith(_UNFADED)):
                    series[name][:fade] = before + rise * (series[name][:fade] - before)
            tail = {name: values[last - first :][:fade] for name, values in series.items()}
            yield {name: values[: last - first] for name, values in series.items()}, None, free
            omega_e = encounter.craft.path.encounter(encounter.waves).reshape(-1, phases.shape[1])
            phases[: len(omega_e)] += omega_e * (last - first) * step
            was_free = free

    def _simulate(
        self, entry: Entry, encounter: Encounter, plan: _Plan, samples: int
    ) -> tuple[Simulation, Series, Bar | None]:
        """Simulate an entry as planned; but free, if it leaves its held path."""
        duration = (samples - 1) * self.step
        if not plan.free:
            held = encounter.held_simulation(plan.kept, replace(plan.timing, step=self.step))
            series, bar = history(encounter, held, duration)
            if bar != LEFT_PATH:
                return held, series, bar
        free = encounter.free_simulation(
            entry.conditions.wind_on(entry.choice.course_deg), self.step
        )
        series, bar = history(encounter, free, duration)
        every = round(self.step / free.timing.step)
        return free, {name: values[::every] for name, values in series.items()}, bar

    def _completed(self, found: Series, names: Sequence[str], entry: Entry, free: bool) -> Series:
        """The series that every entry has. A free one's drift is counted from its own start."""
        count = len(found["wave/elevation"])
        series = {name: found.get(name, np.zeros(count)) for name in names}
        if (power := powering(self.sailing, entry))["power_kw"] is not None:
            series["propulsion/power"] = np.full(count, power["power_kw"])
            series["propulsion/fuel_rate"] = np.full(count, power["fuel_kg_h"])
        if not free:
            return series | {"propulsion/speed": np.full(count, entry.choice.speed)}
        series["propulsion/speed"] = found["free_running/speed"].copy()
        return series | {name: series[name] - series[name][0] for name in _DRIFTING}

    def _names(self) -> Sequence[str]:
        names: dict[str, None] = {}
        for speed, stretch in {self.speed(e): e.stretch for e in self.book.entries}.items():
            calm = Encounter(self.sailing.inputs_on(stretch), speed, ())
            simulation = calm.held_simulation(np.zeros(0, bool), Timing(self.step, 0, 0))
            names |= dict.fromkeys(next(simulation.blocks(0.0)))
        may_run_free = any(plan.may_run_free for plan in self._plans)
        return [*names, *(f"free_running/{name}" for name in OUTPUTS if may_run_free)]

    def _note_slams(self, simulation: Simulation, start: float, duration: float) -> None:
        table: dict[str, Any] = simulation.slams.table(simulation.craft.vessel.cog[0])
        table = {name: values[table["time_s"] < duration] for name, values in table.items()}
        self.places += [place for place in simulation.slams.places if place not in self.places]
        numbers = np.array(
            [self.places.index(place) for place in simulation.slams.places], np.int32
        )
        self._slams.append(
            table | {"time_s": table["time_s"] + start, "place": numbers[table["place"]]}
        )

    def slams(self) -> dict[str, Array]:
        return {name: np.concatenate([table[name] for table in self._slams]) for name in COLUMNS}
