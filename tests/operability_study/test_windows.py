"""Weather windows and waiting times equal a direct count, and the operator's limits count."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from study_samples import series, study

import hsmv_sim
from hsmv_sim.operability_study.windows import FIGURES, FIGURES_OF_DOUBT, window_summary

START = datetime(2024, 1, 30, tzinfo=UTC)
KEYS = (*FIGURES, *FIGURES_OF_DOUBT)
LOW = (0.1, 7, 0)


def counted(slots, step_h, window_h, month=None):
    """The figures by a plain count. Each slot is operable (True) or not (False), or is missing."""
    needed = int(window_h // step_h) + 1
    starts = [slots[n : n + needed] == [True] * needed for n in range(len(slots))]
    records = [
        n
        for n, slot in enumerate(slots)
        if slot is not None and month in (None, (START + timedelta(hours=n * step_h)).month)
    ]
    if not records:
        return None
    waits, across = [], 0
    for n in records:
        if True in starts[n:]:
            first = starts.index(True, n)
            waits.append((first - n) * step_h)
            across += None in slots[n:first]
    hours = [None] * 3
    if waits:
        hours = [np.mean(waits), *np.percentile(waits, [50, 90], method="inverted_cdf")]
    counts = waits.count(0), len(records) - len(waits), across
    start, *others = (100 * count / len(records) for count in counts)
    return pytest.approx([start, *hours, *others])


def figures(found):
    return found and [found[key] for key in KEYS]


def times(slots, step_h):
    there = np.flatnonzero([slot is not None for slot in slots])
    return START.timestamp() + 3600.0 * step_h * there


def test_a_worked_example():
    """Of 12 records, 3 h apart, windows of 6 h start at the first and the eighth.

    Two are missing before the seventh. The waits are 0, 24, 21, 18, 15, 12, 3 and 0 h, and the last
    four records see no further window.
    """
    operable = np.array([1, 1, 1, 0, 1, 1, 0, 1, 1, 1, 0, 1], bool)
    time = 3600.0 * np.array([0, 3, 6, 9, 12, 15, 24, 27, 30, 33, 36, 39])
    found = window_summary(time, [(1.0, operable)], 6)
    assert figures(found) == pytest.approx([100 / 6, 93 / 8, 12, 24, 100 / 3, 500 / 12])


STRETCHES = st.lists(
    st.tuples(
        st.lists(st.sampled_from([True] * 4 + [False]), min_size=3, max_size=30),
        st.integers(1, 40),
    ),
    min_size=1,
    max_size=5,
)


@settings(max_examples=60)
@given(STRETCHES, st.sampled_from([1, 3, 6]), st.sampled_from([0, 2, 3, 6, 7.5, 12, 24]))
def test_windows_and_waits_equal_a_direct_count(stretches, step_h, window_h):
    slots = [slot for records, missing in stretches for slot in (*records, *[None] * missing)]
    operable = np.array([slot for slot in slots if slot is not None])
    found = window_summary(times(slots, step_h), [(1.0, operable)], window_h)
    assert figures(found) == counted(slots, step_h, window_h)
    for month, own in enumerate(found["by_month"][:4], 1):
        assert figures(own) == counted(slots, step_h, window_h, month)


def test_headings_count_as_often_as_they_are_met():
    time, storm = times([True] * 4, 3), np.array([False, False, True, True])
    found = window_summary(time, [(0.25, storm), (0.75, np.ones(4, bool))], 0)
    assert figures(found) == pytest.approx([87.5, 0.25 * 9 / 4, 0, 3, 0, 0])


def test_no_wait_lasts_through_the_months_that_a_study_leaves_out():
    days = [datetime(year, 1, day, tzinfo=UTC) for year in (2021, 2022) for day in range(1, 32)]
    time = np.array([day.timestamp() for day in days])
    operable = np.array([day.day <= 21 for day in days])
    found = window_summary(time, [(1.0, operable)], 24, months=[1])
    assert figures(found) == pytest.approx([2000 / 31, 0, 0, 0, 1100 / 31, 0])
    assert "the true ones may be longer" in found["caveats"][0]


def test_a_study_counts_the_sea_the_wind_and_the_gaps_and_post_does_so_again(tmp_path):
    """The boat's own limit is 1.03 m at 7 s, and 0.67 m at 5 s."""
    kinds = {
        "o": (True, "0.3,7,5"),
        "=": (True, "0.8,7,12"),
        "h": (False, "0.9,7,5"),
        "w": (False, "0.3,7,12.5"),
        "?": (False, "0.3,7,"),
        "v": (False, "0.75,5,5"),
        "_": (None, ",,"),
        " ": (None, None),
    }
    pattern = "ooo=ohhoooowoooo    ooovooo_oooo?ooooooww"
    rows = ["time,Hs,Tp,wind speed (m/s)"] + [
        f"{START + timedelta(hours=3 * n):%Y-%m-%d %H:%M},{kinds[kind][1]}"
        for n, kind in enumerate(pattern)
        if kind != " "
    ]
    slots = [kinds[kind][0] for kind in pattern]
    found = study(tmp_path, rows=rows, window_h=9, max_hs_m=0.8, max_wind_m_s=12)
    assert figures(found.windows) == counted(slots, 3, 9)
    assert figures(found.windows["by_month"][1]) == counted(slots, 3, 9, month=2)
    lost = {each["criterion"]: each["days_a_year"] for each in found.to_dict()["days_lost"]}
    ratios = [lost[key] / lost["wind not recorded"] for key in ("max_hs_m", "max_wind_m_s")]
    assert ratios == pytest.approx([2, 3])
    assert hsmv_sim.post(found.file).windows == found.windows
    assert figures(hsmv_sim.post(found.file, window_h=3).windows) == counted(slots, 3, 3)
    with pytest.raises(hsmv_sim.InputError, match="no length of a window"):
        hsmv_sim.post(found.file, window_h=-1)
    found.export(tmp_path / "book.xlsx")
    book = load_workbook(tmp_path / "book.xlsx")
    assert list(list(book["windows"].values)[1][3:]) == counted(slots, 3, 9)
    assert [row[1:3] for row in book["permit"].values][1:] == [
        (row["hs_m"], row["max_speed_kn"]) for row in found.permit
    ]


def test_the_operators_limits_cut_the_classes_of_a_scatter_diagram(tmp_path):
    """A wind of 4 m/s raises a sea of 0.21 * 4² / 9.81 m."""
    rows = ["hs,tp,count", "0-0.5,7,1", "0.5-1,7,1"]
    waves, wind = (
        study(tmp_path, rows=rows, **k) for k in ({"max_hs_m": 0.6}, {"max_wind_m_s": 4})
    )
    assert (waves.operability_percent, waves.cases[0]["operability_percent"]) == (60, 60)
    assert wind.operability_percent == pytest.approx(34.25, abs=0.02)
    assert any("has no wind" in text for text in wind.verdict.doubts)


def test_windows_need_dates(tmp_path):
    with pytest.raises(hsmv_sim.InputError, match=r"scatter\.csv is a scatter diagram"):
        study(tmp_path, window_h=6)
    with pytest.raises(hsmv_sim.InputError, match="window_h needs a climate"):
        study(tmp_path, climate=None, tp_s=[7], window_h=6)
    with pytest.raises(hsmv_sim.InputError, match="an earlier release stored it without them"):
        hsmv_sim.post(Path(__file__).parents[1] / "stored/format_2/study.h5", window_h=6)


def test_a_month_that_is_mostly_gap_is_named():
    days = np.delete(np.arange(0, 365, 0.25), slice(4 * 32, 4 * 58))
    found = window_summary(86400 * days, [(1.0, np.ones(len(days), bool))], 12)
    assert "The figures of February are" in found["caveats"][-1]


def test_a_window_longer_than_the_record_has_no_waiting_time(tmp_path):
    found = study(tmp_path, rows=series(LOW, LOW, LOW), window_h=9).windows
    assert figures(found) == [0, None, None, None, 100, 0]
