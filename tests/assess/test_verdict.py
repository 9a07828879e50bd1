"""The tables that the terminal shows."""

import io
from dataclasses import replace

import numpy as np
import pytest
from assess.signals import gaussian, ship
from rich.console import Console

from hsmv_sim.assess.judge import judge
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.cli.statistics import print_statistics
from hsmv_sim.cli.verdict import print_verdict

SEA = gaussian(1, 4800, 4)
SEA /= SEA.std()


def printed(record, **judging):
    console = Console(file=io.StringIO(), width=80)
    result = judge(record, JudgingSpec(**judging)).to_dict()
    print_statistics(result, console)
    print_verdict(result, console)
    return console.file.getvalue()


def test_a_row_holds_value_interval_limit_margin_and_result():
    text = printed(ship(0.45 * SEA, restrained=("surge",)))
    (row,) = (line for line in text.splitlines() if "NORDFORSK roll, deg" in line)
    value, interval, *rest = row.split()[3:]
    low, high = map(float, interval.split("-"))
    assert low < float(value) == 0.45 < high
    assert rest == ["4.00", "+89", "%", "pass"]
    assert ") the vessel was restrained in surge" in text
    assert "…" not in text  # nothing is cut at 80 columns


@pytest.mark.parametrize(
    ("record", "verdict"),
    [
        (ship(0.1 * SEA), "PASS"),
        (ship(SEA), "FAIL"),
        (ship(np.zeros(1000), regular=True), "PASS"),
        (ship(np.full(1000, np.nan)), "NOT JUDGED"),
        (ship(SEA[:0], complete=False), "NOT JUDGED"),
        (ship(SEA[:50], outcome="capsized"), "FAIL"),
    ],
)
def test_the_verdict_comes_last(record, verdict):
    assert printed(record).splitlines()[-1].startswith(f"Verdict: {verdict} (")


def test_names_are_not_markup():
    record = ship(SEA)
    points = [replace(point, name=f"[/b]:smile:{point.name}") for point in record.points]
    text = printed(replace(record, points=points))
    assert "at [/b]:smile:bridge" in text
    assert "([/b]:smile:" in text.splitlines()[-2]


def test_the_table_says_when_no_criteria_were_chosen():
    assert "no criteria were chosen" in printed(ship(SEA), criteria=())
