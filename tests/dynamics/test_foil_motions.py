"""Foils in motion, against Faltinsen (2005), chapters 6 and 7.

Numbers in brackets are the book's equations. "Lagged" values solve the same equations with Jones'
two lags in place of Theodorsen's function.
"""

import math

import numpy as np
import pytest
from cases import resolved, unit_waves
from foil_samples import RHO, SPEED_H, craft_h, dragless, ideal, impedance, plate, shipped, without
from pytest import approx
from scipy.special import hankel2

from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.dynamics.held_simulation import HeldSimulation
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.regular import simulated
from hsmv_sim.dynamics.timing import Timing
from hsmv_sim.parts.foils import kernel as foil
from hsmv_sim.parts.foils.part import FoilPart
from hsmv_sim.sea.waves import Waves

JONES_ERROR = 0.023  # the most by which two lags miss Theodorsen's function, relatively
THIN = 1000  # chords this many times shorter have no lag, and forces this many times smaller


def theodorsen(k):
    return hankel2(1, k) / (hankel2(1, k) + 1j * hankel2(0, k))


def section(*columns):
    wing = plate(0.375, span_m=150.0, lift_slope=2 * math.pi)
    return without(
        OperatingPoint(resolved(ideal(wing, mass_kg=1e5)), 25.0), "profile_drag", *columns
    )


def lift_deficiency(k):
    omega = k * 2 * 25.0 / 1.5
    return impedance(section("added_mass"), omega)[2, 2] / (
        1j * omega * math.pi * RHO * 25.0 * 150 * 1.5
    )


def test_the_lags_are_those_of_jones():
    """C(k) = 1 - 0.165 ik / (ik + 0.0455) - 0.335 ik / (ik + 0.3)."""
    expected = [0.8298 - 0.1627j, 0.7400 - 0.1903j, 0.5900 - 0.1627j, 0.5280 - 0.0997j]
    assert [lift_deficiency(k) for k in (0.1, 0.2, 0.5, 1)] == approx(expected, abs=2e-4)


def test_the_lags_approximate_theodorsens_function():
    """The exact values are (6.189), and the tolerance is the largest error of Jones' formula."""
    exact = [0.9090 - 0.1306j, 0.8319 - 0.1723j, 0.7276 - 0.1886j, 0.5979 - 0.1507j]
    found = [lift_deficiency(k) for k in (0.05, 0.1, 0.2, 0.5, 1)]
    assert found == approx([*exact, 0.5394 - 0.1003j], abs=0.0145)


def test_lift_of_a_heaving_section():
    """By (6.187)."""
    lift = -impedance(section(), 6.6667)[2, 2] * 0.05 / 150
    assert abs(lift) == approx(29.50e3, rel=0.025)
    assert np.angle(lift, deg=True) == approx(-96.9, abs=1.5)


def test_lift_grows_after_a_step_as_jones_has_it():
    """So heavy a foil keeps the pitch that it is given; 1.5 m is two half-chords."""
    craft = OperatingPoint(resolved(ideal(plate(lift_slope=2 * math.pi), mass_kg=1e9)), 25.0)
    calm = unit_waves([], 180)
    run = HeldSimulation(craft, craft.model, calm, craft.transfer(calm), Timing(0.006, 0.0, 0.0))
    block = next(run.blocks(0.7, [0, 0, 0, 0, -0.01]))
    lift = next(values for name, values in block.items() if name.endswith("lift_coefficient"))
    found = lift[[0, 10, 40, 100]] / (2 * math.pi * 0.01)
    assert found == approx([0.5, 0.6655, 0.8550, 0.9328], abs=1e-3)


def test_a_foil_damps_roll():
    """Strip theory gives ρ U (dC_L/dα) c s³ / 24, for a chord c and a span s."""
    craft = dragless(ideal(plate(lift_slope=2 * math.pi), mass_kg=1e5), 25.0)
    rolling = craft.model.with_body(free=np.arange(6) == 3)
    assert impedance(craft, 1e-3, rolling)[3, 3].imag / 1e-3 == approx(17.39e6, rel=0.02)


def vertical_waves(craft, waves, ahead=0.0):
    """The channels, less the horizontal orbital velocity that the book leaves out.

    The vertical one is taken further `ahead`, in head seas: the book's own model has it at mid
    chord, a quarter chord ahead of where unsteady theory does.
    """
    transfer, first = (
        craft.transfer(waves),
        craft.model.offsets(craft.find(FoilPart)).channels.start,
    )
    transfer[:, first + 1 :: foil.CHANNELS] = 0.0
    transfer[:, first + 2 :: foil.CHANNELS] *= np.exp(1j * waves.wavenumber * ahead)[:, None]
    return transfer


@pytest.mark.parametrize(
    ("wavelength", "lagged", "exact"),
    [
        (50, [(0.1021, -23.7), (0.4364, -97.7)], [(0.1025, -21.0), (0.4365, -94.9)]),
        (100, [(0.4023, -11.8), (0.4349, -93.9)], [(0.4010, -10.3), (0.4310, -92.5)]),
        (200, [(0.5974, -6.2), (0.3064, -92.0)], [(0.5943, -5.5), (0.3030, -91.3)]),
    ],
)
def test_hydrofoil_in_regular_head_seas(wavelength, lagged, exact):
    """Heave and pitch by (6.210) and (6.211)."""
    craft = dragless(craft_h(), SPEED_H)
    wave = Waves.of(math.sqrt(2 * math.pi * GRAVITY / wavelength), math.pi, 0.01, 0.0)
    found = simulated(craft, wave, vertical_waves(craft, wave))[[2, 4]] * [1, 25]
    assert np.abs(found) == approx([size for size, _ in lagged], rel=0.02)
    assert np.angle(found, deg=True) == approx([phase for _, phase in lagged], abs=2)
    book = simulated(craft, wave, vertical_waves(craft, wave, 1.5 / 4))[[2, 4]] * [1, 25]
    assert np.abs(book) == approx([size for size, _ in exact], rel=JONES_ERROR)
    assert np.angle(book, deg=True) == approx([phase for _, phase in exact], abs=1.3)


def test_hydrofoil_overtakes_a_following_wave():
    """Equations (6.225) to (6.228) are quasi-steady, so thin chords remove lag and added mass."""
    tables = craft_h()
    for wing in tables["foil"]:
        wing["at_m"][0] -= 0.375
        wing["chord_m"] /= THIN
    tables["mass"]["mass_kg"] /= THIN
    craft, wave = dragless(tables, SPEED_H), unit_waves(100, 0)
    omega_e = craft.path.encounter(wave)
    motions = craft.linear.response(omega_e, vertical_waves(craft, wave))[0]
    assert omega_e[0] == approx(-0.786, rel=0.01)
    assert np.abs(motions[[2, 4]]) * [1, 25] == approx([2.280, 1.286], rel=0.01)


def rms_in_head_seas(craft, zero_crossing_period, ahead=0.0):
    """The RMS of each series per metre of Hs, at Hs 0.1 m. The waves repeat in the 200 s record."""
    step = 2 * np.pi / 200
    omega_e = step * np.arange(10, round((4 + 16 * SPEED_H / GRAVITY) / step))
    stretch = np.sqrt(1 + 4 * omega_e * SPEED_H / GRAVITY)
    omega, t1 = (stretch - 1) * GRAVITY / (2 * SPEED_H), 1.086 * zero_crossing_period
    y = omega * t1 / (2 * np.pi)
    spectrum = 0.1**2 * t1 * 0.11 / (2 * np.pi) * y**-5 * np.exp(-0.44 / y**4)
    phases = np.random.default_rng(1).uniform(0, 2 * np.pi, len(omega_e))
    waves = Waves.of(omega, np.pi, np.sqrt(2 * spectrum * step / stretch), phases)
    transfer = vertical_waves(craft, waves, ahead)
    run = HeldSimulation(craft, craft.model, waves, transfer, Timing(0.02, 20, 60))
    blocks = list(run.blocks(200))
    return {name: 10 * np.concatenate([b[name] for b in blocks]).std() for name in blocks[0]}


@pytest.mark.parametrize(
    ("period", "lagged", "exact"),
    [
        (4, 0.965, [0.985, 1.575, 1.715]),
        (6, 0.658, [0.664, 0.957, 1.060]),
        (8, 0.476, [0.478, 0.633, 0.700]),
    ],
)
def test_hydrofoil_in_irregular_head_seas(period, lagged, exact):
    """RMS vertical accelerations by (6.218) and (6.222)."""
    craft = dragless(craft_h(), SPEED_H)
    assert rms_in_head_seas(craft, period)["points/cog/acc_z"] == approx(lagged, rel=0.03)
    book = rms_in_head_seas(craft, period, 1.5 / 4)
    found = [book[f"points/{name}/acc_z"] for name in ("cog", "fore", "aft")]
    assert found == approx(exact, rel=JONES_ERROR)


@pytest.mark.parametrize(("period", "expected"), [(4, 0.779), (6, 0.590)])
def test_a_smaller_lift_slope_gives_a_softer_ride(period, expected):
    rms = rms_in_head_seas(dragless(craft_h(4.267), SPEED_H), period)
    assert rms["points/cog/acc_z"] == approx(expected, rel=0.03)


def test_flaps_with_heave_feedback_calm_the_hydrofoil():
    """The values are those of the lagged equations, with a first-order actuator on each flap."""
    gains = {"heave_per_m": math.degrees(-0.05), "heave_rate_per_m_s": math.degrees(-0.2)}
    craft = without(dragless(craft_h(gains=gains), SPEED_H), "flap_moment")
    part = craft.find(FoilPart).parameters
    # The height sensor's filter has a root of its own, and no gain here.
    roots = craft.linear.roots[np.abs(craft.linear.roots + 1 / part.height_filter) > 1e-6]
    assert roots.real.max() == approx(-0.181, rel=0.04)
    rms = rms_in_head_seas(craft, 6)
    names = ("points/cog/acc_z", "foils/fore/flap", "points/fore/relative_elevation")
    assert [rms[name] for name in names] == approx([0.243, 0.666, 0.230], rel=0.04)


def thin(x, area, slope, y=0.0, **keys):
    return plate(x, 2.5, y, span_m=area, chord_m=1 / THIN, lift_slope=slope, **keys)


def damping_and_stiffness(craft):
    """The damping and stiffness coefficients [33, 35, 53, 55], in slow motion."""
    found = THIN * impedance(craft, 0.01)[2::2, 2::2].ravel()
    return found.imag / 0.01, found.real


def t_foils_and_tabs(speed):
    foils = thin(14.729, 2.5, 3.0, 4.0, mirror=True, downwash=False)
    return dragless(ideal(foils, tab=[thin(-14.57, 4.0, 2.0, 4.0, mirror=True)]), speed)


def test_t_foils_and_tabs_damp_a_catamaran():
    """By (7.78), (7.84) and (7.85), for the craft of section 7.2.9 and of table 7.3."""
    assert damping_and_stiffness(t_foils_and_tabs(15.0))[0][0] / 2e6 == approx(0.1192, rel=1e-3)
    damping, stiffness = damping_and_stiffness(t_foils_and_tabs(40 * KNOT))
    assert damping[0] / 1.9844e6 == approx(0.1647, rel=2e-3)
    assert damping[[0, 3]] == approx([326_929, 7.0139e7], rel=1e-3)
    assert stiffness[[1, 3]] == approx([6.7275e6, 2.6443e6], rel=1e-3)
    # A small difference of large terms, which what is left of the lag shifts by 0.003 m of lever.
    assert damping[1:3] == approx([128_504] * 2, abs=0.003 * 326_929)


def test_damping_stiffness_and_wave_force_of_a_bow_foil():
    """By (7.83) to (7.85)."""
    craft = dragless(ideal(thin(15, 2.5, 3.0)), 20.0)
    damping, stiffness = damping_and_stiffness(craft)
    assert damping == approx([76_875, -1.15313e6, -1.15313e6, 1.72969e7], rel=5e-4)
    assert stiffness[[1, 3]] == approx([1.5375e6, -2.30625e7], rel=5e-4)
    held = without(OperatingPoint(craft.vessel, 20.0, ["pitch"]), "profile_drag")
    wave = Waves.unit(1.0, math.pi)
    omega_e = held.path.encounter(wave)
    heave = held.linear.response(omega_e, held.transfer(wave))[0, 2]
    force = heave * (impedance(held, omega_e[0])[2, 2] - omega_e[0] ** 2 * held.vessel.mass)
    assert THIN * abs(force) == approx(59_581, rel=5e-4)


def test_a_flap_moved_by_the_rates_adds_damping():
    """By (7.86) to (7.90), for a flap of lift slope 1.5.

    Here the whole foil turns, with twice that slope and so at half the gains.
    """
    gains = {"heave_rate_per_m_s": math.degrees(-0.05), "pitch_rate_per_deg_s": 1.0}
    wing = thin(15, 2.5, 3.0, flap_chord_ratio=1.0, gains=gains)
    on, off = (
        damping_and_stiffness(dragless(ideal(wing, control={"gains": kind}), 20.0))[0]
        for kind in ("own", "off")
    )
    assert on - off == approx([76_875, -1.5375e6, -1.15313e6, 2.30625e7], rel=5e-4)


@pytest.mark.parametrize("speed_kn", [20, 35])
def test_the_catamarans_foils_add_the_damping_of_their_lift(speed_kn):
    speed = speed_kn * KNOT
    craft = OperatingPoint(resolved(shipped("catamaran_40m_foils") | {"control": {}}), speed)
    bare = craft.model.only(part for part in craft.parts if not isinstance(part, FoilPart))
    for omega in (1.0, 2.0, 3.0):
        added = (impedance(craft, omega) - impedance(craft, omega, bare))[2, 2].imag / omega
        expected = sum(
            2 * RHO * speed / 2 * area * slope * theodorsen(omega * chord / (2 * speed)).real
            for area, slope, chord in ((2.5, 3.0, 1.0), (4.0, 2.0, 1.6))
        )
        assert added == approx(expected, rel=0.05)


def test_foils_at_rest_in_the_water_give_finite_rates():
    craft = OperatingPoint(resolved(shipped("catamaran_40m_foils")), 0.0)
    states = np.random.default_rng(0).normal(0, 0.1, (50, craft.model.states))
    assert np.isfinite(craft.model.evaluate(states).rates).all()
    assert not craft.linear.growing.size
