"""Natural modes and decay tests."""

import numpy as np
import pytest
from cases import all_but, knots, peaks, resolved, simulate, wigley, write_toml
from foil_samples import shipped
from hull_samples import box_mesh, write_stl

import hsmv_sim
from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.damping.part import Damping
from hsmv_sim.parts.hull.part import HullPart

HELD = ["surge", "sway", "yaw"]  # as in a tank


def modes_of(folder, tables, speed_kn=0.0, restrain=()):
    result = hsmv_sim.modes(write_toml(folder / "boat.toml", tables), speed_kn, restrain)
    return result, {mode.name: mode for mode in result.modes}


def decrements(series):
    """The mean amplitude and the damping ratio of each cycle."""
    heights = peaks(series)[1]
    decrement = np.log(heights[:-1] / heights[1:])
    return np.sqrt(heights[:-1] * heights[1:]), decrement / np.hypot(2 * np.pi, decrement)


def test_buoyancy_alone_gives_the_frequencies_of_hydrostatics(tmp_path):
    result, modes = modes_of(tmp_path, wigley("none"))
    assert modes["heave"].omega == pytest.approx(np.sqrt(GRAVITY * 0.6 / 0.075), rel=2e-3)
    assert modes["roll"].omega == pytest.approx(np.sqrt(GRAVITY / 30) / 0.12, rel=2e-3)
    assert result.stable
    assert [text[:32] for text in result.warnings] == ["Nothing damps heave, roll, pitch"]


@pytest.mark.parametrize("froude", [0.0, 0.5])
def test_modes_give_back_the_ratios_of_a_decay_test(tmp_path, froude):
    ratios = {"heave": 0.18, "roll": 0.18, "pitch": 0.26}
    damping = {f"{name}_ratio": ratio for name, ratio in ratios.items()}
    damping["test_speed_kn"] = knots(froude)
    _, modes = modes_of(tmp_path, wigley(damping=damping, lcg_m=1.45), knots(froude))
    assert {name: modes[name].damping_ratio for name in ratios} == pytest.approx(ratios, rel=0.01)


def test_ratios_that_coupled_modes_cannot_have_are_pointed_out(tmp_path):
    damping = {"heave_ratio": 0.6, "pitch_ratio": 0.6, "test_speed_kn": knots(0.5)}
    vessel = wigley(damping=damping, lcg_m=1.45)
    assert (
        "heave_ratio = 0.6 cannot be met" in modes_of(tmp_path, vessel, knots(0.5))[0].warnings[0]
    )


def test_ratio_below_that_of_the_waves_is_pointed_out(tmp_path):
    result, modes = modes_of(tmp_path, wigley(damping={"heave_ratio": 0.01}))
    assert modes["heave"].damping_ratio > 0.1
    assert "heave_ratio = 0.01 is below" in result.warnings[0]


def test_roll_decay_gives_back_the_ratio_and_its_growth(tmp_path):
    vessel = wigley(damping={"roll_ratio": 0.04, "roll_ratio_per_deg": 0.004})
    result = simulate(tmp_path, vessel, duration_s=12, initial={"roll_deg": 10}, time_step_s=0.01)
    rate = result.history("motion/velocity/roll")  # the helm's slow swing shifts the angle
    sizes, ratios = np.array(decrements(rate))[:, 1:]  # the release disturbs the first cycle
    slope, intercept = np.polyfit(sizes / 4.35, ratios, 1)  # the peers' tables give 4.35 rad/s
    assert intercept == pytest.approx(0.04, rel=0.03)
    assert slope == pytest.approx(0.004, rel=0.05)


@pytest.mark.parametrize(
    ("motion", "unit", "start", "growth"), [("heave", "m", 0.02, 2.0), ("pitch", "deg", 1.0, 0.04)]
)
def test_heave_and_pitch_decay_give_back_the_ratio_and_its_growth(
    tmp_path, motion, unit, start, growth
):
    """With buoyancy alone, since a decay with memory is not an exponential."""
    vessel = wigley("none", damping={f"{motion}_ratio": 0.03, f"{motion}_ratio_per_{unit}": growth})
    keys = {"initial": {f"{motion}_{unit}": start}, "restrain": all_but(motion)}
    result = simulate(tmp_path, vessel, duration_s=8, time_step_s=0.01, **keys)
    line = np.polyfit(*decrements(result.history(f"motion/{motion}")), 1)
    assert line == pytest.approx([growth, 0.03], rel=0.02)


def roll_ratio(folder, tables, speed_kn, **damping):
    return modes_of(folder, tables | {"damping": damping}, speed_kn, HELD)[1]["roll"].damping_ratio


def with_fins():
    fin = {"at_m": [1.5, 0.16, 0.06], "span_m": 0.08, "chord_m": 0.06, "dihedral_deg": -30}
    return wigley("strip") | {"foil": [fin | {"mirror": True}]}


CRAFT = {
    "bare": (lambda: wigley("strip"), 4.0),
    "fins": (with_fins, 4.0),
    "planing": (lambda: shipped("rib_10m", "auto"), 35.0),
}


@pytest.mark.parametrize("kind", CRAFT)
def test_speed_adds_its_damping_to_a_decay_test_at_rest(tmp_path, kind):
    """A test that agrees with the estimate changes nothing, and one above it adds damping."""
    tables, speed = CRAFT[kind][0](), CRAFT[kind][1]
    resting, running = (roll_ratio(tmp_path, tables, each) for each in (0.0, speed))
    agreeing = roll_ratio(tmp_path, tables, speed, roll_ratio=resting)
    assert agreeing == pytest.approx(running, rel=0.02)
    higher = roll_ratio(tmp_path, tables, speed, roll_ratio=resting + 0.03)
    assert running + 0.005 < higher < running + 0.05


@pytest.mark.parametrize("kind", ["bare", "fins"])
def test_a_test_under_way_that_agrees_with_the_estimate_changes_nothing_at_rest(tmp_path, kind):
    tables, speed = CRAFT[kind][0](), CRAFT[kind][1]
    resting, running = (roll_ratio(tmp_path, tables, each) for each in (0.0, speed))
    back = roll_ratio(tmp_path, tables, 0.0, roll_ratio=running, test_speed_kn=speed)
    assert back == pytest.approx(resting, rel=0.02)


@pytest.mark.parametrize(("kind", "ratio"), [("bare", 0.12), ("fins", 0.1), ("planing", 0.32)])
def test_a_decay_at_the_speed_of_the_test_gives_its_ratio_back(tmp_path, kind, ratio):
    tables, speed = CRAFT[kind][0](), CRAFT[kind][1]
    tables["damping"] = {"roll_ratio": ratio, "test_speed_kn": speed}
    keys = {"initial": {"roll_deg": 1}, "restrain": HELD, "time_step_s": 0.004}
    result = simulate(tmp_path, tables, speed_kn=speed, duration_s=8, **keys)
    assert decrements(result.history("motion/roll"))[1][:2] == pytest.approx(ratio, rel=0.05)


@pytest.mark.parametrize("motion", ["heave", "roll", "pitch"])
def test_the_damping_has_no_jump_at_the_speed_of_the_test(tmp_path, motion):
    tables = wigley("strip", damping={f"{motion}_ratio": 0.35, "test_speed_kn": 3.0})
    for speed in (2.99, 3.01):
        result, modes = modes_of(tmp_path, tables, speed)
        assert modes[motion].damping_ratio == pytest.approx(0.35, rel=0.01)
        assert any(f"for {motion} is that of a test at 3" in n for n in result.notes)


def test_a_test_under_way_does_not_lend_its_lift_to_the_vessel_at_rest(tmp_path):
    """Twice the estimated damping at speed is no more than twice that at rest."""
    resting, running = (roll_ratio(tmp_path, with_fins(), each) for each in (0.0, 4.0))
    found = roll_ratio(tmp_path, with_fins(), 0.0, roll_ratio=2 * running, test_speed_kn=4.0)
    assert resting < found < 2.1 * resting


def test_a_planing_hull_gets_no_negative_damping_that_would_act_in_the_air():
    tables = CRAFT["planing"][0]() | {"damping": {"roll_ratio": 0.1, "test_speed_kn": 35}}
    craft = OperatingPoint(resolved(tables), 35 * KNOT, HELD)
    assert craft.model.parameters[craft.find(Damping)].linear.min() == 0


def test_the_speed_of_a_ship_is_refused_for_the_test_of_a_model():
    with pytest.raises(hsmv_sim.InputError, match=r"test_speed_kn = 60 is Fn 5\.\d+.*scale"):
        resolved(wigley(damping={"roll_ratio": 0.1, "test_speed_kn": 60}))


def test_released_hull_follows_the_transform_of_its_flow(tmp_path):
    """Ursell (1964): the decay is a Fourier integral over added mass and damping."""
    result = simulate(tmp_path, wigley(), duration_s=60, initial={"heave_m": 0.001})
    time, heave = result.history("time"), result.history("motion/heave")
    loads, omega = (
        OperatingPoint(resolved(wigley()), 0.0).find(HullPart).loads,
        np.arange(0.01, 40, 0.02),
    )
    stiffness = loads.stiffness()[2, 2]
    system = stiffness + loads.radiation(omega)[:, 2, 2] - 75 * omega**2
    spectrum = ((1 - stiffness / system) / (1j * omega)).real
    expected = 2 / np.pi * 0.02 * np.cos(np.outer(time[time < 5], omega)) @ spectrum
    assert heave[time < 5] / 0.001 == pytest.approx(expected, abs=0.01)
    assert np.abs(heave[time > 30]).max() < 1e-8


@pytest.mark.parametrize("speed_kn", [0, 6])
def test_hull_trimmed_by_its_weight_lies_still_in_calm_water(tmp_path, speed_kn):
    result = simulate(tmp_path, wigley(lcg_m=1.44), duration_s=60, speed_kn=speed_kn)
    assert result.running["trim_deg"] > 0.9  # 0.06 m over a longitudinal GM of 3.59 m
    assert np.abs(result.history("motion/heave")).max() < 1e-4 * 0.1875
    assert np.abs(result.history("motion/pitch")).max() < 1e-3


def test_no_mode_of_a_stable_vessel_grows(tmp_path):
    result, modes = modes_of(tmp_path, wigley(tcg_m=0.004, damping={}), knots(0.6))
    assert result.stable
    assert min(mode.damping_ratio for mode in modes.values()) > 0


def test_heave_and_pitch_of_nearly_one_frequency_are_both_found(tmp_path, shared):
    box = {"file": write_stl(tmp_path / "box.stl", box_mesh([0, -4, 0], [40, 4, 4]))}
    tanker = {"file": shared / "data/hulls/tanker.gdf"}
    for hull, draught, speed_kn in ((box, 2, 0.0), (tanker, 10, 19.5)):
        _, modes = modes_of(tmp_path, {"hull": [hull], "mass": {"draught_m": draught}}, speed_kn)
        assert modes["heave"].omega != pytest.approx(modes["pitch"].omega, rel=0.01)


def test_a_divergence_in_pitch_is_not_laid_on_the_slow_return_to_the_track():
    """By strip theory, Munk's moment overturns a Wigley hull at Fn 1."""
    result = hsmv_sim.modes(wigley("strip"), knots(1.0), restrain=["roll"])
    growing = {mode.name for mode in result.modes if mode.damping_ratio < 0}
    assert growing and growing <= {"heave", "pitch"}
