"""A vessel whose input looks like a mistake is refused, unless a key confirms it."""

import re
from functools import cache

import pytest
from cases import resolved
from hull_samples import afloat, wigley_mesh, write_stl
from hypothesis import given
from hypothesis import strategies as st

from hsmv_sim import load_vessel
from hsmv_sim.diagnostics import InputError, collect
from hsmv_sim.vessel.lines import HullLines, Lines
from hsmv_sim.vessel.plausibility import check_gyradii
from hsmv_sim.vessel.schema import VesselSpec

HULL = {"form": "wigley", "length_m": 40, "beam_m": 4, "draught_m": 2, "depth_m": 4}
FOIL = {"name": "fore", "at_m": [30, 5, -1], "span_m": 2, "chord_m": 0.6}


@pytest.mark.parametrize(
    ("mass", "message"),
    [
        ({"gyradii_m": [0.35, 0.25, 0.25]}, r"shares.*gyradii_m = \[1\.4, 10\.0, 10\.0\].*unusual"),
        ({"gyradii_m": [0.35, 10, 10]}, r"in roll these.*gyradii_m = \[1\.4, 10\.0, 10\.0\]"),
        ({"gyradii_m": [1.5, 0.25, 10]}, r"in pitch these.*gyradii_m = \[1\.5, 10\.0, 10\.0\]"),
        ({"gyradii_m": [1.5, 10, 0.25]}, r"in yaw these.*gyradii_m = \[1\.5, 10\.0, 10\.0\]"),
        ({"gyradii_m": [0.05, 10, 10]}, "would be a point"),
        ({"gyradii_m": [1.5, 10, 25]}, "beyond the ends"),
        ({"gyradii_m": [10, 10, 10]}, "far outside hulls"),
        ({"gyradii_m": [1.5, 10, 5]}, "sum of the other two.* 10 m would be usual"),
        ({"vcg_m": -0.5}, r"vcg_m = -0\.5 lies below the keel.*unusual = true"),
    ],
)
def test_unlikely_loading_is_refused_unless_it_is_meant(mass, message):
    with pytest.raises(InputError, match=message):
        afloat(HULL, **mass)
    assert afloat(HULL, **mass, unusual=True).buoyancy.volume == pytest.approx(4 / 9 * 320, 3e-3)


def test_gyradii_under_a_metre_are_right_for_a_model():
    model = {"form": "wigley", "length_m": 1, "beam_m": 0.1, "draught_m": 0.0625}
    assert afloat(model, gyradii_m=[0.035, 0.25, 0.25]).length == pytest.approx(1, rel=0.02)
    model |= {"length_m": 2, "beam_m": 0.2}
    assert list(afloat(model, gyradii_m=[0.35, 0.25, 0.25]).gyradii) == [0.35, 0.25, 0.25]


@given(st.floats(0.25, 0.5), st.floats(0.18, 0.32), st.floats(1.0, 1.1), st.floats(1, 150))
def test_usual_gyradii_are_accepted_at_any_size(roll, pitch, yaw_over_pitch, length):
    radii = (roll * length / 10, pitch * length, yaw_over_pitch * pitch * length)
    spec = VesselSpec(hull=[HULL], mass={"gyradii_m": radii})
    check_gyradii(spec, scaled_lines(length / 40), length, length / 10)


@cache
def lines_of_hull():
    return afloat(HULL).lines


def scaled_lines(scale):
    lines = lines_of_hull()
    sections = tuple(tuple(scale * loop for loop in own) for own in lines.hulls[0].sections)
    return Lines(scale * lines.x, scale * lines.dx, (HullLines("hull", "auto", sections),))


def test_hull_in_feet_that_is_read_in_metres_is_refused(tmp_path):
    path = write_stl(tmp_path / "hull.stl", wigley_mesh() * 10 / 0.3048)
    with pytest.raises(InputError, match="unit"):
        afloat(path, mass_kg=75_000)
    vessel = afloat({"file": path, "unit": "ft"}, mass_kg=75_000)
    assert vessel.rest.draught == pytest.approx(1.875, rel=3e-3)


def test_foil_that_its_hull_has_left_behind_is_refused():
    def catamaran(y, **keys):
        foils = [FOIL | keys, FOIL | keys | {"name": "other", "at_m": [30, -5, -1]}]
        return resolved({"hull": [HULL | {"y_m": [-y, y]}], "foil": foils})

    assert len(catamaran(5).spec.foil) == 2
    with pytest.raises(InputError, match=r"'fore'.*attached to nothing.*supported = true"):
        catamaran(10)
    assert len(catamaran(10, supported=True).spec.foil) == 2


PAIRED = {"mirror": True, "span_m": 2.5, "chord_m": 0.8}
DECK = {"from_x_m": 0, "to_x_m": 36, "z_m": 3.5}


def on_catamaran(y, **tables):
    return resolved({"hull": [HULL | {"y_m": [-y, y]}], "wetdeck": [DECK]} | tables)


@pytest.mark.parametrize(
    ("kind", "entry"),
    [
        ("foil", PAIRED | {"at_m": [20, 5, -1]}),
        ("foil", PAIRED | {"at_m": [20, 5, -1], "dihedral_deg": 90}),
        ("foil", PAIRED | {"at_m": [20, 2.4, 1.5], "span_m": 1.5}),  # a fin, inside each hull
        ("foil", {"at_m": [20, 0, 0.2], "span_m": 9, "chord_m": 0.8}),  # across the tunnel
        ("tab", PAIRED | {"at_m": [0, 5, 1]}),
        ("interceptor", {"at_m": [0, 5, 1], "span_m": 2, "height_m": 0.02, "mirror": True}),
        ("skeg", {"from_x_m": 10, "to_x_m": 20, "depth_m": 0.5, "y_m": [-5, 5]}),
        ("fitting", {"at_m": [10, 5, -0.3], "side_area_m2": 0.5, "chord_m": 0.7}),
    ],
)
def test_whatever_hulls_leave_behind_in_the_tunnel_is_refused(kind, entry):
    """At 7.5 m the hulls are still over the tip of the first foil."""
    on_catamaran(5, **{kind: [entry]})
    message = rf"\[\[{kind}\]\].*attached to nothing.*hull at y = -9\.5 to -5\.5 and 5\.5 to 9\.5"
    with pytest.raises(InputError, match=message):
        on_catamaran(7.5, **{kind: [entry]})


def test_a_foil_may_hang_from_the_wetdeck_on_its_strut():
    foil = {"at_m": [30, 0, -1], "span_m": 3, "chord_m": 1}
    strut = {"at_m": [30, 0, 1.25], "span_m": 4.5, "chord_m": 1, "dihedral_deg": 90}
    assert len(on_catamaran(7.5, foil=[foil, strut]).spec.foil) == 2


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"mass": {"vcg_m": 0.4}}, "below the centre of buoyancy.*z = 2.4 m"),
        ({"point": {"name": "a", "role": "bridge", "at_m": [9, 0, 1.5]}}, "under water.*z = 3.5 m"),
        ({"point": {"name": "a", "at_m": [9, 0, -1]}}, "below the keel.*z = 1 m"),
        ({"point": {"name": "a", "at_m": [-9, 0, 3]}}, "not from amidships"),
        ({"windage": {"centre_z_m": 1}}, "centre_z_m lies under water.*z = 3 m"),
    ],
)
def test_places_that_seem_to_count_from_elsewhere_are_warned_of(keys, message):
    hull = {"form": "wigley", "length_m": 30, "beam_m": 6, "draught_m": 2}
    with collect() as messages:
        load_vessel({"hull": hull, **keys})
    assert re.search(message, " ".join(messages.warnings))
