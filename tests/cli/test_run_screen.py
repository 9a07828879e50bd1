"""What the terminal shows of a judged run."""

import io
from dataclasses import replace

import numpy as np
import pytest
from assess.signals import gaussian, ship
from rich.console import Console

from hsmv_sim.assess.judge import judge
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.cli.run_screen import run_screen
from hsmv_sim.cli.screen import print_screen
from hsmv_sim.parts.base.summary import reporters

SEA = gaussian(1, 4800, 4)
SEA /= SEA.std()


def printed(record, verbose=False, **judging):
    console = Console(file=io.StringIO(), width=80, markup=False, emoji=False)
    result = judge(record, JudgingSpec(**judging)).to_dict() | dict.fromkeys(reporters())
    result |= {"file": "a.h5", "simulated_s": 1200, "outcome": record.outcome, "running": {}}
    result |= {"warnings": ["Too steep."], "notes": ["Guessed."]}
    print_screen(run_screen(result, console), result, console, verbose)
    return console.file.getvalue()


def test_a_row_holds_value_interval_limit_margin_and_result():
    text = printed(ship(0.45 * SEA, restrained=("surge",)), verbose=True)
    row = next(line for line in text.splitlines() if "RMS roll, deg" in line)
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
def test_the_verdict_comes_first_on_one_screen_that_keeps_the_warnings(record, verdict):
    lines = printed(record).splitlines()
    assert lines[0].startswith(f"Verdict: {verdict}.")
    assert len(lines) <= 30
    assert max(map(len, lines)) <= 80
    assert "warning: Too steep." in lines
    assert "note: Guessed." not in lines


def test_every_failure_is_listed_or_counted_and_verbose_lists_them_all():
    limits = [{"quantity": "roll", "max": n / 100} for n in range(1, 16)]
    brief, whole = (printed(ship(SEA), own, criteria=(), limit=limits) for own in (False, True))
    assert "Governing: RMS roll would be 1°; the limit is 0.01°." in brief
    assert (brief.count("own limit"), "and 6 more" in brief) == (9, True)
    assert all(f" {n / 100:g}°" in whole for n in range(1, 16))
    assert "note: Guessed." in whole


def test_names_are_not_markup():
    record = ship(SEA)
    points = [replace(point, name=f"[/b]:smile:{point.name}") for point in record.points]
    text = printed(replace(record, points=points), verbose=True)
    assert "at [/b]:smile:bridge" in text
    assert '"[/b]:smile:' in text.splitlines()[1]


def test_a_run_without_criteria_shows_its_motions():
    text = printed(ship(SEA), criteria=())
    assert "No criteria were chosen" in text
    assert "encounter" in text
