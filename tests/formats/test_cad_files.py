"""The formats in which designers export a hull.

The files in `cad/` hold a round pontoon, 10 m long and 2 m across, cut off 1.5 m above its keel.
OpenCASCADE wrote them, in millimetres.
"""

import importlib.util
from pathlib import Path

import numpy as np
import pytest
import rhino3dm as rhino
import trimesh
from hull_samples import afloat

from hsmv_sim.diagnostics import InputError, collect

CAD = Path(__file__).with_name("cad")


def volume(path, **keys):
    return afloat({"file": path, **keys}, draught_m=1.0).buoyancy.volume


@pytest.mark.parametrize("name", ["pontoon.step", "pontoon.iges"])
def test_surfaces_are_meshed_in_their_own_unit(name):
    # Chords that turn by 0.1 rad lose 0.1² / 6 of a circle's area.
    assert volume(CAD / name) == pytest.approx(10 * np.pi / 2, rel=2e-3)


@pytest.mark.parametrize("name", ["pontoon.step", "pontoon.iges"])
def test_surfaces_cut_short_are_refused(tmp_path, name):
    content = (CAD / name).read_bytes()
    (path := tmp_path / name).write_bytes(content[: len(content) * 4 // 5])
    with pytest.raises(InputError, match=rf"{name} is cut short"):
        volume(path)


@pytest.mark.parametrize("suffix", ["ply", "off", "glb", "3mf"])
def test_other_mesh_formats_give_the_same_hull(tmp_path, suffix):
    scale = 1000 if suffix == "3mf" else 1  # which trimesh declares to be in millimetres
    trimesh.creation.box(scale * np.array([10, 4, 2])).export(path := tmp_path / f"box.{suffix}")
    assert volume(path) == pytest.approx(40)


def test_objects_of_a_scene_are_put_at_their_places(tmp_path):
    scene, hull = trimesh.Scene(), trimesh.creation.box([10, 1, 2])
    for y in (-2, 2):
        scene.add_geometry(hull, transform=trimesh.transformations.translation_matrix([0, y, 0]))
    scene.export(path := tmp_path / "pair.glb")
    buoyancy = afloat(path, draught_m=1.0).buoyancy
    assert (buoyancy.volume, buoyancy.waterline_beam) == pytest.approx((20, 5))


def test_negative_indices_count_back_from_their_own_object(tmp_path):
    faces = (
        "f -8 -7 -5 -6\nf -4 -2 -1 -3\nf -8 -4 -3 -7\nf -6 -5 -1 -2\nf -8 -6 -2 -4\nf -7 -3 -1 -5\n"
    )
    blocks = [
        "".join(f"v {x} {y} {z}\n" for x in (aft, aft + 5) for y in (-2, 2) for z in (0, 2))
        for aft in (0, 5, 10)
    ]
    (path := tmp_path / "blocks.obj").write_text("".join(f"o b\n{own}{faces}" for own in blocks))
    assert volume(path) == pytest.approx(60)


def rhino_box(extents):
    box, mesh = trimesh.creation.box(extents), rhino.Mesh()
    for corner in box.vertices:
        mesh.Vertices.Add(*corner)
    for face in box.faces:
        mesh.Faces.AddFace(*map(int, face))
    return mesh


def test_rhino_model_gives_its_visible_meshes_and_blocks_in_its_unit(tmp_path):
    model = rhino.File3dm()
    model.Settings.ModelUnitSystem = rhino.UnitSystem.Millimeters
    shown, hidden = rhino.Layer(), rhino.Layer()
    shown.Name, hidden.Name, hidden.Visible = "hull", "drafts", False
    model.Layers.Add(shown)
    draft = rhino.ObjectAttributes()
    draft.LayerIndex = model.Layers.Add(hidden)
    model.Objects.AddMesh(rhino_box([30_000, 9000, 5000]), draft)
    model.Objects.AddLine(rhino.Point3d(0, 0, -9000), rhino.Point3d(1, 1, 1))
    parts = (rhino_box([10_000, 1000, 2000]),), (rhino.ObjectAttributes(),)
    block = model.InstanceDefinitions.Add("hull", "", "", "", rhino.Point3d(0, 0, 0), *parts)
    for y in (-2000, 2000):
        place = rhino.Transform.Translation(0, y, 0)
        identity = model.InstanceDefinitions[block].Id
        model.Objects.AddInstanceObject(rhino.InstanceReference(identity, place))
    model.Write(str(path := tmp_path / "pair.3dm"))
    with collect() as messages:
        buoyancy = afloat(path, draught_m=1.0).buoyancy
    assert (buoyancy.volume, buoyancy.waterline_beam) == pytest.approx((20, 5))
    assert any("1 hidden object" in text for text in messages.notes)


def test_rhino_surfaces_without_a_mesh_are_refused(tmp_path):
    model = rhino.File3dm()
    model.Objects.AddBrep(rhino.Brep.CreateFromBoundingBox(rhino.BoundingBox(0, -2, 0, 10, 2, 2)))
    model.Write(str(path := tmp_path / "small.3dm"))
    with pytest.raises(InputError, match=r"small\.3dm has a visible Brep without a mesh.*shaded"):
        volume(path)


@pytest.mark.parametrize("suffix", ["3dm", "ply", "glb", "gltf", "3mf", "step", "igs", "off"])
def test_file_with_the_right_suffix_but_other_content_is_refused(tmp_path, suffix):
    (path := tmp_path / f"hull.{suffix}").write_text("<html>Not found</html>")
    with pytest.raises(InputError, match=rf"hull\.{suffix} (is|holds) "):
        volume(path)


def test_missing_extra_gives_the_line_that_installs_it(tmp_path, monkeypatch):
    # A hull that another test has read would come from the cache, so this one has its own path.
    (path := tmp_path / "pontoon.step").write_bytes((CAD / "pontoon.step").read_bytes())
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"pontoon\.step.*\[cad\].*pip install cascadio$"):
        volume(path)
