"""Whatever a user calls a thing, the name works everywhere and stays text."""

import csv
import json
from urllib.parse import unquote

import h5py
import numpy as np
import openpyxl
import pytest
import xarray
from cases import write_toml
from hypothesis import given
from hypothesis import strategies as st
from study_samples import BOAT, study_file
from typer.testing import CliRunner

import hsmv_sim
from hsmv_sim.cli.main import app
from hsmv_sim.formats.stored.series_paths import series_name, stored_path
from hsmv_sim.formats.toml.settings import join_key, parse_settings, split_key

NAMES = [
    "Captain's chair", "seat (fwd)", "_base", "Bjørn's seat", "a/b", "a%2Fb", "a.b", "[bold]x",
    "[/x]", "=1+1", "seat.1", "time", "..", 'the "nest"', "cafe\u0301", "座席",
]  # fmt: skip
POINTS = [
    {"name": name, "at_m": [15 + n / 2, 0, 3], "role": "work"} for n, name in enumerate(NAMES)
]
FOILS = [
    {"name": name, "at_m": [x, 0, -0.3], "span_m": 0.6, "chord_m": 0.3, "supported": True}
    for name, x in (("time", 5), ("time/flap", 20))
]
VESSEL = BOAT | {
    "name": "=A1 [red]",
    "hull": [BOAT["hull"][0] | {"name": "a/b"}],
    "point": POINTS,
    "foil": FOILS,
}
LIMITS = [{"point": name, "quantity": "acc_z", "max": 1e-4} for name in NAMES]


def hsmv(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)), env={"COLUMNS": "300"})
    assert done.exit_code == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    sea = {"spectrum": "regular", "height_m": 0.2, "period_s": 3, "heading_deg": 180}
    keys = {"speed_kn": 8, "duration_s": 12, "sea": sea, "criteria": [], "limit": LIMITS}
    file = write_toml(folder / "run.toml", keys | {"vessel": write_toml(folder / "b.toml", VESSEL)})
    return hsmv_sim.run(file, folder / "run.h5")


def test_each_name_keeps_its_own_series(result):
    """The points lie in a row, so a series under the wrong name would leave the straight line."""
    found = np.array([result.history(f"points/{name}/acc_z") for name in NAMES])
    steps = np.diff(found, axis=0)
    assert np.abs(steps - steps[0]).max() < 1e-3 * np.abs(steps).max()
    assert list(result.foils) == ["time", "time/flap"]
    assert "flap_rms_deg" not in result.foils["time"]
    assert [each.point for each in result.assessment.criteria] == NAMES
    assert sum(name.endswith(".acc_z") for name in result.to_xarray()) == len(
        result.to_dict()["points"]
    )


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_other_programs_open_the_file(result, engine):
    with xarray.open_datatree(result.file, engine=engine) as tree:
        groups = {unquote(name): own for name, own in tree["points"].children.items()}
        for name in NAMES:
            assert groups[name]["acc_z"].dims == ("time",)
            assert np.array_equal(groups[name]["acc_z"], result.history(f"points/{name}/acc_z"))
    with h5py.File(result.file) as file:
        assert {"Captain's chair", "seat (fwd)", "_base", "a%2Fb"} <= set(file["points"])


def test_names_stay_text_in_the_terminal_and_in_exports(result, tmp_path):
    book, table = tmp_path / "a.xlsx", tmp_path / "a.csv"
    added = ["--point", "x/y=z=20,0,3"]
    shown = hsmv("post", result.file, *added, "--verbose", "--export", book)
    compared = hsmv("compare", result.file, result.file)
    cells = [cell for sheet in openpyxl.load_workbook(book) for row in sheet for cell in row]
    result.export(table)
    headings = next(csv.reader(table.read_text(encoding="utf-8").splitlines()))
    assert {cell.data_type for cell in cells} <= {"s", "n", "b"}
    assert "x/y=z" in shown
    for name in NAMES:
        assert name in shown
        assert f"at {name}" in compared
        assert name in {cell.value for cell in cells}
        assert f"points/{name}/acc_z (m/s^2)" in headings


@pytest.mark.parametrize(
    "key", ["Captain's chair", "seat (fwd)", "seat.1", '"seat.1"', '"=1+1"', "[bold]x", "a/b"]
)
def test_an_override_finds_its_entry(key):
    changes = parse_settings([f"point.{key}.role=bow"])
    points = hsmv_sim.load_vessel(VESSEL, overrides=changes).spec.point
    assert [each.name for each in points if each.role == "bow"] == [key.strip('"')]


@pytest.mark.parametrize("name", NAMES)
def test_a_name_is_a_value_of_an_override(name):
    written = f'"{name}"' if name == "[/x]" else name  # without quotes, that one is a list
    assert parse_settings([f"limit.1.point={written}"]) == {"limit.1.point": name}


def test_a_study_keeps_the_names_of_its_variants_sets_and_points(tmp_path):
    variants = [{"name": name} for name in ("_base", "[bold]x", "=1+1")]
    own = {"name": "owner's (new)", "limit": [LIMITS[1] | {"max": 0.6}]}
    keys = {"variant": variants, "set": [own], "criteria": [own["name"]], "limit": []}
    file = study_file(tmp_path, BOAT | {"point": POINTS[:2]}, **keys)
    shown = hsmv("operability", file, "-o", tmp_path / "s.h5", "--jobs", 1)
    assert all(each["name"] in shown for each in variants)
    assert 'RMS vertical acceleration at "seat (fwd)" (owner\'s (new))' in shown
    again = json.loads(hsmv("post", tmp_path / "s.h5", "--json"))
    assert [each["name"] for each in again["variants"]] == [each["name"] for each in variants]


@pytest.mark.parametrize(
    ("name", "cure"),
    [
        ("", "one line"),
        (" a", "no space"),
        ("a\nb", "one line"),
        ("a" * 61, "60"),
        ("\x1b", "remove"),
    ],
)
def test_what_is_no_name_is_refused_with_the_cure(name, cure):
    with pytest.raises(hsmv_sim.InputError, match=cure):
        hsmv_sim.load_vessel(BOAT | {"point": [POINTS[0] | {"name": name}]})


@given(st.text("a/%2F.'= ", min_size=1).map(str.strip).filter(bool))
def test_any_name_comes_back_from_a_path_and_from_a_key(name):
    path = stored_path(f"points/{name}/acc_z")
    assert (path.count("/"), series_name(path)) == (2, f"points/{name}/acc_z")
    (key,) = parse_settings([f"{join_key(('point', name, 'role'))}=bow"])
    assert split_key(key) == ("point", name, "role")
