"""The ideal air cushion against Faltinsen (2005), chapter 5.

Numbers in brackets are the book's equations. The "coupled" values are from (5.55) extended to the
uniform pressure and four acoustic modes, with heave and pitch free.
"""

import math

import numpy as np
import pytest
import shapely
from cases import resolved, simulate, unit_waves, write_toml
from cushion_samples import SHORT_SEA, SPEED, SPEED_KN, accelerations, ses_a, ses_b
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import hsmv_sim
from hsmv_sim.dynamics.equations import RIGID, alone
from hsmv_sim.dynamics.modes import natural_modes
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.parts.cushion.kernel import OUTPUTS
from hsmv_sim.parts.cushion.part import CushionPart
from hsmv_sim.sea.realisation import quadrature
from hsmv_sim.sea.schema import SeaSpec

# Vertical acceleration in m/s² per metre of wave amplitude, in head seas at 25 m/s. The columns are
# the wavelength; `ses_a` with uniform pressure (5.37), and the phase of its heave; `ses_a` coupled,
# at the CG, the bow and the stern; and `ses_b` with uniform pressure.
TABLE = np.array(
    [
        (100, 4.362, -1.9, 4.377, 4.508, 4.573, 4.828),
        (60, 5.980, -3.1, 6.048, 6.922, 7.204, 8.450),
        (30, 13.06, 172.7, 12.95, 13.80, 13.08, 6.214),
        (18, 36.80, -30.4, 34.78, 39.44, 32.18, 45.30),
        (16, 104.9, -69.5, 104.0, 104.1, 104.2, 14.83),
        (15.5, 108.1, -89.1, 109.3, 106.4, 112.4, 26.11),
        (15, 90.93, -109.5, 94.11, 88.54, 100.3, 33.69),
        (12, 30.80, 19.0, 30.09, 33.39, 27.68, 18.87),
        (9, 16.22, -171.2, 16.06, 17.28, 15.32, 12.56),
        (5.9, 5.279, -175.5, 9.426, 189.4, 199.4, 7.467),
        (5.7, 0.4349, 4.3, 7.814, 286.3, 286.3, 4.585),
    ]
)
# The book's acoustic model has c = 340 m/s, and 1 m² of louvre.
ACOUSTIC = {"acoustic_modes": 1, "air_density_kg_m3": 1.4 * 105347 / 340**2}


def cushion_modes(tables):
    modes = natural_modes(OperatingPoint(resolved(tables), SPEED).linear)
    return np.array([(m.frequency_hz, m.damping_ratio) for m in modes if "cushion" in m.name])


def rms_in_short_sea(tables):
    nodes = quadrature([SeaSpec(**SHORT_SEA)])
    found = accelerations(tables, 2 * np.pi / nodes.wavenumber)
    return math.sqrt(nodes.amplitude**2 / 2 @ np.abs(found) ** 2)


def rms_of(result, *points):
    return [result.history(f"points/{name}/acc_z").std() for name in points]


def test_leak_area_and_air_power_in_calm_water(tmp_path):
    """The leak follows (5.30), and the cushion's share of the weight (5.2)."""
    result = simulate(tmp_path, ses_a(fan_efficiency=1), speed_kn=SPEED_KN, duration_s=1)
    assert result.history("cushion/louvre_area") == pytest.approx(1.0136, rel=5e-4)
    assert result.cushion["fan_power_kw"] == pytest.approx(201.1, rel=5e-4)
    assert result.cushion["weight_percent"] == pytest.approx(82.0, rel=5e-4)


def test_uniform_pressure_resonance():
    """Its frequency (5.34), its damping ratio (5.35), and the response in the resonant wave."""
    ((frequency, ratio),) = cushion_modes(ses_a(acoustic_modes=0))
    assert frequency == pytest.approx(1.9328, rel=5e-4)
    assert ratio == pytest.approx(0.08134, rel=1e-3)
    assert abs(accelerations(ses_a(acoustic_modes=0), [15.48])) == pytest.approx(107.8, rel=2e-3)


def test_simulated_transfer_function_with_uniform_pressure(tmp_path):
    """By (5.37), which is zero where the cushion is a whole number of wavelengths long."""
    file = write_toml(tmp_path / "ses.toml", ses_a(acoustic_modes=0))
    found = hsmv_sim.rao(file, SPEED_KN, 180, [*TABLE[:, 0], 20, 40], "time")
    acceleration = found.heave.amplitude * found.encounter_rad_s**2
    assert acceleration[:-2] == pytest.approx(TABLE[:, 1], rel=5e-3)
    assert found.heave.phase_deg[:-2] == pytest.approx(TABLE[:, 2], abs=0.5)
    assert acceleration[-2:] == pytest.approx(0, abs=1e-3)


def test_simulated_rms_with_uniform_pressure_in_an_irregular_sea(tmp_path):
    """The spectral integral (7.111) of the transfer function (5.37)."""
    tables = ses_a(acoustic_modes=0)
    result = simulate(tmp_path, tables, speed_kn=SPEED_KN, duration_s=3000, sea=SHORT_SEA)
    assert rms_of(result, "cog") == pytest.approx([0.9312], rel=0.01)
    assert result.cushion["pressure_rms_pa"] == pytest.approx(0.1158 * 4022, rel=0.01)
    assert abs(result.history("motion/heave").mean()) < 0.02  # nothing else holds its height


@pytest.mark.parametrize(("length", "frequency"), [(29, 5.862), (40, 4.250)])
def test_first_acoustic_mode_without_pitch_is_that_of_a_rigid_duct(length, frequency):
    """Its frequency is c / 2L (section 5.6.2)."""
    tables = ses_a(**ACOUSTIC, length_m=length, flow_m3_s=0, fan_slope_m3_s_pa=0)
    tables["mass"]["gyradii_m"] = [4, 9000, 10]
    assert cushion_modes(tables)[1, 0] == pytest.approx(frequency, rel=5e-4)


def acoustic_model(**changes):
    """The model with mode 1 alone. The book's bulk modulus, 1.23 c², is 3.6 % below ours.

    A plenum taller by that share has the book's stiffness, and the density gives its c.
    """
    tables = ses_a(**ACOUSTIC, height_m=2 * ACOUSTIC["air_density_kg_m3"] / 1.23, **changes)
    tables["cushion"]["flow_m3_s"] = 49.33
    linear = (craft := OperatingPoint(resolved(tables), SPEED)).linear
    kept = np.setdiff1d(np.arange(linear.core), [0, 2, min(linear.named)])
    return craft, linear.matrix[np.ix_(kept, kept)], linear.forcing[kept]


def test_first_acoustic_mode_with_pitch():
    """Its frequency (5.68) and its damping (5.64), which vanishes with the louvre amidships."""
    root = max(np.linalg.eigvals(acoustic_model()[1]), key=lambda root: root.imag)
    assert abs(root) / (2 * np.pi) == pytest.approx(4.774, rel=5e-4)
    assert -root.real / abs(root) == pytest.approx(0.03633, rel=2e-3)
    root = max(np.linalg.eigvals(acoustic_model(louvre_x_m=20)[1]), key=lambda root: root.imag)
    assert root.real == pytest.approx(0, abs=1e-6)


def test_bow_acceleration_of_the_acoustic_mode():
    """By (5.65) to (5.67)."""
    craft, matrix, forcing = acoustic_model()
    waves = unit_waves([100, 60, 30, 20, 12, 5.9, 5.87, 5.7, 16], 180)
    omega_e = craft.path.encounter(waves)
    systems = 1j * omega_e[:, None, None] * np.eye(len(matrix)) - matrix
    pitch = np.linalg.solve(systems, (craft.transfer(waves) @ forcing.T)[..., None])[:, 0, 0]
    expected = [1.251, 3.741, 3.329, 8.946, 7.986, 227.5, 248.5, 235.6, 0]
    assert 20 * omega_e**2 * np.abs(pitch) == pytest.approx(expected, rel=0.01, abs=1e-6)


def test_coupled_modes_are_found_and_named(tmp_path):
    found = hsmv_sim.modes(write_toml(tmp_path / "ses.toml", ses_a()), SPEED_KN)
    names = ["heave", "pitch", "cushion uniform", *(f"cushion acoustic {n}" for n in range(1, 5))]
    assert [mode.name for mode in found.modes] == names
    assert found.stable
    assert not found.warnings
    frequencies, ratios = np.transpose([(m.frequency_hz, m.damping_ratio) for m in found.modes])
    assert frequencies[2:6] == pytest.approx([1.937, 4.864, 8.652, 12.98], rel=3e-3)
    assert ratios[2:6] == pytest.approx([0.0815, 0.0373, 0.0365, 0.0141], rel=0.02)
    two = cushion_modes(ses_a(acoustic_modes=1))
    assert two == pytest.approx(np.array([[1.936, 0.0815], [4.854, 0.0375]]), rel=3e-3)


def test_coupled_response_in_regular_and_irregular_seas(tmp_path):
    for x, column in ((0, 3), (20, 4), (-20, 5)):
        found = np.abs(accelerations(ses_a(), TABLE[:, 0], x))
        assert found == pytest.approx(TABLE[:, column], rel=2e-3)
    result = simulate(tmp_path, ses_a(), speed_kn=SPEED_KN, duration_s=1500, sea=SHORT_SEA)
    assert rms_of(result, "cog", "bow", "stern") == pytest.approx([0.930, 1.163, 1.175], rel=0.02)
    assert np.diff(result.history("time")[:2]) < 1 / (8 * 17.3)  # it draws the last mode


def test_louvre_gain_damps_the_uniform_mode():
    """By (5.72), a gain of 1.074 adds 0.1 to the damping ratio. The book's text misprints it."""
    tables = ses_a(gain=1.074, acoustic_modes=0)
    tables["cushion"]["louvre"]["flow_share"] = 1 / 1.0136
    assert cushion_modes(tables)[0, 1] == pytest.approx(0.08134 + 0.1, rel=2e-3)
    assert rms_in_short_sea(tables) == pytest.approx(0.5366, rel=0.01)


def test_louvre_damps_the_coupled_modes(tmp_path):
    """The control law (5.69), with the sensor at the louvre."""
    assert cushion_modes(ses_a(gain=1))[:2, 1] == pytest.approx([0.177, 0.116], rel=0.02)
    result = simulate(
        tmp_path, ses_a(1, lag=1e-3), speed_kn=SPEED_KN, duration_s=600, sea=SHORT_SEA
    )
    assert rms_of(result, "cog", "bow", "stern") == pytest.approx([0.548, 0.674, 0.704], rel=0.02)


def test_a_sensor_at_the_wrong_end_is_unstable(tmp_path):
    found = hsmv_sim.modes(write_toml(tmp_path / "ses.toml", ses_a(gain=1, sensor=0)), SPEED_KN)
    mode = next(mode for mode in found.modes if mode.name == "cushion acoustic 1")
    assert (mode.frequency_hz, mode.damping_ratio) == pytest.approx((4.87, -0.036), rel=0.02)
    assert not found.stable
    assert "cushion acoustic 1" in found.warnings[0]
    assert "sensor_x_m" in found.warnings[0]


def test_a_foil_damps_the_uniform_mode():
    """By (5.79)."""
    foil = {"at_m": [20, 0, -30], "span_m": 75, "chord_m": 0.02, "lift_slope": 3}
    tables = ses_a(acoustic_modes=0) | {"foil": [foil]}
    linear = OperatingPoint(resolved(tables), SPEED, ["pitch"]).linear
    assert natural_modes(linear)[1].damping_ratio == pytest.approx(0.0930, rel=5e-3)


def test_uniform_resonance_and_response_of_a_second_craft():
    """The craft of table 5.1, by (5.34), (5.35) and (5.37)."""
    tables = ses_b(acoustic_modes=0)
    assert cushion_modes(tables)[0] == pytest.approx([1.7375, 0.1060], rel=1e-3)
    assert np.abs(accelerations(tables, TABLE[:, 0])) == pytest.approx(TABLE[:, 6], rel=0.01)
    assert rms_in_short_sea(tables) == pytest.approx(0.8546, rel=0.01)


def by_scipy(amplitude):
    """The first harmonic of the book's nonlinear equations, in cycles 10 to 20."""
    k, p0 = 2 * np.pi / 15.5, 4022
    omega, pumped = math.sqrt(9.81 * k) + SPEED * k, 20 * amplitude / k * math.sin(20 * k)

    def rates(t, state):
        z, w, p = state
        volume = 800 + 400 * z - pumped * math.cos(omega * t)
        flow = 50 - 4.5e-3 * (p - p0) - 50 * math.sqrt(p / p0)
        flow /= ((101325 + p) / (101325 + p0)) ** (1 / 1.4)
        flow -= 400 * w + pumped * omega * math.sin(omega * t)
        return w, (p - p0) / 500, 1.4 * (101325 + p) / volume * flow

    times = np.arange(400, 800) / 40 * 2 * np.pi / omega
    pressure = solve_ivp(rates, (0, times[-1]), [0, 0, p0], t_eval=times, rtol=1e-8).y[2]
    return abs(2 * np.mean(pressure / 500 * np.exp(-1j * omega * times))) / amplitude


@pytest.mark.parametrize(
    ("amplitude", "acceleration"), [(0.005, 108.1), (0.02, 107.7), (0.05, None)]
)
def test_uniform_resonance_follows_the_nonlinear_equations(tmp_path, amplitude, acceleration):
    """In the highest wave the craft climbs 3.6 mm/s, so SciPy's integration is the reference."""
    acceleration = acceleration or by_scipy(amplitude)
    file = write_toml(tmp_path / "ses.toml", ses_a(acoustic_modes=0))
    found = hsmv_sim.rao(file, SPEED_KN, 180, [15.5], "time", height_m=2 * amplitude)
    assert found.heave.amplitude * found.encounter_rad_s**2 == pytest.approx(
        [acceleration], rel=0.01
    )


def test_a_shut_cushion_keeps_its_air(tmp_path):
    tables = ses_a(flow_m3_s=0, fan_slope_m3_s_pa=0)
    sea = {"spectrum": "regular", "height_m": 0.2, "wavelength_m": 30, "heading_deg": 180}
    result = simulate(tmp_path, tables, speed_kn=SPEED_KN, duration_s=100, sea=sea)
    pressure, volume = (result.history(f"cushion/{name}") for name in ("pressure", "volume"))
    air = volume * (101325 + pressure) ** (1 / 1.4)
    assert np.ptp(pressure) > 1000
    assert np.ptp(air) < 1e-6 * air.mean()


@given(st.floats(0, 360), st.floats(3, 200))
def test_wave_pumping_is_the_integral_over_the_cushion(heading, wavelength):
    tables = ses_a(centre_x_m=22)
    craft, wave = OperatingPoint(resolved(tables), SPEED), unit_waves([wavelength], heading)
    nodes, weights = np.polynomial.legendre.leggauss(120)
    k, angle = wave.wavenumber[0], math.radians(heading)
    along = np.exp(-1j * k * (2 + 20 * nodes) * math.cos(angle)) * weights / 2
    across = np.exp(-5j * k * nodes * math.sin(angle)) @ weights / 2
    means = np.cos(np.pi * np.outer(np.arange(5), (nodes + 1) / 2)) @ along * across
    rates = 1j * craft.path.encounter(wave) * means
    assert craft.find(CushionPart).transfer(wave)[0, :5] == pytest.approx(rates, abs=1e-9)


def test_a_fan_curve_acts_as_its_slope():
    curve = [[0, 4022 + 50 / 4.5e-3], [50, 4022], [68, 22]]
    tables = ses_a(fan_slope_m3_s_pa=None, flow_m3_s=None, fan_curve=curve, duct_length_m=0.01)
    assert cushion_modes(tables)[0] == pytest.approx([1.937, 0.0815], rel=5e-3)


def test_fans_stall_and_let_air_back(tmp_path):
    curve = [[0, 4600], [20, 4400], [35, 4700], [50, 4022], [70, 0]]
    tables = ses_a(fan_slope_m3_s_pa=None, fan_curve=curve, acoustic_modes=0)
    sea = {"spectrum": "regular", "height_m": 0.6, "wavelength_m": 30, "heading_deg": 180}
    result = simulate(tmp_path, tables, speed_kn=SPEED_KN, duration_s=20, sea=sea)
    flow, pressure = (result.history(f"cushion/{name}") for name in ("fan_flow", "pressure"))
    assert flow.min() < 0 < 50 < flow.max() < 70
    assert pressure[flow.argmin()] > 4600


def with_seals(**changes):
    """`ses_a` with seals that reach so deep that no gap opens under them."""
    deep = {"bow_immersion_m": 5, "stern_immersion_m": 5, "bow_angle_deg": 90}
    return ses_a(seals="flexible", stern_angle_deg=90, **deep, **changes)


def test_the_estimated_bag_is_the_polygon_of_its_arcs():
    """A fore face that rises at 30° has a radius of 2 h (5.9), and the loops 1/11 of it (5.6)."""
    turn = np.linspace(0, np.pi / 3, 400)
    face = shapely.Polygon([(0, 2), *zip(4 * np.sin(turn), 4 - 4 * np.cos(turn), strict=True)])
    radius = 4 / 11
    loops = 2 / (2 * radius) * np.pi * radius**2 / 2
    found = resolved(ses_a(seals="flexible")).cushion.bag_volume_m3
    assert found == pytest.approx(10 * (face.area + loops), rel=1e-4)


@pytest.mark.parametrize(("volume", "fabric"), [(0, 4.3), (50, 0.05), (50, 30), (120, 4.3)])
def test_the_bag_lowers_the_acoustic_mode_as_a_resonator_at_the_end_of_a_duct(volume, fabric):
    """The duct's admittance, S tan(kL) / ρc, cancels that of the bag's air behind its fabric.

    Sixty modes leave the frequency 0.1 % too high.
    """
    shut = {"flow_m3_s": 0, "fan_slope_m3_s_pa": 0, "acoustic_modes": 60}
    tables = with_seals(bag_volume_m3=volume, seal_mass_kg_m2=fabric, **shut)
    tables["mass"]["gyradii_m"] = [4, 9000, 10]
    sound, compliance = math.sqrt(1.4 * 105347 / 1.23), 1.1**2 * volume / (1.4 * 105749)
    inertance = np.pi**2 / 8 * fabric / (10 * np.pi)  # the fore face is half a circle

    def admittance(omega):
        bag = omega * compliance / (1 - omega**2 * compliance * inertance)
        return 20 * math.tan(40 * omega / sound) / (1.23 * sound) + bag

    expected = brentq(admittance, 0.6 * np.pi * sound / 40, 1.01 * np.pi * sound / 40)
    roots = OperatingPoint(resolved(tables), SPEED, ["heave"]).linear.roots
    assert roots.imag[roots.imag > 5].min() == pytest.approx(expected, rel=2e-3)


def test_the_bag_softens_the_uniform_mode_by_its_air():
    """By (5.34), with the air of the bag counted r² times."""
    tables = with_seals(bag_volume_m3=60, acoustic_modes=0, seal_mass_kg_m2=0.05)
    expected = 1.9328 / math.sqrt(1 + 1.21 * 60 / 800)
    assert cushion_modes(tables)[0, 0] == pytest.approx(expected, rel=2e-3)


def flows_at(tables, pressure, **states):
    """The outputs and the rates of the cushion alone, by name, at a uniform pressure in Pa."""
    part = OperatingPoint(resolved(tables), SPEED).find(CushionPart)
    names = [state.name.replace(" ", "_") for state in part.states]
    states["uniform_pressure"] = pressure / 4022 - 1
    state = np.append(np.zeros(RIGID), [states.get(name, 0.0) for name in names])
    rates, _, outputs, _ = (rows[0] for rows in alone(part, SPEED).evaluate(state[None]))
    return dict(zip(OUTPUTS, outputs, strict=False)), dict(zip(names, rates[RIGID:], strict=True))


def test_fans_beyond_their_range_throttle_the_flow_by_a_square_law():
    """They deliver 150 m³/s freely and shut off at 6033 Pa; the parabolas touch the line there."""
    tables, slope = ses_a(fan_slope_m3_s_pa=None), 50 / 2011
    loss = 1 / (2 * 150 * slope)  # in Pa for the square of a flow
    cases = {0: 150, 2011: 100, 6033: 0, -loss * (250**2 - 150**2): 250}
    cases[6033 + loss * (250**2 - 150**2)] = -100
    curve = {"fan_slope_m3_s_pa": None, "fan_curve": [[0, 6033], [50, 4022]]}
    for pressure, flow in cases.items():
        assert flows_at(tables, pressure)[0]["fan_flow"] == pytest.approx(flow, abs=1e-6)
        rates = flows_at(ses_a(**curve), pressure, fan_flow=flow / 50 - 1)[1]
        assert rates["fan_flow"] == pytest.approx(0, abs=1e-6)


def test_suction_draws_air_past_folded_seals_as_through_an_orifice():
    """By (5.30), for two openings of 10 m by 2 m. Under pressure they stay shut."""
    steady = {"speed_of_entering_air": math.sqrt(100 / 4022), "speed_of_leaking_air": -1.0}
    outputs, rates = flows_at(with_seals(), -100, **steady)
    assert rates["speed_of_entering_air"] == pytest.approx(0, abs=1e-9)
    assert outputs["gap_flow"] == pytest.approx(-0.61 * 40 * math.sqrt(200 / 1.23))
    assert outputs["louvre_flow"] < 0
    outputs, rates = flows_at(with_seals(), 100)
    assert (outputs["gap_flow"], rates["speed_of_entering_air"]) == (0, 0)


def test_seals_that_fold_relieve_the_suction(tmp_path):
    sea = {"spectrum": "regular", "height_m": 0.4, "wavelength_m": 16, "heading_deg": 180}
    least = [
        simulate(tmp_path, tables, speed_kn=SPEED_KN, duration_s=5, sea=sea)
        .history("cushion/pressure")
        .min()
        for tables in (ses_a(), with_seals(bag_volume_m3=0))
    ]
    assert least[0] < -3000
    assert 0.7 * least[0] < least[1] < 0


def test_a_larger_bag_lowers_every_acoustic_mode_and_skips_none():
    cushion = {"length_m": 25, "beam_m": 8, "height_m": 2, "pressure_pa": 5400, "flow_m3_s": 60}
    mass = {"mass_kg": 110e3, "lcg_m": 12.5, "vcg_m": 2.5, "gyradii_m": [3, 7, 7]}

    def frequencies(volume):
        craft = {"mass": mass, "cushion": cushion | {"bag_volume_m3": volume}}
        return [m.frequency_hz for m in hsmv_sim.modes(craft, 35).modes if "acoustic" in m.name]

    found = np.array([frequencies(volume) for volume in (0, 44, 100, 200)])
    assert (np.diff(found, axis=0) < 0).all()
    assert (np.diff(found, axis=1) > 0).all()
