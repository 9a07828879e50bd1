"""The columns of resistance tables, and the limits of workbooks."""

import io
import zipfile

import numpy as np
import openpyxl
import pytest
from hull_samples import WIGLEY

from hsmv_sim import load_vessel
from hsmv_sim.api.inspect import inspect
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.tables import table
from hsmv_sim.formats.tables.resistance_curve import looks_like_resistance, read_curve

DECOYS = (
    *("Frictional resistance (kN)", "Residuary resistance [kN]", "Total wave resistance (kN)"),
    *("Resistance (frictional) (kN)", "Added resistance (kN)", "Air drag (N)", "RF (kN)"),
    *(
        "RR (kN)",
        "R_R (kN)",
        "R_A (kN)",
        "Rw (kN)",
        "Total resistance coefficient",
        "CT",
        "PE (kW)",
    ),
    *("R/W", "Resistance (kN/t)", "Thrust (kN)", "Fn", "Rn", "Wind speed (kn)", "Speed ratio"),
)
KNOT = 1852 / 3600


def curve(tmp_path, text, mapping=None, **keys):
    (file := tmp_path / "curve.csv").write_text(text)
    return np.array(read_curve(file, ColumnMap(mapping or {}), **keys))


@pytest.mark.parametrize("decoy", DECOYS)
def test_a_decoy_is_never_the_total(tmp_path, decoy):
    found = curve(tmp_path, f"{decoy},Speed (kts),Resistance (kN)\n1,10,5\n2,20,30\n")
    assert found == pytest.approx(np.array([[10 * KNOT, 20 * KNOT], [5e3, 30e3]]))
    with pytest.raises(InputError, match=r'map = \{ resistance = "'):
        curve(tmp_path, f"{decoy},Speed (kts)\n1,10\n2,20\n")


def test_scale_chooses_between_model_and_ship(tmp_path):
    text = "Vm (m/s),Vs (m/s),RTm (N),RTs (kN)\n1,4,10,40\n2,8,30,120\n"
    assert curve(tmp_path, text, scaled=True).tolist() == [[1, 2], [10, 30]]
    assert curve(tmp_path, text).tolist() == [[4, 8], [40e3, 120e3]]


@pytest.mark.parametrize(
    ("headings", "scaled", "message"),
    [
        ("Ship speed (kn),Model resistance (N),Fn", False, "is the ship's speed"),
        ("Ship speed (kn),Ship resistance (N),Fn", True, "Remove scale"),
        ("V (kn),V (m/s),RT (N)", False, "both.*may be the speed"),
        ("Fn,CT,RT (N)", False, r'map = \{ speed = "NAME in UNIT"'),
    ],
)
def test_columns_that_do_not_belong_together_are_refused(tmp_path, headings, scaled, message):
    with pytest.raises(InputError, match=message):
        curve(tmp_path, f"{headings}\n10,1,5\n20,2,30\n", scaled=scaled)


def test_one_speed_in_two_units_is_no_conflict(tmp_path):
    found = curve(tmp_path, "V (m/s),V (kn),RT (lbf)\n5,9.7,1000\n10,19.4,2000\n")
    assert found == pytest.approx(np.array([[5, 10], [4448.2216, 8896.4432]]))


@pytest.mark.parametrize(
    ("head", "mapping"),
    [
        ("Run 3,of 5,May\nU0,RT (N),Fx\n", {"speed": "U0 in m/s", "resistance": "Fx in kN"}),
        ("", {"speed": "1 in m/s", "resistance": "3 in kN"}),
        ("Speed,RF,Resistance (N)\n", {"speed": "in m/s", "resistance": "in kN"}),
    ],
)
def test_the_map_wins_in_a_vessel_file(tmp_path, head, mapping):
    with zipfile.ZipFile(tmp_path / "tank.zip", "w") as archive:
        archive.writestr("curve.csv", f"{head}1,7,0.01\n2,8,0.03\n")
    own = {"table": {"file": tmp_path / "tank.zip", "map": mapping}}
    read = load_vessel({"hull": WIGLEY, "resistance": own}).spec.resistance.table
    assert (read.speed_m_s, read.resistance_n) == ((1, 2), (10, 30))


@pytest.mark.parametrize(
    ("headings", "expected"),
    [("V (kn),RF (kN),Fn", True), ("Fn,CT,CF", True), ("u,v,r", False), ("lat,lon,speed", False)],
)
def test_a_resistance_table_is_known_by_its_headings(tmp_path, headings, expected):
    (file := tmp_path / "a.csv").write_text(f"{headings}\n1,2,3\n4,5,6\n")
    assert looks_like_resistance(file) is expected


def test_inspect_describes_a_table(tmp_path):
    (file := tmp_path / "a.csv").write_text("Fn;V;RF;RT\n-;m/s;kN;kN\n0,2;2;1;3\n0,3;3;2;7\n")
    found = inspect(file)
    assert (found.kind, found.resistance_n) == ("resistance", [3e3, 7e3])
    assert (found.read_as, found.passed_over) == ({"speed": "V", "resistance": "RT"}, ["Fn", "RF"])
    assert found.units == {"speed": "m/s", "resistance": "kN"}
    assert inspect(file, map={"resistance": "RF"}).resistance_n == [1e3, 2e3]


def workbook(part, old, new):
    """A small workbook, in one part of which `old` is replaced."""
    book, plain, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (("speed_kn", "resistance_n"), (1, 2), (3, 4)):
        book.active.append(row)
    book.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(changed, "w", 8, True, 1) as target:
        parts = {name: source.read(name) for name in source.namelist()}
        for name, own in ({"xl/sharedStrings.xml": b"<sst></sst>"} | parts).items():
            assert part not in name or old in own
            target.writestr(name, own.replace(old, new) if part in name else own)
    return changed.getvalue()


@pytest.mark.parametrize(
    ("part", "old", "entry", "count", "message"),
    [
        ("sharedStrings", b"</sst>", b"<si/>", 5_000_001, "its shared texts exceed"),
        ("styles", b"</cellXfs>", b"<xf/>", 500_001, "its styles and names exceed"),
        ("sheet1", b"</sheetData>", b'<row r="999999999999"/>', 1, "workbook's limit"),
    ],
)
def test_workbooks_that_expand_hugely_are_refused(
    tmp_path, monkeypatch, part, old, entry, count, message
):
    monkeypatch.setattr(table, "_MAX_ROWS", 1000)
    with pytest.raises(InputError, match=message):
        table.parse_sheets(workbook(part, old, entry * count + old), tmp_path / "a.xlsx")


@pytest.mark.parametrize("stated", [b"A1:A1", b"A1:XFD1048576"])
def test_a_sheets_stated_dimensions_are_not_believed(tmp_path, stated):
    (sheet,) = table.parse_sheets(workbook("sheet1", b"A1:B3", stated), tmp_path / "a.xlsx")
    assert [row.cells for row in sheet.rows[1:]] == [["1", "2"], ["3", "4"]]
