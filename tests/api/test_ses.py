"""Surface effect ships on side hulls: statics, resistance, leakage and the shipped craft.

The equations are those of Faltinsen (2005), chapters 4 and 5.
"""

import math

import numpy as np
import pytest
from cases import ROOT, resolved, write_toml
from cushion_samples import SPEED, SPEED_KN, on_boxes, ses_a, ses_b
from scipy.optimize import brentq
from scipy.signal import welch

import hsmv_sim
from hsmv_sim.calm_water.michell import Patch, wave_spectrum
from hsmv_sim.constants import KNOT
from hsmv_sim.parts.cushion.fans import fan_flow
from hsmv_sim.parts.cushion.leakage import at_pressure, mean_gap, surplus_flow

COBBLESTONES, AT_POWER = ROOT / "runs/ses_40m.toml", ROOT / "runs/ses_40m_power.toml"


def floated(folder, tables):
    return hsmv_sim.hydrostatics(write_toml(folder / "ses.toml", tables))


def test_the_cushion_and_the_hulls_share_the_weight(tmp_path):
    """Equation (5.2)."""
    tables = on_boxes(tmp_path, ses_a(beam_m=8, pressure_pa=5000))
    tables["mass"]["mass_kg"], tables["water"] = 2e6 / 9.81, {"density_kg_m3": 1e4 / 9.81}
    found = floated(tmp_path, tables)
    assert (found.volume_m3, found.cushion["depression_m"]) == pytest.approx((40, 0.5), rel=1e-4)


def test_the_cushion_lifts_its_share_and_lowers_gm(tmp_path):
    """Equations (5.2) to (5.4), for side hulls that are boxes."""
    found = floated(tmp_path, on_boxes(tmp_path, ses_a()))
    own = [found.cushion[key] for key in ("depression_m", "weight_percent")]
    assert [*own, found.volume_m3] == pytest.approx([0.4, 82.0, 35.13], rel=5e-4)
    stability = found.draught_m, found.gm_transverse_m, found.cushion["gm_change_m"]
    assert stability == pytest.approx((0.5854, 6.182, -2.214), rel=2e-3)


def test_the_side_hulls_take_the_weight_that_a_failing_cushion_drops(tmp_path):
    vessel = resolved(on_boxes(tmp_path, ses_b()))
    assert vessel.buoyancy.volume == pytest.approx(30.79, rel=5e-4)
    sunk = at_pressure(vessel, 50.8 / 83.3).buoyancy.volume
    assert sunk - vessel.buoyancy.volume == pytest.approx(59.93, rel=5e-4)


def test_off_its_cushion_the_hulls_carry_all(tmp_path):
    found = floated(tmp_path, on_boxes(tmp_path, ses_a(on=False)))
    assert found.draught_m == pytest.approx(200000 / 1025 / 60, rel=1e-4)
    assert found.cushion is None


def test_mean_gap_under_a_seal_in_regular_and_irregular_waves():
    """Equations (5.75) and (5.76)."""
    immersions = np.array([0, 0.25, 0.5, 0.75, 1, 2])
    gaps = mean_gap(immersions, np.full(6, math.sqrt(0.5)), regular=True)[0]
    assert gaps == pytest.approx([0.31831, 0.20331, 0.10900, 0.03800, 0, 0], rel=5e-4, abs=1e-9)
    gaps = mean_gap(np.array([0, 0.15, 0.3, 0.6]), np.full(4, 0.3), regular=False)[0]
    assert 10 * gaps == pytest.approx([1.1968, 0.5934, 0.2499, 0.02547], rel=5e-4)


def test_leakage_in_waves_lowers_the_pressure_and_sinks_the_craft(tmp_path):
    vessel = resolved(on_boxes(tmp_path, ses_a()))
    gap = 10 * mean_gap(np.array(0.15), np.array(0.15), regular=False)[0]
    share = brentq(lambda share: surplus_flow(vessel.cushion, share, gap), 0, 1)
    sinkage = at_pressure(vessel, share).rest.draught - vessel.rest.draught
    found = gap, 4022 * share, fan_flow(vessel.cushion, 4022 * share), sinkage
    assert found == pytest.approx((0.1250, 3496, 52.37, 0.3486), rel=2e-3)


@pytest.mark.parametrize(
    ("beam", "expected"),
    [
        (0.25, [1.907, 1.118, 1.081, 0.6884, 0.4010, 0.1913]),
        (0.5, [2.003, 3.110, 3.292, 1.552, 0.7308, 0.2937]),
        (1.0, [1.700, 9.023, 8.321, 3.114, 1.247, 0.4325]),
    ],
)
def test_wave_resistance_of_a_rectangular_pressure_patch(beam, expected):
    """Equation (4.69)."""
    speeds = np.array([0.4, 0.5, 0.6, 0.8, 1.0, 1.3]) * math.sqrt(9.81)
    found = [wave_spectrum([], u, patch=Patch(0, 0, 1, beam, 1)).force.sum() / u**2 for u in speeds]
    assert found == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize(
    ("tables", "speed", "force"), [(ses_a(), SPEED, 21.40e3), (ses_b(), 50 * KNOT, 26.79e3)]
)
def test_wave_resistance_of_the_cushion(tmp_path, tables, speed, force):
    found = hsmv_sim.resistance(write_toml(tmp_path / "ses.toml", tables), [speed / KNOT])
    assert found.components_n["wave"] == pytest.approx([force], rel=5e-3)
    assert found.components_n["momentum"] == pytest.approx([1.23 * 50 * speed])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pressure_pa": 6000}, "lifts 244648 kg, which is 122% of the weight"),
        (
            {"fan_slope_m3_s_pa": None, "fan_curve": [[0, 3500], [30, 3600], [80, 0]]},
            "cannot hold pressure_pa = 4022: fan_curve gives at most 3600 Pa",
        ),
        (
            {"fan_slope_m3_s_pa": None, "fan_curve": [[0, 8044], [60, 0]]},
            "at that pressure fan_curve gives 30 m³/s",
        ),
        ({"pressure_pa": 4500, "seals": "flexible"}, "the air escapes under them"),
        ({"louvre_x_m": 60}, "louvre_x_m = 60 lies outside the cushion"),
        ({"flow_m3_s": None}, "add flow_m3_s or fan_curve"),
    ],
)
def test_a_cushion_that_cannot_work_is_refused(tmp_path, changes, words):
    with pytest.raises(hsmv_sim.InputError, match=words):
        floated(tmp_path, on_boxes(tmp_path, ses_a(**changes)))


# At a held speed the jets only add the power, for which a second simulation would find the drag.
TOWED = {"vessel__waterjet": [], "vessel__engine": None}


def shipped(folder, file, name="run", **overrides):
    changes = {key.replace("__", "."): value for key, value in overrides.items()}
    return hsmv_sim.run(file, folder / f"{name}.h5", overrides={"criteria": [], **changes})


def test_the_drag_of_a_cushion_without_seals_counts_as_added_resistance(tmp_path):
    """The linear theory's own share, 3.9 kN here, is small beside it."""
    keys = {"vessel__cushion__seals": "none", "vessel__hull__method": "strip", "sea__hs_m": 1.0}
    run = shipped(tmp_path, COBBLESTONES, duration_s=20, **keys)
    assert run.running["added_resistance_n"] > run.cushion["leakage_resistance_n"] > 1e4


def test_cobblestones_have_two_peaks_and_louvres_damp_them(tmp_path):
    keys = TOWED | {"duration_s": 200}
    held = shipped(tmp_path, COBBLESTONES, "held", vessel__control__gains="off", **keys)
    bow, step = held.history("points/bow/acc_z"), np.diff(held.history("time")[:2])[0]
    frequency, power = welch(bow, 1 / step, nperseg=round(5 / step))
    between = power[(frequency > 2.8) & (frequency < 3.5)].mean()  # midway between the modes
    for low, high in ((1, 3.5), (3.5, 7)):
        band = (frequency > low) & (frequency < high)
        assert frequency[band][power[band].argmax()] == pytest.approx(
            2 if low == 1 else 5, rel=0.15
        )
        assert power[band].max() > 10 * between
    working = shipped(tmp_path, COBBLESTONES, **keys)
    assert working.history("points/bow/acc_z").std() < 0.7 * bow.std()
    assert working.cushion["louvre_power_kw"] == pytest.approx(0.8 * 201.1 / 0.75, rel=0.03)
    assert held.cushion["louvre_power_kw"] == 0
    assert hsmv_sim.post(working.file).cushion == working.cushion


def test_automatic_gains_warn_of_a_sensor_at_the_wrong_end(tmp_path):
    tables = ses_a(gain=1, sensor=0, lag=0.01) | {"control": {"gains": "auto"}}
    found = hsmv_sim.modes(write_toml(tmp_path / "ses.toml", tables), SPEED_KN)
    assert found.stable
    assert "would make the cushion unstable" in found.warnings[0]


def test_a_venting_cushion_converges(tmp_path):
    keys = TOWED | {"sea__hs_m": 3, "sea__t1_s": 6.7, "duration_s": 60, "speed_kn": 35}
    first = shipped(tmp_path, COBBLESTONES, **keys)
    step = np.diff(first.history("time")[:2])[0]
    second = shipped(tmp_path, COBBLESTONES, "half", time_step_s=step / 2, **keys)
    assert first.history("cushion/pressure").min() < 0.05 * 4022
    for name in ("motion/heave", "motion/pitch", "points/bow/acc_z", "cushion/pressure"):
        assert first.history(name).std() == pytest.approx(second.history(name).std(), rel=0.005)


def test_leakage_costs_speed(tmp_path):
    """Leakage needs no sound waves, nor the side hulls' flow, which is slow to solve at each speed.

    Pitch is damped about as that flow would damp it.
    """
    keys = {"duration_s": 100, "sea__components": 60, "vessel__hull__method": "none"}
    keys |= {"vessel__cushion__acoustic_modes": 0, "vessel__cushion__bag_volume_m3": 0}
    keys["vessel__damping"] = {"pitch_ratio": 0.1}
    tight = shipped(tmp_path, AT_POWER, "tight", vessel__cushion__seals="none", **keys)
    leaking = shipped(tmp_path, AT_POWER, **keys)
    assert leaking.cushion["gap_area_m2"] > 0.1
    assert leaking.cushion["weight_percent"] < tight.cushion["weight_percent"] - 10
    assert leaking.history("motion/heave").mean() < tight.history("motion/heave").mean() - 0.2
    assert leaking.propulsion["speed_kn"] < tight.propulsion["speed_kn"] - 2
    assert not [text for text in leaking.warnings if "The mean speed is" in text]


def test_a_cushion_that_sucks_is_pointed_out_with_its_share_of_the_time(tmp_path):
    keys = TOWED | {"duration_s": 30, "vessel__control__gains": "off", "sea__t1_s": 3.3}
    rough = shipped(tmp_path, COBBLESTONES, sea__hs_m=1.0, **keys)
    share = 100 * np.mean(rough.history("cushion/pressure") < 0)
    assert rough.cushion["below_atmosphere_percent"] == pytest.approx(share)
    for result in (rough, hsmv_sim.post(rough.file)):
        assert any(f"below atmospheric pressure for {share:.1f} %" in w for w in result.warnings)
    slight = shipped(tmp_path, COBBLESTONES, "slight", **keys)
    assert not any("atmospheric" in text for text in slight.warnings)
