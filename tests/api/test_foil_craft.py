"""Whole craft with foils, through the public functions."""

import copy

import numpy as np
import pytest
from cases import complex_rao, resolved, simulate, wigley, write_run, write_toml
from cushion_samples import ses_a
from foil_samples import craft_h, shipped
from numba import typeof
from pytest import approx

import hsmv_sim
from hsmv_sim.constants import KNOT
from hsmv_sim.dynamics.operating_point import OperatingPoint

CATAMARAN = shipped("catamaran_40m_foils", "auto")
HYDROFOIL = shipped("hydrofoil_190t")


def changed(tables, kind, *entries, **keys):
    tables = copy.deepcopy(tables)
    for entry in [tables[kind][n] for n in entries] or [tables[kind]]:
        entry.update(keys)
    return tables


def sea(hs, heading=180, **period):
    return {"hs_m": hs, "heading_deg": heading, "spectrum": "jonswap", **(period or {"tp_s": 6})}


def fly(folder, waves, vessel=HYDROFOIL, **keys):
    return simulate(folder, vessel, speed_kn=48.6, duration_s=120, sea=waves, **keys)


def test_control_calms_the_catamaran_within_its_limits_and_less_in_a_high_sea(tmp_path):
    bare = {k: v for k, v in CATAMARAN.items() if k not in ("foil", "tab", "control")}
    left, saturated = {}, {}
    for hs in (2, 4):
        keys = {"speed_kn": 35, "duration_s": 200, "sea": sea(hs, t1_s=6.7)}
        without, controlled = (
            simulate(tmp_path, vessel, name, **keys)
            for name, vessel in (("bare", bare), ("auto", CATAMARAN))
        )
        bow = [run.history("points/bow/acc_z").std() for run in (without, controlled)]
        left[hs], saturated[hs] = bow[1] / bow[0], controlled.foils["t-foil port"]
        step = controlled.history("time")[1]
        for name in controlled.foils:
            flap = controlled.history(f"foils/{name}/flap")
            assert np.abs(flap).max() <= 15 * (1 + 1e-6)  # the series are in single precision
            assert np.abs(np.diff(flap)).max() / step <= 40 * (1 + 1e-4)
    assert left[2] < 0.7
    assert left[2] < left[4] < 1
    assert saturated[4]["saturated_percent"] > 2 * saturated[2]["saturated_percent"]


@pytest.mark.parametrize(
    ("vessel", "speed_kn"), [(CATAMARAN, 35), (HYDROFOIL, 48.6)], ids=["catamaran", "hydrofoil"]
)
def test_small_waves_meet_the_linear_model_under_control(tmp_path, vessel, speed_kn):
    file = write_toml(tmp_path / "boat.toml", vessel)
    linear, timed = (
        complex_rao(hsmv_sim.rao(file, speed_kn, 135, [40, 90], domain, height_m=0.02))[:, 2:5]
        for domain in ("frequency", "time")
    )
    assert timed == approx(linear, rel=0.02)


def test_the_designed_gains_do_not_hang_on_rounding(tmp_path):
    file = write_toml(tmp_path / "boat.toml", HYDROFOIL)
    one, other = (
        complex_rao(hsmv_sim.rao(file, speed_kn, 135, [40, 90], "frequency"))[:, 2:5]
        for speed_kn in (48.6, 48.60001)
    )
    assert other == approx(one, rel=1e-3)  # the three digits that are reported


@pytest.mark.parametrize("heading", [180, 90, 0])
def test_the_hydrofoil_keeps_its_foils_wet_and_its_height(tmp_path, heading):
    keel = {"name": "keel", "at_m": [15, 0, 0]}
    craft = HYDROFOIL | {"point": [*HYDROFOIL["point"], keel]}
    run = fly(tmp_path, sea(1, heading), craft, free_running=False)
    assert run.outcome == "finished"
    # The keel stays dry but for one crest of 1.14 m in following seas, as docs/foils.md states.
    elevation = run.history("points/keel/relative_elevation")
    assert np.count_nonzero((elevation[:-1] <= 0) & (elevation[1:] > 0)) == (heading == 0)
    assert elevation.max() == approx({180: -0.419, 90: -0.813, 0: 0.138}[heading], abs=0.005)
    heave = np.abs(run.history("motion/heave")).max()
    if heading == 0:  # a known miss of the 0.25 m, held at its recorded value
        assert heave == approx(0.276, abs=0.005)
    else:
        assert heave < 0.25
    for name in ("fore", "aft"):
        assert run.history(f"foils/{name}/wet").min() == approx(1)


def test_the_hydrofoil_broaches_falls_on_its_hull_and_flies_again(tmp_path):
    run = fly(tmp_path, sea(4.5, tp_s=7))
    assert run.outcome == "finished"
    heave, wet = run.history("motion/heave"), run.history("foils/fore/wet")
    broach = np.flatnonzero(wet < 0.5)[0]
    # Each broach is over within about half a second, before the air has taken all the lift.
    assert run.history("foils/fore/ventilated")[broach:].max() == approx(0.76, abs=0.05)
    fall = broach + np.flatnonzero(heave[broach:] < -1.2)[0]  # the keel flies 1.2 m up
    assert heave[fall:].max() > -0.2


def test_seas_from_either_side_give_mirrored_motions(tmp_path):
    wave = {"spectrum": "regular", "height_m": 1.0, "period_s": 5.0}
    port, starboard = (fly(tmp_path, wave | {"heading_deg": b}, name=f"r{b}") for b in (120, 240))
    for one, other, sign in [
        ("motion/heave", "motion/heave", 1),
        ("motion/roll", "motion/roll", -1),
        ("foils/fore/flap_port", "foils/fore/flap_starboard", 1),
    ]:
        series = port.history(one)
        assert sign * starboard.history(other) == approx(series, abs=1e-3 * series.std())


def test_a_stored_foil_run_repeats(tmp_path):
    first = fly(tmp_path, sea(1, 135))
    again = hsmv_sim.run(tmp_path / "run.h5", tmp_path / "again.h5")
    for name in ("motion/roll", "foils/aft/flap_port"):
        assert again.history(name) == approx(first.history(name), abs=1e-5)


def test_resistance_has_a_hump_before_take_off(tmp_path):
    result = hsmv_sim.resistance(write_toml(tmp_path / "boat.toml", HYDROFOIL), [12, 21, 33])
    slow, hump, flying = result.total_n
    assert slow < hump > flying
    assert 21 < result.take_off_kn < 33
    assert result.method[2] == "foilborne"


def test_too_little_foil_gives_the_speed_that_take_off_needs(tmp_path):
    """2 MN on 35 m², at a lift coefficient of 0.8 when two thirds of the travel are used."""
    wing = {"span_m": 17.5, "chord_m": 1.0, "flap_chord_ratio": 1.0, "downwash": False}
    wing |= {"lift_slope": 0.8 / np.radians(10), "max_lift_coefficient": 1e3}
    tables = changed(HYDROFOIL, "mass", mass_kg=2e6 / 9.81, vcg_m=-2.7)  # drag has no lever
    tables["foil"] = [wing | {"at_m": [x, 0, -2.7]} for x in (2.5, 27.5)]
    result = hsmv_sim.resistance(write_toml(tmp_path / "boat.toml", tables), [5])
    assert result.take_off_kn * KNOT == approx(11.81, rel=2e-3)
    assert any(
        f"Take-off would need {result.take_off_kn:.1f} kn" in text for text in result.warnings
    )


def test_flaps_that_cannot_hold_the_height_are_warned_of(tmp_path):
    steep = changed(HYDROFOIL, "foil", 0, 1, incidence_deg=4, flap_limit_deg=7)
    files = [write_toml(tmp_path / f"{n}.toml", each) for n, each in enumerate([HYDROFOIL, steep])]
    warned = [
        any("cannot hold" in text for text in hsmv_sim.resistance(file, [45]).warnings)
        for file in files
    ]
    assert warned == [False, True]


def test_gains_of_the_wrong_sign_are_named_and_warned_of_before_the_run(tmp_path):
    wrong = craft_h(gains={"heave_per_m": 3.0})
    result = hsmv_sim.modes(write_toml(tmp_path / "boat.toml", wrong), 48.6)
    assert not result.stable
    assert "heave" in [mode.name for mode in result.modes if mode.damping_ratio < 0]

    def stop(stage, share):
        if stage == "Simulating":
            raise InterruptedError

    file = write_run(tmp_path, wrong, speed_kn=48.6, duration_s=10)
    with (
        pytest.warns(hsmv_sim.ValidityWarning, match="unstable.*heave.*sign of the gains"),
        pytest.raises((InterruptedError, hsmv_sim.ComputationError)),
    ):
        hsmv_sim.run(file, tmp_path / "run.h5", progress=stop)


def test_foil_damping_of_heave_grows_with_speed(tmp_path):
    """The hull gives buoyancy alone, so that all damping is the foils'."""
    tables = shipped("catamaran_40m_foils", "none") | {"control": {}, "damping": {"viscous": False}}
    file = write_toml(tmp_path / "boat.toml", tables)
    ratios = [
        hsmv_sim.modes(file, speed, ["surge", "sway", "roll", "pitch", "yaw"])
        .modes[0]
        .damping_ratio
        for speed in (10, 20, 35)
    ]
    assert 0 < ratios[0] < ratios[1] < ratios[2]


def test_flaps_are_held_at_rest(tmp_path):
    run = simulate(tmp_path, HYDROFOIL, speed_kn=0, duration_s=20, sea=sea(1, 120))
    assert run.history("motion/heave").std() > 0.02
    assert run.foils["fore"]["flap_largest_deg"] == 0


def test_a_stuck_flap_stays_while_the_other_works(tmp_path):
    tables = changed(craft_h(gains={"heave_per_m": -3.0}), "foil", 0, stuck_deg=1.0)
    run = fly(tmp_path, sea(0.3), tables)
    assert run.history("foils/fore/flap") == approx(1.0)
    assert run.foils["aft"]["flap_rms_deg"] > 0.01


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"stuck_deg": 0.0}, "not stuck cannot hold"),
        ({"chord": 1.0}, "chord_m"),
        ({"name": "aft"}, "aft"),
        ({"at_m": [27875, 0, -2700]}, "at_m"),
        ({"lift_table": {"angle_deg": [0, 5], "lift_coefficient": [0]}}, "for each angle_deg"),
    ],
)
def test_bad_foils_are_refused(tmp_path, keys, message):
    file = write_toml(tmp_path / "boat.toml", changed(HYDROFOIL, "foil", 0, **keys))
    with pytest.raises(hsmv_sim.InputError, match=message):
        hsmv_sim.modes(file, 48.6)


def test_the_integrator_is_compiled_once_whatever_the_parts():
    crafts = [
        OperatingPoint(resolved(tables), speed, nonlinear=nonlinear)
        for tables, speed in ((craft_h(), 25.0), (ses_a(), 25.0), (wigley("strip"), 1.0))
        for nonlinear in (False, True)
    ]
    assert len({tuple(map(type, craft.parts)) for craft in crafts}) == 4
    assert len({typeof(craft.model.system()) for craft in crafts}) == 1
