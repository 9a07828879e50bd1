"""Hull files are known on evidence, in the dialects of real programs, and in archives."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hull_samples import afloat, box_mesh, write_stl

from hsmv_sim import hydrostatics, load_vessel
from hsmv_sim.api.inspect import inspect
from hsmv_sim.diagnostics import InputError, collect
from hsmv_sim.formats.hulls.evidence import looks_like_hull
from hsmv_sim.formats.hulls.hull_file import read_hull
from hsmv_sim.formats.kinds import kind_of
from hsmv_sim.vessel.schema import HullSpec

# Half a section of a prism 12 m long and 4 m wide, with chines 0.5 m up and a deck at 2 m.
SECTION, VOLUME = [(0, 0), (2, 0.5), (2, 2)], 12 * 4 * (2 - 0.25)
POINTS = [(x, y, z) for x in (0, 12) for y, z in SECTION]
QUADS = [(1, 2, 5, 4), (2, 3, 6, 5)]


def lines(rows, separator=" "):
    return "".join(separator.join(f"{value:g}" for value in row) + "\n" for row in rows)


def written(tmp_path, content, name="hull.txt"):
    (path := tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def read(path, **keys):
    """The hull's length and whole volume, as read for a vessel file."""
    survey = read_hull(path, HullSpec(file=str(path), **keys)).survey
    return np.ptp(survey.body.bounds[:, 0]), survey.volume_below(survey.body.bounds[1, 2])


def nodes(depth):
    return [(i, x, y, z - depth) for i, (x, y, z) in enumerate(POINTS, 1)]


def gdf(depth=2.0, count="2", gravity=9.81):
    panels = lines(nodes(depth)[i - 1][1:] for quad in QUADS for i in quad)
    return f"prism\n1 {gravity} ULEN GRAV\n0 1 ISX ISY\n{count}\n{panels}"


def ghs(scale, head):
    shape = "".join(
        f"{-x * scale:.4f},3\n" + lines(np.multiply(SECTION, scale), ",") for x in (12, 0)
    )
    return f"prism\nL:{12 * scale:.3f}\nW:{4 * scale:.3f}\n{head}\n*\nHULL\n2\n{shape}"


NEMOH = f"2 1\n{lines(nodes(2))}0 0. 0. 0.\n{lines(QUADS)}0 0 0 0\n"
FREESHIP = "P:M\n\\Generated with FREE!ship"
DIALECTS = {
    "Nemoh": NEMOH,
    "HAMS": "  ---Hull Mesh File---\n\n # Number of Panels, Nodes, X-Symmetry and Y-Symmetry\n"
    f"3 6 0 1\n #Start\n{lines(nodes(2))} #End\n1 4 1 2 5 4\n2 3 2 3 6\n3 3 2 6 5\n",
    "GDF under another name": gdf(),
    "GDF of flat patches": gdf(count="2 0 NPATCH IGDEF"),
    "GHS that shows metres": ghs(1 / 0.3048, "P:M"),
    "FREE!ship in feet": ghs(1 / 0.3048, FREESHIP),
    "FREE!ship in metres": ghs(1, FREESHIP),
    "FREE!ship's offsets in pieces": "".join(
        f"Station {x},000\n2 segments.\nSEGMENT 1\n  {x} 2 0,5 KNUCKLE\n  {x} 2 2\n"
        f"SEGMENT 2\n  {x} 0 0\n  {x} 2 0,5\n"
        for x in (0, 12)
    )
    + "Buttock 1,000\n 0 1 0,25\n 7 1 0,25\nCONTROLCURVE\n 0 2 0,5\n 5 2 0,5\n",
    "FREE!ship's curves in feet": f"1\n{lines(np.divide(POINTS, 0.3048))}EOF\n",
    "indices beside the offsets": "station_index,station_x,waterline_z,half_breadth_y\n"
    + lines([(x / 12, x, z, y) for x, y, z in POINTS], ","),
    "mixed units": "Distance from AP (m);Half beam (mm);Height above base (dm)\n"
    + lines(np.multiply(POINTS, [1, 1000, 10]), ";"),
    "remarks above": "# x from the transom, y to port, z up, in m\n# z\nx_m,y_m,z_m\n"
    + lines(POINTS, ","),
    "bare grid": ",0,0.5,2\n0,0,2,2\n12,0,2,2\n",
}


@pytest.mark.parametrize("content", DIALECTS.values(), ids=DIALECTS)
def test_every_dialect_gives_the_prism(tmp_path, content):
    path = written(tmp_path, content)
    assert kind_of(path) == "hull"
    assert read(path) == pytest.approx((12, VOLUME), rel=1e-3)  # the files have four decimals


@pytest.mark.parametrize(
    "content",
    [
        ",4,6,8,10\n0.5,1,3,2,0\n1.5,0,4,6,1\n2.5,0,1,2,1\n3.5,0,0,0.1,0\n",
        ",4,6,8\n1,0.2,0.1,0.1\n2,0.2,0.2,0.2\n",
        "Hmax / Tp,5,7,9\n1,1,1,0\n2,1,1,2\n",
        lines((h, t, n * (5 - h)) for h in (1, 2, 3) for t, n in ((4, 1), (6, 9), (8, 2))),
    ],
)
def test_sea_states_are_no_hull(tmp_path, content):
    path = written(tmp_path, content)
    assert not looks_like_hull(path)
    with pytest.raises(InputError, match=r"sea states.*not like a hull"):
        read(path)


@pytest.mark.parametrize(
    "header", ["x,y,z", "x (g),y (g),z (g)", "time,x (m),y (m),z (m)", "t,z1,z2", ""]
)
def test_records_are_no_hull(tmp_path, header):
    samples = np.random.default_rng(1).normal(size=(50, max(header.count(",") + 1, 3)))
    assert not looks_like_hull(written(tmp_path, f"{header}\n{lines(samples, ',')}"))


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.xml", '<?xml version="1.0"?>\n<COLLADA/>', "COLLADA is not read.*STL or OBJ"),
        ("a.txt", "  0\r\nSECTION\r\n  2\r\nENTITIES\r\n", "DXF is not read"),
        ("a.bin", b"Kaydara FBX Binary  \0\x1a\0", "FBX is not read"),
        ("a.MSD", b"\1\2", "Maxsurf's format is not read.*IGES"),
        ("a.dat", "$MeshFormat\n2.2 0 8\n", "Gmsh's format is not read"),
        ("a.gdf", gdf(count="2 1") + "4 4\n", "higher-order GDF.*is not read.*low-order"),
        ("a.dat", NEMOH.replace("2 3 6 5", "2 3 9 5"), "line 10: a panel names node 9"),
        ("a.dat", NEMOH[:-8], "the file ends before"),
        ("a.gltf", '{"extensionsRequired": ["KHR_draco_mesh_compression"]}', "compressed glTF"),
        ("a.gltf", '{"accessors": [{"count": 3000000000}]}', "more than the limit"),
    ],
)
def test_what_is_not_read_is_named(tmp_path, name, content, message):
    path = written(tmp_path, content, name)
    assert looks_like_hull(path)
    with pytest.raises(InputError, match=message):
        read(path)


@pytest.mark.parametrize(
    ("content", "unit", "length"),
    [(ghs(1, "P:F"), "m", 12), (gdf(gravity=32.17), "m", 12), (ghs(1, FREESHIP), "ft", 3.6576)],
)
def test_the_users_unit_wins(tmp_path, content, unit, length):
    assert read(written(tmp_path, content), unit=unit)[0] == pytest.approx(length)


@pytest.mark.parametrize("name", ["pontoon.step", "pontoon.iges"])
def test_cad_files_state_millimetres(name):
    from hsmv_sim.formats.hulls.cad import _stated_unit

    content = (Path(__file__).parent / "cad" / name).read_bytes()
    assert _stated_unit(name[-4:], content) == "mm"


def test_columns_of_points_can_be_mapped(tmp_path):
    rows = lines([(7, 1000 * y, x, z) for x, y, z in POINTS], ",")
    path = written(tmp_path, f"Spant,B2,Lage,Hoch\n{rows}")
    with pytest.raises(InputError, match=r'map = \{ x = "1 in m", y = '):
        read(path)
    with pytest.raises(InputError, match=r'map = \{ x = "Lage", y = "B2 in mm", z = "NAME in m"'):
        read(path, map={"x": "Lage", "y": "B2 in mm"})
    result = inspect(path, map={"x": "Lage", "Y": "b2 in MM", "z": "4"})
    assert result.volume_m3 == pytest.approx(VOLUME)
    assert result.columns == {"x": "Lage", "y": "B2", "z": "Hoch"}
    assert (result.units["y"], result.passed_over) == ("mm", ["Spant"])


def test_panels_above_the_origin_have_their_draught_stated(tmp_path):
    with collect() as messages:
        vessel = afloat(written(tmp_path, gdf(depth=1.6), "a.gdf"))
    assert vessel.rest.draught == pytest.approx(1.6)
    assert any(
        "draught of 1.6 m is assumed" in m and "draught_m = 2" in m for m in messages.warnings
    )


def test_a_hull_in_an_archive_is_read_and_watched(tmp_path):
    def pack(length):
        mesh = write_stl(tmp_path / "box.stl", box_mesh([0, -2, 0], [length, 2, 3]))
        with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
            archive.write(mesh, "cad/box.stl")
            archive.writestr("readme.txt", "The lines of a box.")

    pack(10)
    for name in ("a.zip", "a.zip/cad/box.stl"):
        vessel = load_vessel({"mass": {"draught_m": 1}, "hull": {"file": tmp_path / name}})
        assert vessel.mass_kg == pytest.approx(1025 * 40)
    assert inspect(tmp_path / "a.zip").volume_m3 == pytest.approx(120)
    pack(11)
    with pytest.raises(InputError, match="has changed"):
        load_vessel(vessel, overrides={"mass.draught_m": 2})


def test_gltf_in_an_archive_finds_its_corners(tmp_path):
    corners = box_mesh([0, -2, 0], [10, 2, 3]).astype("<f4").tobytes()
    scene = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 36, "type": "VEC3"}],
        "bufferViews": [{"buffer": 0, "byteLength": len(corners)}],
        "buffers": [{"uri": "box.bin", "byteLength": len(corners)}],
    }
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("box.gltf", json.dumps(scene))
        archive.writestr("box.bin", corners)
    assert read(tmp_path / "a.zip") == pytest.approx((10, 120))


def test_3mf_components_that_multiply_are_refused_before_parsing(tmp_path):
    pytest.importorskip("lxml"), pytest.importorskip("networkx")
    model = '<object id="0"><triangle /></object>' + "".join(
        f'<object id="{i + 1}">' + 10 * f'<component objectid="{i}"/>' + "</object>"
        for i in range(9)
    )
    with zipfile.ZipFile(content := io.BytesIO(), "w") as package:
        package.writestr("3D/3dmodel.model", model)
    with pytest.raises(InputError, match="10,000,000 faces"):
        read(written(tmp_path, content.getvalue(), "a.3mf"))


@pytest.fixture
def failing(shared):
    return shared / "failing" / "files"


@pytest.mark.parametrize("name", ["freeship_metric.gf", "freeship_offsets.txt", "nemoh_half.dat"])
def test_reported_prisms(failing, name):
    result = inspect(failing / name)
    found = result.length_m, result.beam_m, result.height_m, result.volume_m3
    assert found == pytest.approx((24, 5, 2.5, 252))


def test_reported_refusals(failing):
    for name, message in (("higher_order.gdf", "higher-order GDF"), ("hull.dae", "COLLADA is not")):
        with pytest.raises(InputError, match=message):
            inspect(failing / name)
    for name in ("scatter_no_names.csv", "scatter_hmax.csv", "pairs_without_time.csv"):
        assert not looks_like_hull(failing / name)
        with pytest.raises(InputError):
            read(failing / name)


def test_reported_solids_and_units(failing):
    assert read(failing / "two_solids.stl") == pytest.approx((20, 240))
    assert read(failing / "freeship_metric.gf", unit="m") == pytest.approx((24, 252))


def test_reported_centre_of_gravity_from_the_waterline(failing):
    file = failing / "vcg_from_waterline.toml"
    with pytest.raises(InputError, match=r"below the keel.*from the baseline.*z = 2\.1 m"):
        hydrostatics(file)
    assert hydrostatics(file, overrides={"mass.vcg_m": 2.1}).gm_transverse_m == pytest.approx(
        0.33, abs=5e-3
    )
