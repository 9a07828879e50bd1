"""A sample of `python -m benchmarks.stress`."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from benchmarks.stress import damaged_file, random_case

pytestmark = pytest.mark.usefixtures("shared")


@settings(max_examples=8)
@given(st.integers(0, 10**6))
def test_a_random_case_gives_a_result_or_a_message(tmp_path_factory, seed):
    assert random_case(seed, tmp_path_factory.mktemp("case")) in ("result", "refusal")


@settings(max_examples=80)
@example(2504)  # a stored file's mark in an unknown encoding
@example(109)  # a workbook whose directory points before its start
@example(1066)  # a table with no whole row
@example(50942)  # a study without a checksum, with damaged sections
@example(262)  # a point so far off that no section of the hull has an area
@given(st.integers(0, 10**6))
def test_a_damaged_file_gives_a_result_or_a_message(tmp_path_factory, seed):
    assert damaged_file(seed, tmp_path_factory.mktemp("file")) in ("result", "refusal")
