"""From a vessel file to a floating vessel: estimates, points and refusals."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from hull_samples import WIGLEY, afloat, box_mesh, wigley_grid, write_points, write_stl

from benchmarks.files import vessel_from_file
from hsmv_sim.api.hydrostatics import hydrostatics
from hsmv_sim.diagnostics import InputError, collect

MODELS = Path(__file__).parents[2] / "models"
DECKED = {**WIGLEY, "depth_m": 0.3}


def test_shipped_wigley_floats_level_at_its_design_draught():
    result = json.loads(json.dumps(hydrostatics(MODELS / "wigley.toml").to_dict()))
    assert result["draught_m"] == pytest.approx(0.1875, rel=1e-4)
    assert result["gm_transverse_m"] == pytest.approx(0.0333, abs=1e-4)
    assert (result["trim_deg"], result["heel_deg"], result["warnings"]) == (0, 0, [])


def test_shipped_ferry_has_the_published_particulars():
    vessel = vessel_from_file(MODELS / "ferry_95m.toml")
    breadth = 2 * max(loop[:, 0].max() for (loop,) in vessel.lines.hulls[0].sections)
    found = (vessel.rest.draught, vessel.lines.dx.sum(), breadth)
    assert found == pytest.approx((2.06, 95.2, 14.6), rel=3e-3)


def test_every_estimate_is_noted_with_its_value():
    with collect() as messages:
        vessel = afloat(DECKED, draught_m=0.1875)
    notes = "\n".join(messages.notes)
    for key in ("mass_kg", "lcg_m", "vcg_m"):
        (note,) = (text for text in messages.notes if f"Set {key} " in text)
        stated = float(re.search(r"[\d.]+", note)[0])
        assert stated == pytest.approx(getattr(vessel.spec.mass, key), rel=1e-3)
    assert f"{vessel.spec.mass.gyradii_m[1]:.4g} m in pitch" in notes
    assert [point.name for point in vessel.spec.point] == ["cog", "bow", "bridge", "slam", "deck"]
    assert all(f"Point {point.name!r}" in notes for point in vessel.spec.point[1:])
    assert vessel.hydrostatics.metacentric_heights(vessel.rest, vessel.cog)[0] > 0


def test_roll_gyradius_of_a_tanker(tmp_path):
    """B 32.2 m, H 22 m and KG 10.7 m give kxx/B = 0.365 for evenly spread mass."""
    path = write_stl(tmp_path / "box.stl", box_mesh([0, -16.1, 0], [200, 16.1, 22]))
    gyradii = afloat(path, draught_m=10, vcg_m=10.7).gyradii
    assert gyradii == pytest.approx([0.365 * 32.2, 50, 50], rel=2e-3)


def test_catamaran_estimates_against_delft_372(shared):
    """Measured: 0.389, 0.810 and 0.930 m. An estimate from main dimensions is good to 15 %."""
    hull = {"file": shared / "data/tank/delft372/offsets.csv", "y_m": [-0.35, 0.35]}
    vessel = afloat(hull, mass_kg=87.07, vcg_m=0.278)
    assert vessel.gyradii == pytest.approx([0.389, 0.810, 0.930], rel=0.15)
    slam = next(point for point in vessel.spec.point if point.role == "slam")
    assert slam.at_m == pytest.approx((2.55, 0.35, 0), abs=0.005)


def test_users_points_replace_the_estimates():
    points = [
        {"name": "wheelhouse", "at_m": [1, 0, 0.4], "role": "bridge"},
        {"name": "bow", "at_m": [2.9, 0, 0.3]},
        {"name": "slam", "at_m": [2, 0, 0.3], "role": "work"},
    ]
    vessel = afloat(DECKED, mass_kg=75, point=points)
    assert {point.name: point.role for point in vessel.spec.point} == {
        "cog": None,
        "wheelhouse": "bridge",
        "bow": "bow",
        "slam": "work",
        "slam-estimated": "slam",
        "deck": "deck",
    }


def test_weight_aft_trims_the_bow_up():
    """tan(trim) = shift / GM_L, with BM_L = 3 L² / (40 T); the nonlinearity is within 1 %."""
    vessel = afloat(DECKED, mass_kg=75, lcg_m=1.44, vcg_m=0.125)
    gm = 5 / 8 * 0.1875 + 3 * 9 / (40 * 0.1875) - 0.125
    assert np.tan(vessel.rest.trim) == pytest.approx(0.06 / gm, rel=0.01)


def test_table_that_ends_at_the_waterline_is_continued(tmp_path):
    path = write_points(tmp_path / "hull.csv", wigley_grid()[:, :-1])
    vessel = afloat(path, mass_kg=75)
    assert vessel.rest.draught == pytest.approx(0.1875, rel=1e-3)
    assert not vessel.lines.hulls[0].deck_known
    deep = afloat({"file": path, "depth_m": 0.4}, mass_kg=135)
    assert deep.rest.draught == pytest.approx(0.1875 + 0.06 / 0.6, rel=1e-3)
    with pytest.raises(InputError, match="sinks"):
        afloat(path, mass_kg=100)


def test_decked_hull_is_not_continued_to_carry_an_overload(tmp_path):
    path = write_stl(tmp_path / "box.stl", box_mesh([0, -2, 0], [10, 2, 2]))
    with pytest.raises(InputError, match=r"mass_kg = 84000 sinks.*80000 kg"):
        afloat(path, mass_kg=84_000)


def test_depth_cuts_away_a_deckhouse(tmp_path):
    parts = [box_mesh([0, -2, 0], [10, 2, 2]), box_mesh([-3, -1, 2.5], [6, 1, 5])]
    path = write_stl(tmp_path / "box.stl", np.vstack(parts))
    vessel = afloat({"file": path, "depth_m": 2}, draught_m=1)
    assert vessel.hydrostatics.greatest_volume == pytest.approx(80, rel=1e-4)


def vessel_file(tmp_path, old, new):
    text = (MODELS / "wigley.toml").read_text(encoding="utf-8")
    assert old in text
    path = tmp_path / "boat.toml"
    path.write_text(text.replace(old, new), encoding="utf-8")
    return path


def test_negative_gm_is_a_warning(tmp_path):
    result = hydrostatics(vessel_file(tmp_path, "vcg_m = 0.125", "vcg_m = 0.2"))
    assert result.gm_transverse_m == pytest.approx(0.0333 - 0.075, abs=1e-4)
    assert "below 0.1583" in result.warnings[0]


POINT = '[[point]]\nname = "{}"\nat_m = [0, 0, 0]\n'


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mass_kg = 75", "mass_kg = -75", "mass_kg"),
        ("mass_kg = 75", "mass_kg = nan", "mass_kg"),
        ("mass_kg = 75", "mas_kg = 75", "mass_kg"),
        ("mass_kg = 75", "mass_kg = 750", r"mass_kg = 750 sinks.*187\.5 kg"),
        ("mass_kg = 75", "draught_m = 0.5", "draught_m = 0.5 is not between"),
        ("mass_kg = 75", "mass_kg = 75\ndraught_m = 0.1", "remove one"),
        ("lcg_m = 1.5", "lcg_m = 0.9", r"lcg_m = 0.9.*deck is .* under water.*x = 1.5"),
        ("lcg_m = 1.5", "lcg_m = -5", "lcg_m = -5"),
        ("vcg_m = 0.125", "vcg_m = 125", "vcg_m"),
        ("0.12, 0.75, 0.75", "1.08, 42, 42", "not moments of inertia"),
        ("beam_m = 0.3", "", "needs beam_m"),
        ("beam_m = 0.3", "beam_m = 0.3\ndeadrise_deg = 10", "deadrise_deg does not apply"),
        ("beam_m = 0.3", "beam_m = 0.3\ny_m = [-0.1, 0.1]", "overlap"),
        ("depth_m = 0.375", "depth_m = 0.1", "must exceed"),
        ("[[hull]]", '[[hull]]\nfile = "gone.csv"\n[[hull]]', "gone.csv: there is no such file"),
        ("[[hull]]", POINT.format("a ") + "[[hull]]", "no space at either end"),
        ("[[hull]]", 2 * POINT.format("seat") + "[[hull]]", "two points are named"),
        ("[[hull]]", POINT.format("cog") + "[[hull]]", "always exists"),
    ],
)
def test_bad_vessel_files_are_refused_with_the_file_and_the_fault(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"boat\.toml.*{message}"):
        vessel_from_file(vessel_file(tmp_path, old, new))
