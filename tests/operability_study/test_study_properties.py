"""What must hold of any study."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from study_samples import LIMIT, ROLL, series, study

SEEDED = settings(max_examples=3, derandomize=True, deadline=None, database=None)
# From calms to seas too steep to exist. A calm that grows has no period and no direction.
STATES = st.lists(
    st.tuples(
        st.integers(0, 30).map(lambda decimetres: decimetres / 10),
        st.sampled_from([4, 6, 9]),
        st.sampled_from([0, 80, 100, 185, 275]),
    ),
    min_size=8,
    max_size=20,
).map(lambda states: [(0.3, 4, 0), (0, "", ""), (0.3, 6, 180), (1.2, 9, 270), *states])


@pytest.fixture(scope="module")
def percent(tmp_path_factory):
    folder = tmp_path_factory.mktemp("properties")

    def of(rows, **keys):
        keys = {"headings_deg": [180, 90, 0], "limit": [LIMIT], **keys}
        return study(folder, rows=rows, **keys).operability_percent

    return of


@SEEDED
@given(STATES, st.lists(st.floats(0, 1.5), min_size=24, max_size=24), st.sampled_from([None, 0]))
def test_a_worse_sea_never_raises_operability(percent, states, rises, course):
    worse = [(hs + rise, *rest) for (hs, *rest), rise in zip(states, rises, strict=False)]
    assert percent(series(*worse), course_deg=course) <= percent(series(*states), course_deg=course)


@SEEDED
@given(STATES)
def test_a_stricter_limit_or_one_more_never_raises_operability(percent, states):
    rows = series(*states)
    assert percent(rows, limit=[LIMIT | {"max": 0.45}]) <= percent(rows)
    assert percent(rows, limit=[LIMIT, ROLL]) <= percent(rows)


@SEEDED
@given(STATES, st.sampled_from([None, 0]))
def test_mirroring_the_headings_changes_nothing(percent, states, course):
    keys = {"rows": series(*states), "limit": [LIMIT, ROLL], "course_deg": course}
    assert percent(headings_deg=[180, 270, 0], **keys) == percent(**keys)


@SEEDED
@given(STATES, st.randoms(use_true_random=False))
def test_resampling_or_reordering_the_climate_changes_nothing(percent, states, random):
    header, *rows = series(*states)
    hourly = series(*(state for state in states for _ in range(3)), hours=1)
    partly = [*hourly[:13], *rows[4:]]
    shuffled = [header, *random.sample(rows, len(rows))]
    expected = percent([header, *rows], course_deg=0)
    found = [percent(each, course_deg=0) for each in (hourly, partly, shuffled)]
    assert found == pytest.approx([expected] * 3)


@pytest.mark.usefixtures("without_permit")
def test_simulated_limits_are_monotonic_symmetric_and_independent_of_the_climate(tmp_path):
    def limit(heights=(0.5, 1.5), heading=135, limits=(LIMIT,)):
        keys = {"headings_deg": [heading], "limit": limits, "domain": "auto", "seeds": 2}
        rows = series(*((hs, 7, 0) for hs in heights))
        return study(tmp_path, rows=rows, **keys).cases[0]["limiting_hs_m"][0]

    usual = limit()
    assert limit(heights=(0.9, 4.0)) == limit(heading=225) == usual
    assert limit(limits=[LIMIT | {"max": 0.59}]) < usual
    assert limit(limits=[LIMIT, ROLL | {"max": 9}]) <= usual
    # A peak needs runs four times as long. The further waves must not move the limit on the RMS.
    peak = LIMIT | {"statistic": "a_1_100", "max": 50}
    assert limit(limits=[LIMIT, peak]) == pytest.approx(usual, rel=1e-6)
    # A sea too steep to exist adds periods. The others keep their waves, but for the tails.
    rows = series((0.5, 7, 0), (6.0, 7, 0))
    steeper = study(tmp_path, rows=rows, headings_deg=[135], domain="auto", seeds=2).cases[0]
    assert len(steeper["period_s"]) > 1
    assert steeper["limiting_hs_m"][0] == pytest.approx(usual, rel=1e-3)
