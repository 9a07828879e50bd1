"""What titles and headings say of diagrams, routes, offsets and resistance is obeyed."""

import numpy as np
import pytest
from pytest import approx

from hsmv_sim import InputError, inspect

COUNTS = "{},10,30,0\n{},0,20,20\n{},0,0,20\n"  # rows of 40, 40, 20; columns of 10, 50, 40


@pytest.fixture
def read(tmp_path):
    def read(text, **keys):
        (path := tmp_path / "table.csv").write_text(text)
        return inspect(path, **keys).to_dict()

    return read


def diagram(title="", corner="Hs (m) / Tp (s)", top="6,8,10"):
    return f"{title}\n{corner},{top}\n" + COUNTS.format(2, 3, 4)


@pytest.mark.parametrize(
    ("text", "hs", "period"),
    [
        (diagram(), 2.8, 8.6),
        (diagram("Values are the upper bounds of the bins"), 2.3, 7.6),
        (diagram() + "Labels give the lower limit (inclusive)", 3.3, 9.6),
        (diagram("Hs: upper limits; Tp: class centres"), 2.3, 8.6),
        (diagram('"Hs, Tp: left bin edges"'), 3.3, 9.6),
        (diagram("Columns show the top of each class"), 2.8, 7.6),
        (diagram(corner="Hs upper limit (m) / Tp (s)"), 2.3, 8.6),
        (diagram("Class midpoints; the lower limit is included"), 2.8, 8.6),
        (diagram("Upper class limits", top="5-7,7-9,9-11"), 2.3, 8.6),
        (diagram("Wave energy test site; mean power 25 kW/m; coverage 93 %"), 2.8, 8.6),
        (diagram("Wind sea and swell combined (%)"), 2.8, 8.6),
        (diagram() + "Cumulative,10,60,100\nAverage Hs,2,2.4,3.5\nMax,2,3,4", 2.8, 8.6),
        ("Hs/Tp,6,8,Mean Tp\n1,50,<2,6\n2,0,49,8\n", 1.49, 7),
        ("Hs from (m),Hs to (m),Tp from,Tp to,Count\n0,1,4,6,1\n1,4,6,10,3\n", 2, 7.25),
        ("Hs lower (cm),Hs upper (cm),Tp,Count\n0,100,5,1\n100,400,8,3\n", 2, 7.25),
        ("Hs,Hs min,Hs max,Tp,Count\n1,0,4,5,1\n5,4,9,9,1\n", 3, 7),
    ],
)
def test_a_diagram_has_the_classes_that_it_states(read, text, hs, period):
    found = read(text)
    assert (found["hs_mean_m"], found["period_mean_s"]) == approx((hs, period))


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("Hs upper limit (m),Tp,Count\n1,5,1\n2,8,3\n", "Hs upper limit"),
        ("Hs_min,Hs_max,Tp,Count\n0,1,5,1\n1,2,8,3\n", "Hs_max"),
    ],
)
def test_a_mapped_limit_is_still_a_limit(read, text, column):
    assert read(text, map={"hs": column})["hs_mean_m"] == approx(1.25)


def untitled(rows):
    return "Hs/Tp,6,8,10,12\n" + "".join(f"{hs},{row}\n" for hs, row in enumerate(rows, 1))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (diagram("The lower bound is inclusive"), "leave open"),
        (diagram(corner="Tp / Hs", top="9,11,13"), "steeper"),
        (diagram("Annual energy (MWh)"), "not occurrences"),
        (diagram("Non-exceedance"), "not occurrences"),
        (untitled(["1,2,2,1", "4,8,8,4", "9,18,18,9", "16,20,20,16"]), "only rise"),
        (untitled(["10,40,40,10", "5,30,30,8", "1,9,9,4", "0,1,2,1"]), "only fall"),
        (diagram("Hs per season", corner="Hs"), "names no wave period"),
        (
            "Hs," + ",".join(map(str, range(1, 13))) + "\n1" + ",5" * 12 + "\n2" + ",1" * 12,
            "months",
        ),
        (diagram("Table 3: wind sea"), "part of the sea"),
        ("Swell component\nHs,Tp,Count\n1,9,5\n2,11,3\n", "part of the sea"),
        ("Swell only\ntime,Hs,Tp\n2024-01-13 00:00,1,9\n2024-01-13 01:00,2,9\n", "part of the sea"),
        ("Hs/Tp,6,8\n1,4%,3%\n2,1%,2%\n", "add up to 10,"),
        ("Joint probability\nHs/Tp,6,8\n1,0.1,0.1\n2,0,0.05\n", "add up to 0.25,"),
        ("Hs,Tp,Percent\n1,6,100\n2,8,60\n3,8,40\n", "adds up to 200"),
        ("Sector,Hs,Tp,Count\nOmni,1,6,9\nNorth,1,6,4\n", "count twice"),
        (diagram("Summer") + diagram("Winter"), "second diagram"),
    ],
)
def test_what_is_no_climate_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, waves={"period": "tp"})


def test_the_map_accepts_swell_and_a_sector_is_warned_of(read):
    assert read(diagram("Swell"), map={"hs": "in m"})["hs_mean_m"] == approx(2.8)
    assert "one sector" in read(diagram("Sector 30-60"))["warnings"][0]
    assert not read(diagram("Sector 0-360"))["warnings"]


@pytest.mark.parametrize("text", [diagram(), "Hs,Tp,Count\n1,6,5\n2,8,3\n"])
def test_a_period_that_overrules_the_file_is_reported(read, text):
    found = read(text, waves={"period": "tz"})
    assert {"tz", "tp"} & found["read_as"].keys() == {"tz"}
    assert "is read as tz" in found["warnings"][0]


LEGS = (
    "Leg,From,Start lat,Start lon,To,End lat,End lon\n1,A,50.5,-4.25,B,50,-5\n2,B,{},C,49.75,-6\n"
)
NUMBERED = "WP No,Lat,Lon\n{},50,-5\n{},50.5,-4.25\n{},49.75,-6\n"


@pytest.mark.parametrize(
    "text",
    [
        "# West is positive\nLat,Lon\n50.5,4.25\n49.75,6\n",
        "# Positive north and west\nLat,Lon\n50.5,4.25\n49.75,6\n",
        "# East positive west negative\nLat,Lon\n50.5,-4.25\n49.75,-6\n",
        "# Current is positive west\nLat,Lon\n50.5,-4.25\n49.75,-6\n",
        "Longitudes in degrees west\nLat,Lon\n50.5,4.25\n49.75,6\n",
        "Lat (positive south),Lon (east negative)\n-50.5,4.25\n-49.75,6\n",
        "Lat (dd.mm),Lon (ddd.mm)\n50.30,-4.15\n49.45,-6.00\n",
        "Lat (DD.MMSS),Lon (DDD.MMSS)\n50.2960,-4.1500\n49.45,-6\n",
        "# Positions as DD.MM\nLat,Lon\n50.3,-4.15\n49.45,-6\n",
        "# Positions of DD.MM.YYYY\nLat,Lon\n50.5,-4.25\n49.75,-6\n",
        NUMBERED.format(2, 1, 3),
        LEGS.format("50,-5"),
        "lat_from,lon_from,lat_to,lon_to\n50 30 N,4 15 W,50 N,5 W\n50 N,5 W,49 45 N,6 00 W\n",
        'WKT,id\n"POINT Z (-4.25 50.5 0)",1\n"POINT Z (-6 49.75 0)",2\n',
        'name,geom\nOut,"SRID=4326;LINESTRING(-4.25 50.5,-5 50,-6 49.75)"\n',
        "LINESTRING (-4.25 50.5,\n -6 49.75)\n",
    ],
)
def test_a_route_is_read_in_the_notation_that_it_states(read, text):
    found = read(text)
    assert [*found["from_deg"], *found["to_deg"]] == approx([50.5, -4.25, 49.75, -6])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LEGS.format("51,-5"), "does not start where"),
        ("No,Lat,Lon\n3,50,1\n2,50,2\n1,50,3\n", 'order = "No"'),
        ("Lat (DD.MM),Lon (DD.MM)\n50.75,1\n50,2\n", "over 60 minutes"),
        ("# West positive\nLat,Lon (positive east)\n50,1\n50,2\n", "says both"),
        ("name,WKT\nA,POINT (1 50)\nB,POINT (2\n", "geometry 2"),
    ],
)
def test_a_doubtful_route_is_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_numbers_that_zigzag_are_names_unless_the_map_says(read):
    text = "WP,Lat,Lon\n12,50,1\n5,50,2\n33,50,3\n"
    found = read(text)
    assert found["from_deg"] == [50, 1]
    assert "as listed" in found["warnings"][0]
    assert read(text, map={"order": "WP"})["from_deg"] == [50, 2]
    assert not read(text, map={"order": "none"})["warnings"]


def box(head, x=1, yz=1):
    points = [(at * x, y * yz, z * yz) for at in (0, 10, 20) for y, z in ((0, 0), (2, 0), (2, 2))]
    return head + "\n" + "".join("{},{},{}\n".format(*point) for point in points)


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        (box("Offsets of a 6 m launch in feet\nx,y,z"), 0.3048),
        (box("Units,ft\nx,y,z"), 0.3048),
        (box("x,y,z") + "Dimensions are in inches", 0.0254),
        (box("Offsets [mm]\nx (m),y,z", yz=1000), 1),
        (box("A 66 ft launch\nLength (ft): 66\nx,y,z"), 1),
        ("Half-breadths (ft)\nx,0,1,2\n0,2,2,2\n10,2,2,2\n20,2,2,2\n", 0.3048),
    ],
)
def test_offsets_are_in_the_unit_of_their_title(read, text, metres):
    found = read(text)
    assert (found["length_m"], found["beam_m"]) == approx((20 * metres, 4 * metres))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (box("Stations in m; heights in mm\nx,y,z"), "m or mm"),
        (box("Stn no,y,z"), "numbering"),
        (box("Frame,y (m),z (m)"), "numbering"),
        ("Station No.,0,1,2\n0,2,2,2\n10,2,2,2\n20,2,2,2\n", "numbering"),
    ],
)
def test_doubtful_offsets_are_refused(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize(
    ("head", "speed", "force"),
    [
        ("Speed in m/s and resistance in lbf\nSpeed,Resistance", 1, 4.448222),
        ("# Units: m/s, kN\nSpeed,Resistance", 1, 1000),
        ("# Forces in N; wind speed in m/s\nSpeed (kn),Resistance", 1852 / 3600, 1),
        ("V (m/s),Resistance (tonnes)", 1, 9806.65),
        ("# Forces in kN\nV (m/s),R_T", 1, 1000),  # whose T is not the tonne
    ],
)
def test_a_curve_is_in_the_units_that_it_states(read, head, speed, force):
    found = read(f"{head}\n1,2\n3,4\n")
    assert found["speed_m_s"] == approx(np.array([1, 3]) * speed)
    assert found["resistance_n"] == approx(np.array([2, 4]) * force)


@pytest.mark.parametrize(
    "text",
    [
        "V (kn),RT (kN),Condition\n10,10,light\n20,40,\n10,11,full\n20,42,\n",
        "V (kn),RT (kN)\n10,10\n20,40\nDraught 1.4 m\n10,11\n20,42\n",
        "V (kn),RT (kN)\n10,10\n20,40\n30,90\n12,20\n22,65\n32,140\n",
    ],
)
def test_the_curves_of_two_conditions_are_not_merged(read, text):
    with pytest.raises(InputError, match="own condition"):
        read(text)


def test_repeated_runs_of_one_condition_are_averaged(read):
    rows = "10,10,1.0,1\n20,40,0.9,1\n30,90,0.7,1\n10,10.4,1.0,2\n20,41,0.9,2\n30,92,0.7,2\n"
    found = read("V (kn),RT (kN),Draught (m),Day\n" + rows)
    assert found["resistance_n"] == approx([10200, 40500, 91000])
