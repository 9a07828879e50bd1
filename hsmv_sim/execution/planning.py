"""Set up a run from its keys: find the speed, choose the waves and time step, and check them."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hsmv_sim.calm_water.air import Wind, wind_of_sea
from hsmv_sim.constants import KNOT, MOTIONS
from hsmv_sim.diagnostics import (
    STERN_SEA_EVENTS,
    Doubt,
    InputError,
    cast_doubt,
    note,
    out_of_range,
    quiet,
    remark,
    warn,
)
from hsmv_sim.dynamics import validity
from hsmv_sim.dynamics.added_resistance import estimate_added_resistance
from hsmv_sim.dynamics.held_simulation import HeldSimulation
from hsmv_sim.dynamics.linear_response import LinearResponse
from hsmv_sim.dynamics.modes import natural_modes
from hsmv_sim.dynamics.operating_point import OperatingPoint, variances
from hsmv_sim.dynamics.simulation import Simulation
from hsmv_sim.dynamics.timing import Timing, choose_timing
from hsmv_sim.execution.additions import NO_ADDITIONS, Additions
from hsmv_sim.execution.calm_water_checks import check_states, check_working_points
from hsmv_sim.execution.free_running import FreeRunner, check_choice, may_run_free, runs_free
from hsmv_sim.execution.preparation import Progress, check_vessel, get_under_way
from hsmv_sim.formats.toml.run_spec import RunSpec
from hsmv_sim.parts.base.body import SURGE, YAW
from hsmv_sim.parts.course_keeping.validity import check_helm
from hsmv_sim.parts.propulsion.driving import Driving
from hsmv_sim.parts.propulsion.powering import OffTheCurve, ResistanceCurve
from hsmv_sim.parts.propulsion.throttle import AtPower, HeldSpeed
from hsmv_sim.parts.wind.force import WindPart, with_rising_wind
from hsmv_sim.sea.realisation import quadrature, realise
from hsmv_sim.sea.waves import Waves
from hsmv_sim.vessel.vessel import Vessel

_BROAD = 0.08  # a damping ratio above which the default components resolve any resonance
_FAR_STEP = 3  # a time step over this many times the recommended one gets no verdict
_RESET = 0.05  # a free vessel that gains or loses more of its speed is set up at the new one
_CLOSE = 0.01  # relative tolerance of the attained speed in waves; the simulation finds the rest


@dataclass(frozen=True, eq=False)
class Plan:
    simulation: Simulation
    waves: Waves  # the wave components that are simulated
    added_resistance: float  # the mean in these waves, by the linear model
    started: float  # the processor's time when the work on the waves began
    may_run_free: bool  # whether a vessel that leaves its held path is to run again, free
    may_reset: bool = True  # whether a free one may still be set up at another speed


def plan(
    vessel: Vessel,
    spec: RunSpec,
    labels: tuple[str, str],
    progress: Progress,
    additions: Additions = NO_ADDITIONS,
    freed: bool = False,
    mean_speed: float | None = None,
) -> Plan:
    """Set up the simulation of `spec`. `labels` name the vessel file and run file in messages.

    `freed` makes it run free, after it has left a held path. `mean_speed` is the one that an
    earlier free attempt had, and at which this one is set up.
    """
    check_vessel(vessel, *labels, speed=spec.speed, depth=spec.depth, restrain=spec.restrain)
    try:
        check_choice(vessel, spec.free_running, spec.nonlinear)
    except InputError as error:
        raise InputError(f"{labels[1]}: {error}") from None
    regular = not any(sea.irregular for sea in spec.sea)
    waves = realise(spec.sea, spec.seed, spec.depth)
    speed, curve, wind = spec.speed, None, Wind(0.0, 0.0)
    if vessel.spec.waterjet or vessel.spec.propeller:
        curve = ResistanceCurve(vessel, spec.depth, lambda: progress("Finding resistance", None))
        wind = _wind(spec)
    if spec.power_kw is not None:
        if curve is None:
            raise InputError(
                f"{labels[1]}: power_kw needs propulsors, and {labels[0]} has none. Add a "
                "[[waterjet]] or a [[propeller]] there, or give speed_kn."
            )
        try:
            speed = _attained_speed(curve, spec, waves, wind, regular, additions)
        except InputError as error:
            raise InputError(f"{labels[1]}: {error}") from None

    def meet(speed: float) -> LinearResponse:
        conditions = spec.depth, spec.restrain, spec.nonlinear
        craft = get_under_way(vessel, speed, *conditions, progress, additions)
        started.append(time.process_time())
        return LinearResponse(craft, waves, regular)

    started: list[float] = []
    response = meet(speed)
    craft = response.craft
    free = freed or runs_free(craft, spec.free_running, response.coherent, response.motions)
    if free:
        progress("Finding resistance", None)
        simulation, response = _free_simulation(response, spec, meet, mean_speed)
    else:
        simulation = _held_simulation(response, spec, curve, wind)
    resistance = response.added_resistance - response.simulated_resistance
    may_free = not free and may_run_free(craft, spec.free_running)
    return Plan(simulation, response.waves, resistance, started[0], may_free)


def _held_simulation(
    response: LinearResponse, spec: RunSpec, curve: ResistanceCurve | None, wind: Wind
) -> Simulation:
    craft = response.craft
    if len(response.waves):
        pace = validity.check_sea_pace(craft, response.coherent)
        if pace and craft.body.free[[SURGE, YAW]].any():
            cast_doubt(Doubt(f"the vessel did not run free, and {pace}", (STERN_SEA_EVENTS,)))
        check_helm(craft, response.equivalent, response.coherent, response.coherent_transfer)
    _check_sea(response, spec)
    timing = _timing(response, spec, free=False)
    model = craft.simulated_model(lambda: response.equivalent)
    if curve is not None:
        driving = Driving(estimate_added_resistance(response), curve, wind)
        power = 1e3 * spec.power_kw if spec.power_kw else driving.holding_power()
        _check_power(curve, craft.path.speed, power)
        held = spec.power_kw is None
        model = model.with_part(
            HeldSpeed(craft, curve.drive, power) if held else AtPower(driving, power)
        )
    if (
        spec.wind_m_s
        and craft.vessel.lines.hulls
        and math.sin((wind := _wind(spec)).heading) ** 2 > 1e-20
    ):
        timing = with_rising_wind(craft, timing)
        model = model.with_part(WindPart(craft, wind, timing, free=False))
    elif spec.wind_m_s and curve is None:
        warn(
            f"The wind of {spec.wind_m_s:g} m/s has no effect: at a held speed a wind along the "
            "course only adds to the power, and the vessel has no propulsors. Add a [[waterjet]] "
            "or a [[propeller]], set free_running = true, or remove wind_m_s."
        )
    return HeldSimulation(
        craft, model, response.waves, response.transfer, timing, craft.controllers
    )


def _free_simulation(
    response: LinearResponse,
    spec: RunSpec,
    meet: Callable[[float], LinearResponse],
    attained: float | None,
) -> tuple[Simulation, LinearResponse]:
    """Return the simulation, and the response at the speed for which it has its coefficients.

    `meet` gives the response at another speed, if the sea and the wind change it much.
    """
    wind, calm_speed = _wind(spec), response.craft.path.speed
    power = spec.power_kw and 1e3 * spec.power_kw
    runner = FreeRunner(response.craft, response.equivalent, response.waves, power)
    if attained is None and power is None and "surge" not in spec.restrain:
        attained = runner.attained_speed(response.added_resistance, wind)
    if attained is not None and abs(attained - calm_speed) > _RESET * calm_speed:
        response = meet(attained)
        runner = FreeRunner(response.craft, response.equivalent, response.waves, power, calm_speed)
    _check_sides(response)
    if runner.drive.drive.units:
        _check_power(runner.curve, calm_speed, runner.drive.power)
    _check_sea(response, spec)
    timing = _timing(response, spec, free=True)
    timing = with_rising_wind(response.craft, timing) if wind.speed else timing
    return runner.simulation(response.waves, timing, wind, response.craft.controllers), response


def _check_sides(response: LinearResponse) -> None:
    """Say that waves from dead astern alone cannot turn a symmetric vessel."""
    waves = response.waves
    if len(waves) and response.craft.body.free[YAW] and np.cos(waves.heading).min() > 1 - 1e-9:
        remark(
            "Long-crested waves from dead astern cannot turn the vessel, so this run shows no "
            "broach, though real seas can cause one. Set heading_deg = 20, or give the sea a "
            "spreading."
        )


def _timing(response: LinearResponse, spec: RunSpec, free: bool) -> Timing:
    sea = response.craft, response.waves, response.shares, response.regular
    timing = choose_timing(*sea, transfer=response.transfer, free=free)
    if spec.time_step_s is None:
        return timing
    if spec.time_step_s > 2 * timing.step:
        warn(
            f"The time step of {spec.time_step_s:g} s is more than twice the {timing.step:g} s "
            "that this vessel and sea call for, so the result may be wrong. Remove time_step_s."
        )
    if spec.time_step_s > _FAR_STEP * timing.step:
        out_of_range(
            f"the time step of {spec.time_step_s:g} s is more than {_FAR_STEP} times the "
            f"{timing.step:g} s that this vessel and sea call for"
        )
    return choose_timing(*sea, spec.time_step_s, free=free)


def _check_sea(response: LinearResponse, spec: RunSpec) -> None:
    craft = response.craft
    if not response.regular:
        validity.check_band(response.shortest_share, response.shortest_period)
        ratios = [m.damping_ratio for m in natural_modes(response.linear) if m.name in MOTIONS[2:5]]
        if min(ratios, default=1.0) > _BROAD and not any(sea.components for sea in spec.sea):
            return
        nodes = quadrature(spec.sea, spec.depth)
        nodes = nodes.select(nodes.omega <= response.waves.omega.max())
        motions = response.linear.response(craft.path.encounter(nodes), craft.transfer(nodes))
        discrete = variances(response.coherent, response.motions)
        validity.check_components(craft, discrete, variances(nodes, motions))


def _wind(spec: RunSpec) -> Wind:
    """The run's wind; by default that which raises the irregular sea of the shortest period."""
    seas = sorted((sea for sea in spec.sea if sea.irregular), key=lambda sea: sea.peak_period)
    heading = spec.wind_heading_deg
    if heading is None:
        heading = next((s.heading_deg for s in (*seas, *spec.sea) if s.spectrum != "calm"), 180.0)
    speed = spec.wind_m_s
    if speed is None and seas:
        speed = wind_of_sea(seas[0].hs_m or 0.0)
        note(
            f"A wind of {speed:.3g} m/s is assumed, which would raise this sea. Set wind_m_s to "
            "change it; 0 gives none."
        )
    return Wind(speed or 0.0, math.radians(heading))


def _attained_speed(
    curve: ResistanceCurve,
    spec: RunSpec,
    waves: Waves,
    wind: Wind,
    regular: bool,
    additions: Additions,
) -> float:
    """The mean speed at the given power, iterated since the added resistance depends on it."""
    power = 1e3 * (spec.power_kw or 0.0)
    if power > curve.drive.most_power:
        raise InputError(
            f"power_kw = {spec.power_kw:g} is more than the {curve.drive.most_power / 1e3:g} of "
            "the vessel's [engine]. Lower it."
        )
    rough, speed, extra, kept = bool(len(waves) or wind.speed), math.nan, None, np.ones(1)
    for attempt in range(7):
        try:
            found = curve.speed_at(power, extra, kept, _CLOSE if rough else 3e-4)
        except OffTheCurve as error:
            # The waves and the wind at that end of the curve may bring the balance back within it.
            if not rough or error.limit == speed or attempt == 6:
                raise
            speed = error.limit
        else:
            if abs(found - speed) < _CLOSE * speed:
                break
            speed = found if attempt < 3 else (speed + found) / 2
        if not rough or attempt == 6:
            break
        with quiet():
            sinks = spec.nonlinear and curve.vessel.cushion is not None  # onto its side hulls
            craft = OperatingPoint(
                curve.vessel, speed, spec.restrain, sinks, spec.depth, additions.own_parts()
            )
            response = LinearResponse(craft, waves, regular)
        driving = Driving(estimate_added_resistance(response), curve, wind)
        extra, kept = driving.extra_resistance, driving.kept()
    curve.check_hump(power, speed)
    return speed


def _check_power(curve: ResistanceCurve, speed: float, power: float) -> None:
    """Warn if the engine falls short of `power`, or a propulsor works outside its range."""
    drive = curve.drive
    if power > drive.most_power:
        warn(
            f"Holding {speed / KNOT:.3g} kn here takes {power / 1e3:.5g} kW, more than the "
            f"engine's {drive.most_power / 1e3:g}. The speed is held all the same. Give power_kw "
            "in place of speed_kn to find the speed that this sea allows."
        )
        remark(
            f"The verdict is for {speed / KNOT:.3g} kn, which takes "
            f"{100 * power / drive.most_power:.0f} % of the engine's power here."
        )
    check_working_points(curve, [curve.exact(speed)], np.array([power]))
    check_states([curve.exact(speed)], curve.depth)
