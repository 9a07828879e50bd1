"""Every criterion and statistic has plain words, whatever its point is called."""

import re
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hsmv_sim.assess import terms, wording
from hsmv_sim.assess.confidence import Estimate
from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.judge import verdicts
from hsmv_sim.assess.record import PointRecord, Record
from hsmv_sim.assess.schema import BUILT_IN, JudgingSpec, Quantity, Statistic
from hsmv_sim.diagnostics import with_ranges
from hsmv_sim.vessel.schema import Activity, Role


def test_the_tables_cover_all_that_a_file_can_name():
    assert set(get_args(Quantity)) <= set(terms.QUANTITIES)
    assert set(get_args(Statistic)) <= set(terms.STATISTICS)
    assert set(terms.SETS) == set(BUILT_IN)
    assert set(terms.ACTIVITIES) == set(get_args(Activity))
    assert set(terms.ROLES) == set(get_args(Role))
    headings = [term.heading for term in terms.STATISTICS.values()]
    assert len(set(headings)) == len(headings)


def test_every_built_in_criterion_has_words_without_a_key():
    points = [PointRecord(role, role) for role in get_args(Role)]
    points += [PointRecord(own, activity=own) for own in get_args(Activity)]
    record = Record(4.0, points=[PointRecord("cog"), *points], category="naval")
    found = verdicts(record, JudgingSpec(criteria=BUILT_IN))
    assert len(found) > 100
    for each in found:
        assert each.words.source, each.name
        assert not re.search(r"[a-z]_|\[\[|=|nordforsk|iso2631", each.statement())


@pytest.mark.parametrize(
    ("name", "point", "value", "limit", "unit", "sentence"),
    [
        ("limit acc_z vomiting_percent", "saloon", 18, 10, "%",
         "Seasickness in the saloon would be 18 %; the limit is 10 %."),
        ("nordforsk slamming", "keel", 0.05, 0.03, "per cycle",
         "Slamming at the keel would occur in 5 % of waves; the limit is 3 % (NORDFORSK)."),
        ("owner roll max", "cog", 4.0001, 4, "deg",
         "Largest roll would be 4.0001°; the limit is 4° (owner)."),
        ("limit acc_z a_max", "Bjørn's seat", 2, 1.5, "g",
         "Highest upward peak at \"Bjørn's seat\" would be 2 g; the limit is 1.5 g."),
    ],
)  # fmt: skip
def test_a_failure_is_a_plain_sentence(name, point, value, limit, unit, sentence):
    assert Criterion(name, point, Estimate.exact(value), limit, unit).statement() == sentence


def test_notes_that_differ_only_in_their_numbers_are_said_once():
    damping = [f"Damping is {n} % at 10°." for n in (1.4, 0.44, 12)]
    apart = ["'jet 1' is 2 m.", "'jet 2' is 3 m.", "b_1.csv has gaps.", "b_2.csv has gaps."]
    apart += ["From 1 to 2 m.", "From 3 to 4 m.", "On 2024-01-15.", "On 2024-01-16."]
    assert with_ranges([*damping, *apart]) == ("Damping is 0.44 to 12 % at 10°.", *apart)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.sampled_from([*terms.CRITERIA, "limit acc_z a_max", "crew (new) acc_y max"]),
    st.text("()' ab_", min_size=1) | st.just("x acc_z rms (y)"),
)
def test_a_stored_label_gives_the_words_of_its_name_and_point(name, point):
    label = Criterion(name, point, None, None, "", "unjudged").label
    assert wording.named(label) == wording.named(f"{label}'") == wording.named(name, point)
    assert wording.named(label).point == point
