"""Offsets in every layout, and PDSTRIP and GHS files."""

import gzip

import numpy as np
import openpyxl
import pytest
from hull_samples import WIGLEY_VOLUME, afloat, wigley_grid, write_points
from hypothesis import given
from hypothesis import strategies as st

from hsmv_sim.api.inspect import inspect
from hsmv_sim.diagnostics import InputError
from hsmv_sim.vessel.surface import area

# A V-bottomed barge, 10 m long and 4 m wide, with chines 0.5 m up and a deck at 2.25 m.
BARGE = [(x, y, z) for x in (0, 5.5, 10) for y, z in ((0, 0), (2, 0.5), (2, 2.25))]
BARGE_VOLUME = 10 * 4 * (2.25 - 0.25)


def table(header="x_m,y_m,z_m", separator=",", spell="{:g}".format, points=BARGE):
    return "\n".join([header, *(separator.join(map(spell, point)) for point in points)]) + "\n"


def comma(value):
    return f"{value:g}".replace(".", ",")


def read(tmp_path, content, name="hull.csv", **keys):
    path = tmp_path / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return inspect(path, **keys)


SPELLINGS = {
    "semicolons and decimal commas": table("x_m;y_m;z_m", ";", comma),
    "quoted decimal commas": table(spell=lambda value: f'"{comma(value)}"'),
    "tabs in UTF-16": table("X\tY\tZ", "\t").encode("utf-16"),
    "spaces": table("x (m)   y (m)   z (m)", "   "),
    "spaces and decimal commas": table("x y z", " ", comma),
    "byte order mark": table().replace("\n", "\r\n").encode("utf-8-sig"),
    "title in cp1252": ("Façonnage 2024, rev. 3\n\n" + table() + ",,\nEnd\n").encode("cp1252"),
    "header as a comment": table("# x y z", " "),
    "no header": table(""),
    "millimetres": table("x [mm],y [mm],z [mm]", spell=lambda value: f"{1000 * value:g}"),
    "thousands": table("x_mm;y_mm;z_mm", ";", lambda value: f"{1000 * value:,.1f}"),
    "row of units": table("x,y,z\ncm,cm,cm", spell=lambda value: f"{100 * value:g}"),
    "columns reordered": table(
        "Height (m),Station,x (m),Half-breadth (m)", points=[(z, 7, x, y) for x, y, z in BARGE]
    ),
    "x given once": "x,y,z\n0,0,0\n,2,0.5\n,2,2.25\n10,0,0\n,2,0.5\n,2,2.25\n",
    "bow first, deck first": table(points=BARGE[::-1]),
    "by waterline": table(points=sorted(BARGE, key=lambda point: point[2])),
    "starboard side": table(points=[(x, -y, z) for x, y, z in BARGE]),
    "whole sections": table(
        points=[
            (x, y, z)
            for x in (0, 10)
            for y, z in ((-2, 2.25), (-2, 0.5), (0, 0), (2, 0.5), (2, 2.25))
        ]
    ),
    "gzip": gzip.compress(table().encode(), mtime=0),
    "stations by waterlines": "x_m,0,0.5,2.25\n0,0,2,2\n10,0,2,2\n",
    "waterlines by stations": "z\\x;0;4;10\n2,25;2;2;2\n0,5;2;2;2\n0;0;0;0\n",
    "labelled waterlines": "St,x (m),WL 0,WL 0.5,WL 2.25\nAP,0,-,2,2\nFP,10,,2,2\n",
    "grid in spaces": "     0 0.5 2.25\n 0 0 2 2\n10 0 2 2\n",
    "PDSTRIP": "2 T 1.0\n0 3 0\n0 2 2\n0 .5 2.25\n10 3 0\n0 2 2 0\n.5 2.25\n",
    "PDSTRIP whole": "2 F 1.0\n"
    + "".join(f"{x} 5 0\n-2 -2 0 2 2\n2.25 .5 0 .5 2.25\n" for x in (0, 10)),
}


@pytest.mark.parametrize("content", SPELLINGS.values(), ids=SPELLINGS)
def test_every_spelling_gives_the_same_barge(tmp_path, content):
    result = read(tmp_path, content)
    assert (result.length_m, result.volume_m3) == pytest.approx((10, BARGE_VOLUME))


def test_workbook_with_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Lines of the barge"])
    sheet = book.create_sheet("Offsets")
    for row in [("x_m", "y_m", "z_m"), *BARGE]:
        sheet.append([None, *row])
    book.save(tmp_path / "hull.xlsx")
    assert inspect(tmp_path / "hull.xlsx").volume_m3 == pytest.approx(BARGE_VOLUME)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table().replace("5.5,2,0.5", "5.5,2.o,0.5"), r"line 6: y is '2.o', not a number"),
        (table().replace("5.5,2,0.5", "5.5,nan,0.5"), "line 6: y has no value"),
        (table().replace("5.5,2,0.5", "5.5,-2,0.5"), "line 6: y is -2"),
        (table().replace("5.5,2,0.5", "5,5,2,0,5"), "line 6: the row has 5 cells"),
        (table().replace("5.5,2,0.5", "5.6,2,0.5"), "line 6: this is the only point"),
        (table("x_m,y_m,z (furlongs)"), "line 1: 'furlongs' is not a unit"),
        (table().replace("5.5,2,0.5", "#DIV/0!,2,0.5"), "line 6: x is '#DIV/0!'"),
        ("x_mm;y_mm;z_mm\n0;0;0\n0;750;900\n9.000;0;0\n9.000;750;900\n", "'9.000' may mean"),
        ("x_m,0,0.5,2\n0,0,2,\n10,0,2,\n", "waterline at 2 has no values"),
        ("x_m,oops,0.5,2\n0,1,2,2\n10,1.5,2,2\n", "'oops' in column 2"),
        (table("a,b,c"), "line 1.*any known layout.*x_m, y_m, z_m"),
        ("x;y;z\n0;0;0\n0;1,250;1\n9;0;0\n9;1,250;1\n", "line 3: '1,250' may mean"),
        ("Station,0,0.3,0.6\n0,0,1,1\n1,0,1,1\n2,0,1,1\n", "like a numbering"),
        ("x_m,WL1,WL2,WL3\n0,0,1,1\n9,0,1,1\n", "like a numbering"),
        (
            table(points=[(x, y, z) for x in (0, 9) for y, z in ((0, 0), (2, 2), (2, 0), (0, 1))]),
            "order",
        ),
        ("2 T 1.0\n0 3 0\n0 2 2\n0 .5 2.25\n10 3 0\n0 2", "line 6: the file ends before"),
        ("\n\n", "is empty"),
        (bytes(range(256)), "not a text file"),
        (gzip.compress(table().encode(), mtime=0)[:-9], "damaged gzip"),
    ],
)
def test_bad_files_are_refused_with_the_place(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"hull\.csv.*{message}"):
        read(tmp_path, content)


def test_unit_key_wins_over_the_header_with_a_warning(tmp_path):
    result = read(tmp_path, table(), unit="ft")
    assert result.length_m == pytest.approx(3.048)
    assert "seems to be in m, but is read in ft" in result.warnings[0]


@given(st.sampled_from(list(SPELLINGS)), st.integers(0, 200), st.sampled_from("0-.,;x \n"))
def test_one_wrong_character_gives_a_hull_or_a_message(tmp_path_factory, key, place, character):
    content = SPELLINGS[key]
    content = bytearray(content.encode() if isinstance(content, str) else content)
    content[place % len(content)] = ord(character)
    try:
        outcome = read(tmp_path_factory.mktemp("hull"), bytes(content)).volume_m3 > 0
    except InputError as error:
        outcome = "hull.csv" in str(error)
    assert outcome


@pytest.mark.parametrize(("stations", "waterlines"), [(11, 6), (21, 11)])
def test_wigley_offsets_are_lofted_smoothly(tmp_path, stations, waterlines):
    """Straight lines through the coarser table lose 2 % of the volume, and kink at each station."""
    path = write_points(tmp_path / "hull.csv", wigley_grid(stations, waterlines))
    vessel = afloat(path, draught_m=0.1875)
    assert vessel.buoyancy.volume == pytest.approx(WIGLEY_VOLUME, rel=3e-3)
    x = vessel.lines.x
    slope = np.diff([area(loop) for (loop,) in vessel.lines.hulls[0].sections]) / np.diff(x)
    exact = 0.3 * (0.3 - 0.1875 / 3) * -2 * ((x[1:] + x[:-1]) / 3 - 1) / 1.5
    assert slope == pytest.approx(exact, abs=0.03 * exact.max())


def test_chines_and_flats_stay_straight(tmp_path):
    """Two chines, with points in between on one station only."""
    plain = [(0, 0), (1, 0), (1.8, 0.4), (2, 1), (2, 2)]
    dotted = [(0, 0), (0.5, 0), (1, 0), (1.4, 0.2), (1.8, 0.4), (1.9, 0.7), (2, 1), (2, 2)]
    points = [(0, *p) for p in plain] + [(10, *p) for p in dotted]
    exact = 10 * (2.8 * 0.4 + 3.8 * 0.6 + 4 * 1)
    assert read(tmp_path, table(points=points)).volume_m3 == pytest.approx(exact, rel=1e-6)


def test_bulb_apart_from_the_stem_is_a_second_outline(tmp_path):
    section = [(0, 0), (1, 1), (0, 2), (0, 3), (1, 4)]
    path = write_points(tmp_path / "hull.csv", [(x, *p) for x in (0, 10) for p in section])
    loops = afloat(path, draught_m=3.5, vcg_m=0.5).lines.hulls[0].sections[50]
    assert sorted(map(area, loops)) == pytest.approx([1, 2])


def test_twin_hull_section_keeps_its_tunnel(tmp_path):
    content = "2 T 1.0\n" + "".join(f"{x} 4 0\n2 2 3 3\n1 0 0 1\n" for x in (0, 10))
    (path := tmp_path / "geomet.out").write_text(content)
    buoyancy = afloat(path).buoyancy
    assert (buoyancy.volume, buoyancy.waterline_beam) == pytest.approx((20, 6))


def test_ghs_parts_components_and_deductions(tmp_path):
    def shape(name, ends, half_beam, depth):
        stations = "".join(f"{x},3\n0,0\n{half_beam},0\n{half_beam},{depth}\n" for x in ends)
        return f"*\n{name}\n2\n{stations}0,0,0\n"

    def component(name, effect):
        return f"**\n{name}.C\n0\n{effect}\n0,0,0\n{name}\n"

    def part(name, kind, *names):
        listed = "".join(f"{own}.C\n" for own in names)
        return f"***\n{name}\nWATER\n{kind}\n1.025\n0,0,0\n{len(names)}\n{listed}"

    content = (
        "Barge\n"
        + shape("BOX", (-60, 0), 10, 8)
        + shape("WELL", (-15, 0), 2, 8)
        + shape("TANK", (-90, 0), 20, 9)
        + "".join(map(component, ("BOX", "WELL", "TANK"), (1, -1, 1)))
        + part("HULL", 1, "BOX", "WELL")
        + part("FUEL", 4, "TANK")
        + "****\n"
    )
    (path := tmp_path / "barge.gf").write_text(content)
    buoyancy = afloat(path, draught_m=4 * 0.3048).buoyancy
    assert buoyancy.volume == pytest.approx(4 * (1200 - 60) * 0.3048**3)
    assert buoyancy.centre[0] == pytest.approx((1200 * 30 - 60 * 7.5) / 1140 * 0.3048)


def test_hull_going_astern_is_refused_and_can_be_turned(tmp_path):
    wedge = [(0, 0, 0), (0, 0, 2), (10, 0, 0), (10, 2, 0), (10, 2, 2)]
    path = write_points(tmp_path / "hull.csv", wedge)
    with pytest.raises(InputError, match=r'hull.csv.*stern first.*bow_axis = "-x"'):
        afloat(path, draught_m=1)
    as_drawn = afloat({"file": path, "bow_axis": "x"}, draught_m=1)
    assert as_drawn.buoyancy.centre[0] == pytest.approx(20 / 3, rel=1e-3)
    turned = afloat({"file": path, "bow_axis": "-x"}, draught_m=1)
    assert turned.buoyancy.centre[0] == pytest.approx(10 / 3, rel=1e-3)


def test_hull_with_z_down_is_pointed_out_and_can_be_turned(tmp_path):
    path = write_points(tmp_path / "hull.csv", wigley_grid(11, 6) * [1, 1, -1])
    assert any('up_axis = "-z"' in text for text in inspect(path).warnings)
    turned = afloat({"file": path, "up_axis": "-z"}, draught_m=0.1875)
    assert turned.buoyancy.volume == pytest.approx(WIGLEY_VOLUME, rel=3e-3)
