"""A short simulation in the seas of a stretch, which shows what the linear model misses there."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.duration import needed_s
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.stern_seas import stern_sea_criteria
from hsmv_sim.assess.verdict import verdict_of
from hsmv_sim.cache import Arrays, disk_cache, memory_cache
from hsmv_sim.calm_water.air import Wind
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import collect, quiet
from hsmv_sim.dynamics.simulation import Simulation
from hsmv_sim.execution.speed_drift import check_speed
from hsmv_sim.execution.study_inputs import StudyInputs
from hsmv_sim.operability_study.limits import GUMBEL_UPPER
from hsmv_sim.operability_study.screening import record_of
from hsmv_sim.voyages.encounter import LEFT_PATH, Encounter, Series, history
from hsmv_sim.voyages.gauges import (
    Key,
    Readings,
    at_points,
    event_readings,
    judged,
    rules_of,
    utilisations,
)
from hsmv_sim.voyages.sailing import COMFORT, CRITERIA, NOT_JUDGED, OUT_OF_RANGE, Bar, Sea

_FIRST_TRY_S, _LONGEST_S = 1800.0, 10_800.0


class Trial(NamedTuple):
    """The results of a short simulation.

    `linear` holds the linear model's readings in the same waves, unless the vessel planes or runs
    free. A free trial may have readings beside a `bar` that is only a doubt.
    """

    bar: Bar | None
    simulated: Readings
    linear: Readings
    slams: dict[str, float]  # per second
    drag: float  # the mean added resistance beyond that of linear theory
    straying: Sequence[float] = (0.0, 0.0)  # from a held path: yaw in degrees, and surge velocity
    made_good: float = 1.0  # the mean speed along the course, over that in calm water
    error: float = 0.0  # by which the readings may be too low, as a fraction


def sea_trial(
    inputs: StudyInputs,
    judgings: Mapping[str, JudgingSpec],
    speed: float,
    seas: tuple[Sea, ...],
    wind: Wind | None = None,
) -> Trial:
    """Simulate one speed in given seas, cached on disk for all sailings and workers.

    With a `wind` the vessel runs free. Without one it is held, and the trial's bar is `LEFT_PATH`
    if it should have run free.
    """

    def simulate() -> Arrays:
        found = _simulate(Encounter(inputs, speed, seas), judgings, wind)
        readings = (list(each.items()) for each in (found.simulated, found.linear))
        return {"trial": np.array(json.dumps([found.bar, *readings, *found[3:]], default=float))}

    def read() -> Trial:
        texts = [f"{group} {own.model_dump_json()}" for group, own in judgings.items()]
        key = [inputs.key, speed, np.array(seas), np.array(wind or ()), *texts]
        bar, simulated, linear, *rest = json.loads(str(disk_cache("trial", key, simulate)["trial"]))
        simulated, linear = ({tuple(k): value for k, value in own} for own in (simulated, linear))
        return Trial(bar and Bar(*bar), simulated, linear, *rest)

    return memory_cache("limits", (inputs.key, speed, seas, wind, *judgings.items()), read)


def _simulate(
    encounter: Encounter, judgings: Mapping[str, JudgingSpec], wind: Wind | None
) -> Trial:
    """Simulate for as long as the statistics of the deciding criteria need."""
    if wind is None and encounter.runs_free:
        return Trial(LEFT_PATH, {}, {}, {}, 0.0)
    inputs = encounter.inputs
    kept, timing = encounter.components_and_timing()
    omega_e = np.abs(encounter.craft.path.encounter(encounter.waves))
    period = 2 * np.pi / np.average(omega_e, weights=encounter.waves.amplitude**2)
    deciding = {group: own for group, own in judgings.items() if group != COMFORT}
    needed = [(group, name) for group, own in deciding.items() for name in rules_of(inputs, own)[0]]
    duration = min(max(needed_s(own, period) for own in deciding.values()), _FIRST_TRY_S)
    runner = None
    while True:
        if wind:
            simulation = encounter.free_simulation(wind, runner=runner)
        else:
            simulation = encounter.held_simulation(kept, timing)
        series, bar = history(encounter, simulation, duration)
        if bar:
            return Trial(bar, {}, {}, {}, 0.0)
        if (
            wind
            and not runner
            and (runner := encounter.steered.better_runner(simulation, duration))
        ):
            continue
        record = record_of(series, inputs, 1 / simulation.timing.step)
        criteria = judged(record, judgings)
        events = event_readings(stern_sea_criteria(record, judgings[CRITERIA]))
        lacking = [criteria[key] for key in needed if criteria[key].passed is None]
        if not lacking:
            break
        has_failed = max(events.values(), default=0.0) > 1
        if has_failed or duration >= _LONGEST_S or not all(each.needs_s for each in lacking):
            return Trial(Bar(NOT_JUDGED, verdict_of(lacking).doubts[0]), events, {}, {}, 0.0)
        duration = min(1.2 * max(duration, *(each.needs_s or 0 for each in lacking)), _LONGEST_S)
    doses, slams = at_points(record, inputs.judging)
    simulated = _for_the_exposure(criteria, judgings, duration) | doses | events
    rates = {name: rate for name, (_, rate) in slams.items()}
    trial = Trial(None, simulated, {}, rates, simulation.resistance)
    if wind:
        return _with_its_speed(trial, encounter.speed, simulation, series)
    straying = [float(np.abs(series[f"motion/{n}"]).max()) for n in ("yaw", "velocity/surge")]
    linear = Readings()
    if not encounter.craft.hull_replaced:
        series, rate = encounter.linear_series(kept, duration)
        record = record_of(series, inputs, rate, gaussian=True)
        linear = utilisations(judged(record, judgings)) | at_points(record, inputs.judging)[0]
    linear = {k: own for k, own in linear.items() if not (k in criteria and criteria[k].largest)}
    return trial._replace(linear=linear, straying=straying)


def _for_the_exposure(
    criteria: Mapping[Key, Criterion], judgings: Mapping[str, JudgingSpec], duration: float
) -> Readings:
    """The utilisations. A largest value grows with the exposure as Gumbel's distribution says."""
    used = utilisations(criteria)
    for key, each in criteria.items():
        if each.largest and each.value and each.estimate and key in used:
            longer = max(3600 * judgings[key[0]].exposure_h / duration, 1.0)
            scale = (each.estimate.high / each.value - 1) / GUMBEL_UPPER
            used[key] *= 1 + scale * math.log(longer)
    return used


def _with_its_speed(trial: Trial, speed: float, simulation: Simulation, series: Series) -> Trial:
    """Add a free trial's speed made good, and the doubts that a run would have of that speed."""
    surge = series["motion/surge"]
    duration = (len(surge) - 1) * simulation.timing.step
    made_good = simulation.craft.path.speed + (surge[-1] - surge[0]) / duration
    with quiet(), collect() as found:
        check_speed(simulation, duration)
    bars = (
        Bar(OUT_OF_RANGE, f"At {speed / KNOT:.3g} kn {text[0].lower()}{text[1:]}")
        for _, text in found.findings
    )
    error = max((doubt.error or 0.0 for doubt in found.doubts), default=0.0)
    return trial._replace(bar=next(bars, None), made_good=made_good / speed, error=error)
