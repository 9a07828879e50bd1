"""`resistance`: the curve, the power, the fuel, the top speed, and what it refuses."""

import numpy as np
import powered
import pytest
from powered import JET, PROPELLER, TOP, calm_power, curve, launch, resistance, runabout, warned

import hsmv_sim
from hsmv_sim import ComputationError, InputError
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.parts.propulsion import powering

# Power has a peak at 9 m/s, which is Fn 0.52.
HUMPED = curve([0, 6, 9, 11, 13, 16, 20], [0, 20e3, 70e3, 50e3, 50e3, 70e3, 110e3])


def test_power_thrust_and_top_speed_are_those_of_the_closed_form(tmp_path):
    speeds = np.array([12.0, 0.0, 4.0])
    vessel = launch(engine={"power_kw": calm_power(10.0) / 1e3})
    found = resistance(tmp_path, vessel, speeds / KNOT)
    total = (powered.DRAG + powered.AIR) * speeds**2
    assert found.total_n == pytest.approx(total)
    assert found.thrust_n == pytest.approx(total / 0.98, rel=1e-5)
    assert found.effective_power_kw == pytest.approx(total * speeds / 1e3)
    assert found.power_kw == pytest.approx([calm_power(u) / 1e3 for u in speeds], rel=1e-5)
    assert found.top_speed_kn == pytest.approx(10.0 / KNOT, rel=1e-5)
    assert len(found.warnings) == 1 and "1 of these speeds, from 23.3 kn" in found.warnings[0]


@pytest.mark.parametrize(
    ("engine", "specific"),
    [
        ({"fuel_g_kwh": 210}, 210),
        ({"load": [0.25, 0.75, 1.0], "fuel_g_kwh": [240, 200, 210]}, 220),
        ({}, 185 * (0.455 / 4 - 0.71 / 2 + 1.28)),
    ],
)
def test_fuel_at_half_load(tmp_path, engine, specific):
    power = calm_power(8.0) / 1e3
    found = resistance(tmp_path, launch(engine={"power_kw": 2 * power, **engine}), 8.0 / KNOT)
    assert found.fuel_kg_h == pytest.approx([specific * power / 1e3], rel=1e-5)
    assert found.warnings == ()


@pytest.mark.parametrize(
    ("load", "side"), [([0.6, 1.0], "below the 60 %"), ([0.1, 0.4], "above the 40 %")]
)
def test_a_load_outside_the_fuel_curve_is_warned_of(tmp_path, load, side):
    engine = {"power_kw": 2 * calm_power(8.0) / 1e3, "load": load, "fuel_g_kwh": [220, 200]}
    assert warned(resistance(tmp_path, launch(engine=engine), 8.0 / KNOT), side)


def test_a_planing_boat_has_no_jump_from_rest_to_top_speed(tmp_path):
    """A jump would be the largest change over a step, and would not shrink with that step."""
    vessel, knots = runabout(engine={"power_kw": 1000}), np.arange(0.0, 46.0, 0.5)
    found = resistance(tmp_path, vessel, knots)
    assert (found.method[1], found.method[-1]) == ("michell", "savitsky")
    assert not any(" 0 %" in method or "100 %" in method for method in found.method)
    for name in ("total_n", "trim_deg", "power_kw"):
        changes = np.abs(np.diff(getattr(found, name)))
        finer = resistance(tmp_path, runabout(), knots[changes.argmax()] + np.linspace(0, 0.5, 6))
        assert np.abs(np.diff(getattr(finer, name))).max() < 0.3 * changes.max()
    assert np.all(np.diff(found.power_kw)[knots[:-1] >= 24] > 0)
    assert np.all((found.effective_power_kw / found.power_kw.clip(1e-9))[1:] < 0.75)
    assert np.interp(found.top_speed_kn, knots, found.power_kw) == pytest.approx(1000, rel=2e-3)


@pytest.mark.parametrize(
    ("method", "knots", "form"), [("auto", 17.0, launch), ("strip", 35.0, runabout)]
)
def test_lower_thrust_lifts_the_bow(tmp_path, method, knots, form):
    def trim(z):
        screw = PROPELLER | {"at_m": [1.0, 0.0, z], "angle_deg": 0}
        found = resistance(tmp_path, form(method, propeller=[screw], waterjet=[]), knots)
        return found.trim_deg[0]

    assert trim(-1.5) > trim(-0.5) + 0.01


def test_the_thrust_turns_the_hull_as_much_as_its_stiffness_allows(tmp_path):
    """A Wigley waterplane has the inertia B L³ / 30. At Fn 0.18 the flow takes little from it."""
    vessel = launch("2.5d", resistance={})
    low, high = (
        resistance(tmp_path, vessel | {"waterjet": [JET | {"at_m": [2, 0, z]}]}, 6.0)
        for z in (-4.0, 4.0)
    )
    stiffness = powered.DENSITY * GRAVITY * 3.0 * 30.0**3 / 30
    expected = np.degrees(8 * low.total_n / stiffness)
    assert low.trim_deg - high.trim_deg == pytest.approx(expected, rel=0.2)


@pytest.mark.parametrize(("vessel", "knots"), [(launch("auto"), 17.0), (runabout(), 30.0)])
def test_resistance_modes_and_run_share_one_attitude(tmp_path, vessel, knots):
    calm = resistance(tmp_path, vessel, knots)
    modes = hsmv_sim.modes(tmp_path / "vessel.toml", knots)
    run = powered.run(tmp_path, vessel, speed_kn=knots, duration_s=5)
    attitude = pytest.approx((calm.trim_deg[0], calm.sinkage_m[0]), abs=1e-9)
    assert min(abs(calm.trim_deg[0]), abs(calm.sinkage_m[0])) > 0.05
    assert (modes.trim_deg, modes.sinkage_m) == attitude
    assert (run.running["trim_deg"], run.running["sinkage_m"]) == attitude
    assert np.abs(run.history("motion/pitch")).max() < 1e-6
    assert run.propulsion["power_kw"] == pytest.approx(calm.power_kw[0])
    rao = hsmv_sim.rao(tmp_path / "vessel.toml", knots, wavelength_m=[60])
    for result in (modes, run, rao):
        assert any("taken as planing" in text for text in result.notes) == (
            calm.method[0] == "savitsky"
        )


@pytest.mark.parametrize(("limit", "reached"), [(10.1, True), (9.9, False)])
def test_the_search_for_the_top_speed_survives_speeds_without_a_steady_state(
    tmp_path, monkeypatch, limit, reached
):
    calm_water = powering.calm_water

    def failing(vessel, speed, depth):
        if speed > limit:
            raise ComputationError("No steady trim.")
        return calm_water(vessel, speed, depth)

    monkeypatch.setattr(powering, "calm_water", failing)
    found = resistance(tmp_path, launch(engine={"power_kw": calm_power(10.0) / 1e3}), 10.0)
    assert found.top_speed_kn == (pytest.approx(10.0 / KNOT, rel=1e-5) if reached else None)
    assert bool(warned(found, "No top speed is given: No steady trim")) != reached


def test_an_absurd_engine_gives_no_top_speed(tmp_path):
    found = resistance(tmp_path, runabout(engine={"power_kw": 1e5}), 30.0)
    assert found.top_speed_kn is None and warned(found, "No top speed is given")


def test_the_top_speed_is_checked_like_any_other(tmp_path):
    """Only the top speed, near Fn 1.15, is beyond the thin-ship method."""
    found = resistance(tmp_path, launch(resistance={}, engine={"power_kw": 3000}), 20.0)
    assert warned(found, f"At {found.top_speed_kn:.3g} kn the Froude number is above 1.0")


def test_the_power_of_the_last_speed_in_a_table_reaches_that_speed(tmp_path):
    vessel = launch(engine={"power_kw": 1.00001 * calm_power(TOP) / 1e3})
    assert resistance(tmp_path, vessel).top_speed_kn == pytest.approx(TOP / KNOT)


@pytest.mark.parametrize("share", [0.9, 1.1])
def test_too_little_power_for_the_hump(tmp_path, share):
    """With 0.9 of it there is a balance beyond the hump too, which cannot be reached from rest."""
    hump = powered.jet_power(9.0, 70e3 + powered.AIR * 81) / 1e3
    vessel = launch(resistance=HUMPED, engine={"power_kw": share * hump})
    found = resistance(tmp_path, vessel, 12.0 / KNOT)
    run = powered.run(tmp_path, vessel, power_kw=share * hump)
    assert found.power_kw[0] < 0.9 * hump
    assert run.propulsion["speed_kn"] == pytest.approx(found.top_speed_kn, rel=1e-3)
    assert (found.top_speed_kn * KNOT < 9.0) == (share < 1)
    for result in (found, run):
        assert bool(warned(result, "too little to pass the resistance hump")) == (share < 1)


def test_a_table_that_ends_before_any_hump_is_not_said_to_have_one(tmp_path):
    rising = curve([0, 4, 9], [0, 3e3, 40e3])
    vessel = launch(category="fast-small-craft", resistance=rising, engine={"power_kw": 500})
    found = resistance(tmp_path, vessel, 10.0)
    assert found.top_speed_kn < 9 / KNOT and found.warnings == ()


def test_water_shallower_than_the_draught_is_refused(tmp_path):
    message = r"depth_m = 1.5 is no more than the vessel's draught of 1.8\d m"
    with pytest.raises(InputError, match=message):
        resistance(tmp_path, launch(), 10.0, depth_m=1.5)
    for keys in ({"power_kw": 500}, {"speed_kn": 10}):
        with pytest.raises(InputError, match=message):
            powered.run(tmp_path, launch(), depth_m=1.5, **keys)


@pytest.mark.parametrize(("depth", "aground"), [(0.9, True), (1.5, False)])
def test_a_stern_that_trims_onto_the_bottom_is_warned_of(tmp_path, depth, aground):
    """The boat draws 0.8 m at rest, and 1.0 m at this speed."""
    assert bool(warned(resistance(tmp_path, runabout(), 24.0, depth_m=depth), "aground")) == aground


def test_shallow_water_has_its_own_hump(tmp_path):
    critical = np.sqrt(GRAVITY * 4.0) / KNOT
    knots = critical * np.array([0.5, 0.98, 1.5])
    shallow = resistance(tmp_path, launch(resistance={}), knots, depth_m=4.0)
    deep = resistance(tmp_path, launch(resistance={}), knots)
    ratio = shallow.power_kw / deep.power_kw
    assert ratio[0] == pytest.approx(1, abs=0.02) and ratio[1] > 2 and ratio[2] < 1.1
    assert len(warned(shallow, f"critical speed in 4 m of water is {critical:.3g} kn")) == 1


def test_nothing_is_taken_from_beyond_a_table(tmp_path):
    vessel = launch(resistance=curve([5.0, 9.0, TOP]))
    outside = r"30 kn is outside \[resistance.table\], which covers 9.7192 to 27.214 kn"
    with pytest.raises(InputError, match=outside):
        resistance(tmp_path, vessel, [20, 30])
    with pytest.raises(InputError, match=outside):
        powered.run(tmp_path, vessel, speed_kn=30)
    for speed, text in ((15.0, "more than 27.2 kn"), (4.0, "less than 9.72 kn")):
        power = calm_power(speed) / 1e3
        found = resistance(tmp_path, vessel | {"engine": {"power_kw": power}}, 10.0)
        assert found.top_speed_kn is None and warned(found, text)
        with pytest.raises(InputError, match=rf"{text}, the end of \[resistance.table\]"):
            powered.run(tmp_path, vessel, power_kw=power)


def test_an_inlet_that_planing_lifts_out_of_the_water(tmp_path):
    jet = JET | {"at_m": [0.0, 0.0, 0.4], "inlet_m": [14.0, 0.0, 0.0], "jet_diameter_m": 0.3}
    vessel = runabout(propeller=[], waterjet=[jet])
    assert warned(resistance(tmp_path, vessel, [5, 40]), "at 40 kn 'jet' takes its water")
    with pytest.raises(InputError, match="above the surface, and gives no thrust"):
        powered.run(tmp_path, vessel, speed_kn=40)


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"waterjet": [JET | {"inlet_los": 0.1}]}, "inlet_loss"),
        ({"waterjet": [JET | {"jet_diameter_m": 550}]}, "jet_diameter_m"),
        ({"waterjet": [JET | {"pump_efficiency": 90}]}, "pump_efficiency"),
        ({"waterjet": [JET | {"mirror": True}]}, "centre plane"),
        ({"waterjet": [JET | {"inlet_m": [5, 0, 3]}]}, "above the surface at rest"),
        ({"waterjet": [JET | {"name": "cog"}]}, "is taken"),
        ({"waterjet": [JET | {"name": " jet"}]}, "no space at either end"),
        ({"waterjet": [JET, JET]}, "is taken"),
        ({"waterjet": [{"at_m": [2, 4, 1], "jet_diameter_m": 0.5}]}, "no hull at"),
        ({"waterjet": [], "engine": {"power_kw": 500}}, "drives nothing"),
        ({"propeller": [PROPELLER | {"torque_coefficient": [1.25, 0.83, 0.376, 0.08]}]}, "10 K_Q"),
        ({"propeller": [PROPELLER | {"advance_ratio": [0, 1.1, 0.6, 1.4]}]}, "must rise"),
        ({"propeller": [PROPELLER | {"advance_ratio": [0, 1.1]}]}, "per advance_ratio"),
        ({"engine": {"load": [0.5, 1], "fuel_g_kwh": [210, 200]}}, "add power_kw"),
        ({"engine": {"power_kw": 500, "fuel_g_kwh": [210, 200]}}, "for each load"),
    ],
)
def test_bad_keys_are_refused_with_their_cure(tmp_path, tables, message):
    with pytest.raises(InputError, match=rf"(?s)vessel\.toml.*{message}"):
        resistance(tmp_path, launch(**tables), 10.0)
