"""Runs at a given power, and the power of runs at a held speed."""

import math

import numpy as np
import powered
import pytest
from powered import AIR, DRAG, JET, PROPELLER, calm_power, launch, run, speed_for, warned

import hsmv_sim
from benchmarks.files import vessel_from_file
from hsmv_sim import InputError
from hsmv_sim.calm_water.air import Wind
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.dynamics.held_simulation import HeldSimulation
from hsmv_sim.dynamics.linear_response import LinearResponse
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.timing import Timing
from hsmv_sim.parts.propulsion.driving import Driving
from hsmv_sim.parts.propulsion.powering import ResistanceCurve
from hsmv_sim.parts.propulsion.throttle import AtPower
from hsmv_sim.sea.realisation import realise
from hsmv_sim.sea.schema import SeaSpec

SPEED = 6.0
POWER_KW = calm_power(SPEED) / 1e3
WAVE = {"spectrum": "regular", "height_m": 0.4, "wavelength_m": 36.0}
SEA = {"hs_m": 0.7, "tp_s": 5.0, "components": 200}


def started_at(folder, vessel, speed, power, duration, step=0.02):
    """The simulation and its series, under way at `speed` in a wave too low to slow it."""
    vessel = vessel_from_file(powered.vessel_file(folder, vessel))
    curve = ResistanceCurve(vessel, math.inf, lambda: None)
    curve.speed_at(power)
    craft = OperatingPoint(vessel, speed)
    met = LinearResponse(craft, realise([SeaSpec(**WAVE | {"height_m": 2e-4})], 1, math.inf), True)
    throttle = AtPower(Driving(met, curve, Wind(0.0, 0.0)), power)
    timing = Timing(step, 0.0, 0.0)
    simulation = HeldSimulation(
        craft, craft.model.with_part(throttle), met.waves, met.transfer, timing
    )
    blocks = list(simulation.blocks(duration))
    return simulation, {name: np.hstack([each[name] for each in blocks]) for name in blocks[0]}


@pytest.mark.parametrize("nonlinear", [True, False])
def test_in_calm_water_the_speed_is_that_of_the_closed_form(tmp_path, nonlinear):
    engine = {"power_kw": 1000, "fuel_g_kwh": 200}
    found = run(tmp_path, launch(engine=engine), power_kw=POWER_KW, nonlinear=nonlinear)
    assert found.propulsion == pytest.approx(
        {
            "speed_kn": SPEED / KNOT,
            "thrust_n": (DRAG + AIR) * SPEED**2 / 0.98,
            "power_kw": POWER_KW,
            "fuel_kg_h": 0.2 * POWER_KW,
            "fuel_kg": 0.2 * POWER_KW / 60,
        },
        rel=1e-4,
    )
    assert found.warnings == ()


@pytest.mark.parametrize(
    ("vessel", "knots"), [(launch(resistance={}), 19.0), (powered.runabout(), 33.0)]
)
def test_a_run_settles_at_the_speed_that_resistance_gives(tmp_path, vessel, knots):
    """Both from the balance, and from a tenth below it."""
    power = powered.resistance(tmp_path, vessel, knots).power_kw[0]
    found = run(tmp_path, vessel, power_kw=power, duration_s=200)
    assert found.history("propulsion/speed")[-1] / KNOT == pytest.approx(knots, rel=5e-3)
    _, series = started_at(tmp_path, vessel, 0.9 * knots * KNOT, 1e3 * power, 300, step=0.01)
    assert series["propulsion/speed"][[0, -1]] / KNOT == pytest.approx(
        [0.9 * knots, knots], rel=5e-3
    )


@pytest.mark.parametrize("start", [0.8, 1.2])
def test_off_the_balance_the_path_follows_without_a_jump(tmp_path, start):
    step, power, duration = 0.02, 1e3 * POWER_KW, 1500
    simulation, series = started_at(tmp_path, launch(), start * SPEED, power, duration, step)
    speed, pieces = series["propulsion/speed"], simulation.pieces
    assert len(pieces) >= 3
    assert speed[[0, -1]] == pytest.approx([start * SPEED, SPEED], rel=1e-4)

    # The last of the gap closes at the rate (dR/dU - dT/dU) / m; surge has little added mass.
    lost = (speed_for(power, lambda _: -1.0) - speed_for(power, lambda _: 1.0)) / 2
    gap = np.abs(speed - SPEED) / SPEED
    elapsed = step * (np.argmax(gap < 0.02 / math.e) - np.argmax(gap < 0.02))
    assert elapsed == pytest.approx(powered.MASS * lost, rel=0.05)

    acceleration = series["motion/acceleration/surge"]
    assert np.diff(speed) / step == pytest.approx(
        (acceleration[1:] + acceleration[:-1]) / 2, abs=1e-5
    )
    travelled = np.append(0.0, np.cumsum(speed[1:] + speed[:-1]) * step / 2)
    path, time = travelled - series["motion/surge"], step * np.arange(len(speed))
    wavenumber = 2 * np.pi / WAVE["wavelength_m"]
    wave = np.cos(math.sqrt(GRAVITY * wavenumber) * time + wavenumber * path)
    assert series["wave/elevation"] / 1e-4 == pytest.approx(wave, abs=1e-3)
    assert simulation.distance(duration + step) == pytest.approx(travelled[-1], abs=0.2)
    assert abs(series["motion/surge"][-1]) < 3 * powered.LENGTH


@pytest.mark.parametrize(("heading", "apparent"), [(180, 15.0), (0, -15.0)])
def test_wind_changes_the_speed_by_its_drag(tmp_path, heading, apparent):
    def drag(speed):
        return AIR * ((speed + apparent) * abs(speed + apparent) - speed**2)

    keys = {"wind_m_s": 15, "wind_heading_deg": heading, "duration_s": 200}
    found = run(tmp_path, launch(), power_kw=POWER_KW, **keys)
    expected = speed_for(1e3 * POWER_KW, drag)
    assert abs(expected / SPEED - 1) > 0.01
    assert found.history("propulsion/speed")[-1] == pytest.approx(expected, rel=1e-4)


def test_wind_may_bring_the_balance_back_within_a_table(tmp_path):
    vessel = launch(resistance=powered.curve([0.0, 3.0, 0.98 * SPEED]))
    found = run(tmp_path, vessel, power_kw=POWER_KW, wind_m_s=20, duration_s=200)
    expected = speed_for(1e3 * POWER_KW, lambda speed: AIR * (40 * speed + 400))
    assert found.history("propulsion/speed")[-1] == pytest.approx(expected, rel=1e-4)


def test_the_mean_speed_in_a_wave_is_that_which_its_added_resistance_leaves(tmp_path):
    keys = {"sea": WAVE, "duration_s": 300}
    found = run(tmp_path, launch(), power_kw=POWER_KW, **keys)
    knots = found.propulsion["speed_kn"]
    rao = hsmv_sim.rao(tmp_path / "vessel.toml", knots, 180, [36.0], height_m=0.4)
    added = rao.added_resistance_n_m2[0] * 0.2**2
    loss = SPEED - speed_for(1e3 * POWER_KW, lambda _: added)
    assert loss > 0.02 * SPEED
    # The hull's forces are those of a speed up to 1 % away.
    assert SPEED - knots * KNOT == pytest.approx(loss, rel=0.05)


def test_a_held_speed_records_the_power_that_a_free_run_needs_for_it(tmp_path):
    keys = {"sea": SEA, "duration_s": 1800, "nonlinear": False}
    held = run(tmp_path, launch(engine={"power_kw": POWER_KW}), speed_kn=SPEED / KNOT, **keys)
    wind = math.sqrt(GRAVITY * SEA["hs_m"] / 0.21)
    added = held.running["added_resistance_n"]
    needed = powered.jet_power(SPEED, DRAG * SPEED**2 + AIR * (SPEED + wind) ** 2 + added) / 1e3
    assert added > 0.03 * DRAG * SPEED**2
    assert held.propulsion["power_kw"] == pytest.approx(needed, rel=1e-3)
    assert warned(held, "more than the engine's")
    free = run(tmp_path, launch(), power_kw=needed, **keys)
    assert free.propulsion["speed_kn"] == pytest.approx(SPEED / KNOT, rel=5e-3)


def test_a_vessel_at_rest_in_calm_water_takes_no_power(tmp_path):
    found = run(tmp_path, launch(propeller=[PROPELLER]), speed_kn=0)
    assert found.propulsion == pytest.approx(dict.fromkeys(found.propulsion, 0.0), abs=1e-3)


def test_an_emerging_propeller_loses_thrust_and_torque_and_fails_its_limit(tmp_path):
    """The hull is held, so the wave alone uncovers the shaft: for a third of the time.

    In the trough of the lower wave it is half a radius down, and keeps 0.8045 of its thrust and
    0.8312 of its torque.
    """
    screw = PROPELLER | {"at_m": [1, 0, 1.375], "diameter_m": 0.8, "emergence_exponent": 0.85}
    vessel = launch(mass={"draught_m": 1.875, "vcg_m": 1.2}, waterjet=[], propeller=[screw])
    limit = {"point": "screw", "quantity": "relative_elevation", "statistic": "exposed_percent"}
    keys = {"speed_kn": 10, "limit": [limit | {"max": 30}], "time_step_s": 0.01}
    low = run(tmp_path, vessel, sea=WAVE | {"height_m": 0.6}, restrain=["heave", "pitch"], **keys)
    for name, share in (("screw/thrust", 0.8045), ("power", 0.8312)):
        series = low.history(f"propulsion/{name}")
        assert series.min() / series.max() == pytest.approx(share, rel=0.01)  # surge moves it too
    assert low.history("propulsion/screw/exposure").max() == pytest.approx(0.1955, abs=1e-3)
    high = run(tmp_path, vessel, sea=WAVE | {"height_m": 2.0}, restrain=["heave", "pitch"], **keys)
    exposed = high.to_dict()["points"]["screw"]["relative_elevation"]["exposed_percent"]
    assert exposed == pytest.approx(100 / 3, abs=1.5)  # the record ends within one of 22 cycles
    assert high.assessment.criteria[0].passed is None  # a held hull says nothing of a free one


def test_air_in_the_inlet_costs_the_speed_that_the_lost_thrust_would_give(tmp_path):
    vessel = launch(waterjet=[JET | {"inlet_m": [3.0, 0.0, 1.5]}])
    limit = {"point": "jet", "quantity": "relative_elevation", "statistic": "exposed_percent"}
    keys = {"sea": SEA | {"hs_m": 1.0}, "limit": [limit | {"max": 1}], "nonlinear": False}
    found = run(tmp_path, vessel, power_kw=POWER_KW, wind_m_s=0, duration_s=1800, **keys)
    speed, thrust = (found.history(f"propulsion/{name}") for name in ("speed", "thrust"))
    resistance = (DRAG + AIR) * np.mean(speed**2) + found.running["added_resistance_n"]
    assert found.propulsion["power_kw"] < 0.95 * POWER_KW
    assert 0.98 * thrust.mean() == pytest.approx(resistance, rel=0.02)
    assert found.assessment.criteria[0].passed is False
    assert not warned(found, "mean speed")


def test_overrides_switch_between_speed_and_power_and_stored_runs_repeat(tmp_path):
    file = powered.run_file(tmp_path, launch(), speed_kn=8, sea=SEA, duration_s=400)
    first = hsmv_sim.run(file, tmp_path / "first.h5", overrides={"power_kw": POWER_KW})
    assert first.propulsion["power_kw"] == pytest.approx(POWER_KW, rel=1e-3)
    for name in ("run.toml", "vessel.toml"):
        (tmp_path / name).unlink()
    again = hsmv_sim.run(first.file, tmp_path / "again.h5")
    for name in ("propulsion/speed", "motion/pitch", "wave/elevation"):
        assert np.array_equal(again.history(name), first.history(name))
    assert hsmv_sim.post(first.file).propulsion == first.propulsion
    held = hsmv_sim.run(first.file, tmp_path / "held.h5", overrides={"speed_kn": 8})
    assert held.propulsion["speed_kn"] == pytest.approx(8, rel=1e-3)
    free = hsmv_sim.run(held.file, tmp_path / "free.h5", overrides={"power_kw": POWER_KW})
    assert free.propulsion == first.propulsion


def test_wind_on_a_vessel_without_propulsors_is_said_to_do_nothing(tmp_path):
    assert warned(run(tmp_path, launch(waterjet=[]), speed_kn=8, wind_m_s=10), "has no effect")


@pytest.mark.parametrize(
    ("tables", "keys", "message"),
    [
        ({}, {"speed_kn": 10}, "both set the speed"),
        ({}, {"restrain": ["surge"]}, 'Remove "surge"'),
        ({}, {"power_kw": -5}, "power_kw"),
        ({}, {"power_kw": 1, "wind_m_s": 40}, "makes no headway"),
        ({"waterjet": []}, {}, "needs propulsors"),
        ({"engine": {"power_kw": 100}}, {}, r"more than the 100 of the vessel's \[engine\]"),
    ],
)
def test_bad_keys_are_refused_with_their_cure(tmp_path, tables, keys, message):
    with pytest.raises(InputError, match=rf"(?s)run\.toml.*{message}"):
        run(tmp_path, launch(**tables), **{"power_kw": 200, **keys})
