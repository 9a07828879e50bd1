"""The user's own curve of resistance, and its file."""

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError
from resistance_samples import WIGLEY_100, changed, wigley

from benchmarks.files import vessel_from_file
from hsmv_sim.calm_water.table import table_drag, table_range
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import InputError, collect
from hsmv_sim.formats.tables.resistance_curve import read_curve
from hsmv_sim.vessel.resistance_schema import ResistanceSpec
from hsmv_sim.vessel.schema import VesselSpec

OWN = {"speed_kn": [10, 20, 30], "resistance_n": [5e4, 4e5, 6e5]}


def with_curve(roughness_m=0, **table):
    resistance = {"roughness_m": roughness_m, "table": table}
    return changed(wigley(*WIGLEY_100), water={"viscosity_m2_s": 1e-6}, resistance=resistance)


def model_curve(coefficient, area):
    speeds = np.array([3.0, 4.472, 5.0])
    forces = coefficient * 1000 / 2 * speeds**2 * area
    tank = {"scale": 20, "density_kg_m3": 1000, "viscosity_m2_s": 1e-6}
    return {"speed_m_s": list(speeds), "resistance_n": list(forces), **tank}


def total(vessel, speed):
    return sum(drag.force for drag in table_drag(vessel, speed).values())


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, 3.786e-3),
        ({"form_factor": 1.45}, 3.240e-3),
        ({"correlation_allowance": 2e-4}, 3.986e-3),
        ({"roughness_m": 150e-6}, 3.786e-3 + 3.808e-4),
        ({"wetted_area_m2": 3.0}, 3.786e-3),
    ],
)
def test_model_resistance_is_extrapolated_to_the_ship_by_the_ittc_method(keys, expected):
    """Faltinsen (2005), equations 2.106 to 2.108, for a 5 m model of a 100 m ship at 20 m/s."""
    area = keys.get("wetted_area_m2", wigley(*WIGLEY_100).buoyancy.wetted_area / 400)
    vessel = with_curve(**model_curve(5e-3, area), **keys)
    assert total(vessel, 20.0) / (1025 / 2 * 20**2 * 400 * area) == pytest.approx(
        expected, rel=1e-3
    )
    assert table_range(vessel) == pytest.approx((13.416, 22.361), rel=1e-4)


def test_the_vessels_own_curve_is_used_as_it_stands():
    vessel = with_curve(150e-6, **OWN)
    assert [total(vessel, knots * KNOT) for knots in (0, 10, 20, 30)] == pytest.approx(
        [0, *OWN["resistance_n"]]
    )


@pytest.fixture(scope="module")
def square_law():
    return with_curve(speed_m_s=[0, 2, 3, 8], resistance_n=[0, 40, 90, 640])


@given(speed=st.floats(0, 8))
def test_a_square_law_from_rest_is_followed_between_its_points(square_law, speed):
    assert total(square_law, speed) == pytest.approx(10 * speed**2)


@pytest.mark.parametrize("knots", [9.99, 30.01])
def test_a_speed_outside_the_curve_is_refused(knots):
    with pytest.raises(InputError, match=f"{knots} kn is outside .* covers 10 to 30 kn"):
        table_drag(with_curve(**OWN), knots * KNOT)


def test_a_model_with_less_resistance_than_friction_is_doubted():
    with collect() as messages:
        table_drag(with_curve(**model_curve(2.5e-3, 3.72)), 20.0)
    assert "less than the friction" in messages.warnings[0]
    with pytest.raises(InputError, match="no resistance at all"):
        table_drag(with_curve(**model_curve(5e-6, 3.72)), 20.0)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"method": "table"}, "needs the curve"),
        ({"table": {"speed_kn": [1, 2]}}, "give file, or"),
        ({"table": OWN | {"file": "curve.csv"}}, "both give the curve"),
        ({"table": OWN | {"speed_kn": [10, 20]}}, "one resistance for each"),
        ({"table": OWN | {"speed_kn": [10, 30, 20]}}, "20 follows 30"),
        ({"table": OWN | {"speed_kn": [0, 20, 30]}}, "zero at rest"),
        ({"table": {"speed_kn": [0, 2], "resistance_n": [0, 1]}}, "two or more"),
        ({"table": OWN | {"form_factor": 1.2}}, "add scale"),
    ],
)
def test_faulty_keys_are_refused(keys, message):
    with pytest.raises(ValidationError, match=message):
        ResistanceSpec(**keys)


@pytest.mark.parametrize(
    "text",
    [
        "speed_m_s,resistance_n\n1.5,20.5\n2.5,60\n",
        "Run 14\n\nFn;V [m/s];Total resistance (kN)\n0,3;2,5;0,06\n0,2;1,5;0,0205\n",
        "Vm\tRTm\tRn\n(m/s)\t(N)\t-\n1.5\t20\t1e6\n1.5\t21\t1e6\n2.0\t\t1e6\n2.5\t60\t2e6\n",
        "# speed_km_h drag_N\n5.4 20.5\n9.0 60\n",
    ],
)
def test_spellings_of_one_curve(tmp_path, text):
    (file := tmp_path / "curve.csv").write_text(text)
    assert np.array(read_curve(file)) == pytest.approx(np.array([[1.5, 2.5], [20.5, 60]]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1.5,20\n2.5,60\n", "no row of headings"),
        ("speed,resistance_n\n1.5,20\n2.5,60\n", "line 1: 'speed' states no known unit"),
        ("speed_kn,resistance (hp)\n1.5,20\n2.5,60\n", "no known unit of resistance"),
        ("Vm (m/s),Vs (kn),R (N)\n1.5,12,20\n2.5,20,60\n", "each give a speed"),
        ("speed_kn,r_n\n1.5,20\n2.5,6O\n", "line 3: the resistance is '6O'"),
        ("speed_kn,r_n\n1.5,-20\n2.5,60\n", "line 2: the resistance -20 is negative"),
        ("speed_kn,r_n\n1.5,20\n2,5,60\n", "line 3: this row has 3 cells"),
        ("speed_kn,r_n\n1.5,20\n", "fewer than two"),
    ],
)
def test_faulty_files_are_refused(tmp_path, text, message):
    (file := tmp_path / "curve.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_curve(file)


def test_a_workbook_is_read_into_the_resolved_vessel(tmp_path):
    book = openpyxl.Workbook()
    for row in [("Speed (kn)", "Resistance (kN)"), (10, 50), (20, 400)]:
        book.active.append(row)
    book.save(tmp_path / "curve.xlsx")
    (file := tmp_path / "boat.toml").write_text(
        'hull = {form = "wigley", length_m = 100, beam_m = 10, draught_m = 6.25}\n'
        'resistance.table.file = "curve.xlsx"\n'
    )
    vessel = vessel_from_file(file)
    (tmp_path / "curve.xlsx").unlink()
    stored = VesselSpec.model_validate_json(vessel.spec.model_dump_json(exclude_none=True))
    assert total(type(vessel)(stored, vessel.lines, vessel.rest), 20 * KNOT) == pytest.approx(4e5)
    with pytest.raises(InputError, match=r"\[resistance.table\] file: .*no such file"):
        vessel_from_file(file)
