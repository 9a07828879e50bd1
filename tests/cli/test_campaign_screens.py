"""A study and a timetable each take one screen, which holds the figures of their JSON."""

import re

import pytest
from study_samples import series, study
from typer.testing import CliRunner
from voyage_samples import buoy, sail

from hsmv_sim.cli.main import app

SEASICK = {"point": "seat", "quantity": "acc_z", "statistic": "vomiting_percent", "max": 0.5}


def screen(file, *options):
    done = CliRunner().invoke(app, ["post", str(file), *options], env={"COLUMNS": "80"})
    assert done.exit_code == 0, done.stderr
    lines = done.stdout.splitlines()
    assert lines[0].startswith("Verdict: ")
    assert options or len(lines) <= 30
    return " ".join(done.stdout.split())


def test_a_study_gives_its_operability_permit_and_windows(tmp_path):
    rows = series(*[(0.1, 6, 0)] * 6, *[(3.5, 6, 0)] * 2)
    found = study(tmp_path, rows=rows, window_h=3)
    brief, whole = screen(found.file), screen(found.file, "--verbose")
    top = max(row["hs_m"] for row in found.permit if row["max_speed_kn"])
    assert "operability: 75.0 %" in brief
    assert "Governing: RMS vertical acceleration at the centre of gravity costs" in brief
    assert f"8 kn {top:g} m" in brief
    assert f"A window of 3 h can start at {found.windows['start_percent']:.1f} %" in brief
    assert ["limiting Hs, m" in text for text in (brief, whole)] == [False, True]
    assert all(text in whole for text in found.permit_scope["caveats"])


def test_a_timetable_gives_its_cancellations_by_cause_and_comfort_apart(tmp_path):
    table = {"first_day": "2024-01-15", "last_day": "2024-01-15", "hours_utc": [8, 11, 14]}
    keys = {"departure": None, "timetable": table, "domain": "frequency", "max_hs_m": 1.5}
    keys |= {"exposure_h": None, "speeds_kn": [10]}
    keys |= {"criteria": [], "limit": [SEASICK], **buoy(tmp_path, [0.01] * 3 + [1] * 3 + [2] * 3)}
    found = sail(tmp_path, **keys)
    brief = screen(found.file)
    assert "2 of 3 sailings cancelled" in brief
    assert "1 seasickness at the seat 1 the operator's limit on the wave height" in brief
    assert "Uncomfortable, which cancels nothing: 0" in brief
    assert "2024-01-15 11:00 cancelled" in screen(found.file, "--verbose")

    said = re.search(r"seat would be (\S+) %; the limit is 0.5 %\.", found.departures[1]["reason"])
    allowed = sail(tmp_path, **keys | {"limit": [SEASICK | {"max": 99}], "simulate": 0})
    assert float(said[1]) == pytest.approx(allowed.departures[1]["vomiting_percent"], rel=0.01)
