"""The estimates of the time left that a log shows, on a made-up clock."""

import re

import numpy as np
import pytest

from hsmv_sim.cli.progress import Reporter

RANDOM = np.random.default_rng(0)
# The seconds that each case takes.
JOBS = {
    "equal cases after a long compilation": [300, *[20] * 59],
    "sailings that share their simulations": 200 / np.arange(1, 701) + 0.5,
    "a slowly falling cost": 60 / np.sqrt(np.arange(1, 301)),
    "cases that differ fivefold": RANDOM.uniform(10, 50, 100),
    "eight workers that finish together": np.tile([100, *[0.5] * 7], 15),
}


def estimates(costs, capsys, resumed=0):
    """Each estimate in the log of a job, with the true time left, in seconds."""
    times, now, found = np.cumsum([0, *costs]), 0.0, []
    reporter = Reporter(lambda: now)
    for n, now in enumerate(times):
        reporter.progress("Working", (resumed + n) / (resumed + len(costs)))
        for value, unit in re.findall(r"about (\S+) (min|h) left", capsys.readouterr().err):
            found.append((float(value) * (60 if unit == "min" else 3600), times[-1] - now))
    return found


@pytest.mark.parametrize("resumed", [0, 1000])
@pytest.mark.parametrize("job", JOBS)
def test_every_estimate_is_within_a_factor_of_two(capsys, job, resumed):
    found = estimates(JOBS[job], capsys, resumed)
    late = JOBS[job][len(JOBS[job]) // 2 :]
    assert found[0][1] > sum(late)  # the first comes before half the cases are done
    one = max(late) + 30  # Nothing tells how far the running cases are, and minutes are rounded.
    assert [pair for pair in found if not pair[1] / 2 < pair[0] < 2 * pair[1] + one] == []


def test_a_short_job_with_a_slow_start_is_not_taken_for_hours(capsys):
    """At the pace of its first case, this job of three minutes would take 379."""
    assert all(said <= 180 for said, _ in estimates([31.2, *[0.2] * 729], capsys))


def test_a_few_cases_of_unlike_cost_give_no_estimate(capsys):
    """The ten sailings of a week as they were timed; the stormy ones cost most."""
    assert estimates([21, 0.3, 51, 120, 68, 104, 21, 1, 4, 0.5], capsys) == []


def test_a_stage_that_starts_again_forgets_its_pace(capsys):
    times = iter([0, *range(0, 6000, 600), *range(6000, 7320, 120)])
    reporter = Reporter(lambda: next(times))
    for n in (*range(10), *range(11)):
        reporter.progress("Working", n / 10)
    assert capsys.readouterr().err.splitlines()[-1] == "Working: 90 % done, about 2 min left"
