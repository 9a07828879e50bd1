"""The drag of the air and of appendages."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError
from resistance_samples import WIGLEY_100, changed, wigley

from hsmv_sim.calm_water.air import air_drag, air_drag_factor, wind_of_sea
from hsmv_sim.calm_water.appendages import appendage_drag
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import InputError, collect
from hsmv_sim.vessel.resistance_schema import AppendageSpec

AIR = {"frontal_area_m2": 125, "drag_coefficient": 0.6, "density_kg_m3": 1.25, "centre_z_m": 10}
PRESSURE = 1025 / 2 * 11.9**2  # at 11.9 m/s, where the Reynolds number is 1e7 for each metre


def catamaran(**tables):
    return changed(wigley(*WIGLEY_100, 20.0), **tables)


def test_air_drag_in_still_air_and_in_the_wind_of_a_sea():
    """The drag is ρ C_D A V² / 2 (Faltinsen 2005, equation 2.99)."""
    vessel = catamaran(resistance={"air": AIR})
    assert air_drag(vessel, 40 * KNOT) == pytest.approx((19.85e3, 10 - 3.125), rel=1e-3)
    assert wind_of_sea(2.0) == pytest.approx(9.666, rel=1e-3)
    assert air_drag(vessel, 40 * KNOT + wind_of_sea(2.0)).force == pytest.approx(42.88e3, rel=1e-3)


@given(st.floats(0, 60))
def test_wind_from_astern_pushes(wind):
    vessel = catamaran(resistance={"air": AIR})
    assert air_drag(vessel, -wind).force == pytest.approx(-46.875 * wind**2)


def test_the_frontal_area_is_estimated_with_a_note():
    bridge = {"name": "bridge", "role": "bridge", "at_m": [60, 0, 16.25]}
    vessel = catamaran(resistance={}, point=[bridge])
    with collect() as messages:
        assert air_drag_factor(vessel) == pytest.approx(1.225 / 2 * 0.6 * 30 * 10, rel=1e-3)
    assert "frontal area is estimated at 300 m²" in messages.notes[0]
    assert air_drag(vessel, 1.0).height == pytest.approx(11.25 - 3.125, rel=1e-3)


def test_a_smooth_model_has_only_the_air_drag_that_is_given():
    with collect() as messages:
        assert air_drag(catamaran(), 20.0).force == 0
    assert "Air drag is left out" in messages.notes[0]
    given_area = catamaran(resistance={"roughness_m": 0, "air": AIR})
    assert air_drag_factor(given_area) == pytest.approx(46.875)


def test_a_bare_hull_has_no_appendage_drag():
    assert appendage_drag(catamaran(), 11.9).force == 0


def test_appendages_add_their_friction_and_drag_areas():
    rudders = {"count": 2, "wetted_area_m2": 3, "length_m": 1, "form_factor": 2, "z_m": 1}
    sensor = {"drag_area_m2": 0.012, "z_m": -1}
    vessel = catamaran(resistance={"roughness_m": 0, "appendage": [rudders, sensor]})
    drag = appendage_drag(vessel, 11.9)
    assert drag.force == pytest.approx(PRESSURE * (2 * 3 * 2 * 3e-3 + 0.012))
    assert drag.height == pytest.approx(0.5 - 3.125)


def test_bilge_keels_and_skegs_have_the_friction_of_both_sides():
    plate, friction = {"from_x_m": 40, "to_x_m": 50}, 0.075 / 36
    keels = appendage_drag(catamaran(bilge_keel=[plate | {"breadth_m": 0.5}]), 11.9)
    assert keels.force == pytest.approx(PRESSURE * 1.4 * friction * 4 * 2 * 5)
    skegs = appendage_drag(catamaran(skeg=[plate | {"depth_m": 1, "y_m": [-10, 10]}]), 11.9)
    assert skegs.force == pytest.approx(PRESSURE * 1.5 * friction * 2 * 2 * 10)
    assert skegs.height == pytest.approx(-0.5 - 3.125, abs=1e-3)


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        ("skeg", {"depth_m": 1}, "off the hull"),
        ("bilge_keel", {"breadth_m": 1, "hulls": "main"}, "names the hull 'main'"),
    ],
)
def test_a_plate_without_a_hull_is_refused(kind, keys, message):
    with pytest.raises(InputError, match=message):
        appendage_drag(catamaran(**{kind: [{"from_x_m": 40, "to_x_m": 50} | keys]}), 11.9)


@pytest.mark.parametrize("keys", [{}, {"wetted_area_m2": 1}, {"length_m": 1, "drag_area_m2": 1}])
def test_an_appendage_needs_a_size(keys):
    with pytest.raises(ValidationError, match="wetted_area_m2 and length_m"):
        AppendageSpec(**keys)
