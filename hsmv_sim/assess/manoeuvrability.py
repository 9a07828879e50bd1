"""The IMO's standards for ship manoeuvrability of 2002, as in Table 10.1 of Faltinsen (2005)."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from hsmv_sim.assess.verdict import NEAR_LIMIT, Verdict
from hsmv_sim.diagnostics import Finding

TURNING_ANGLE_DEG = 35.0
SCOPE = (
    "The IMO's standards are written for ships over 100 m long at conventional speeds. For other "
    "craft they are a yardstick, and no requirement."
)


@dataclass(frozen=True)
class Standard:
    """One figure of a manoeuvre beside the IMO's limit.

    value : None if the vessel never got so far.
    unit : "L" for lengths of the waterline, or "deg".
    passed : None if the test was made at another steering angle than the standard's.
    """

    name: str
    value: float | None
    limit: float
    unit: str
    passed: bool | None


def overshoot_limits(angle_deg: float, length_time: float) -> tuple[float, ...]:
    """Return the limits on the overshoots of the nearer standard zig-zag, given L / U in s."""
    if angle_deg > 15:
        return (25.0,)
    held = min(max(length_time, 10.0), 30.0)
    return 5 + held / 2, 17.5 + 0.75 * held


def standards(
    test: str,
    figures: Mapping[str, Any],
    angle_deg: float,
    limit_deg: float,
    length: float,
    speed: float,
) -> list[Standard]:
    """Return a test's figures beside their limits. The steering reaches `limit_deg`."""
    angle, found = abs(angle_deg), []

    def add(name: str, value: float | None, limit: float, unit: str, applies: bool) -> None:
        value = None if value is None else value / (length if unit == "L" else 1.0)
        passed = value is not None and value <= limit
        found.append(Standard(name, value, limit, unit, passed if applies else None))

    if test == "turning":
        hard_over = angle >= min(TURNING_ANGLE_DEG, limit_deg) - 1e-6
        add("advance", figures.get("advance_m"), 4.5, "L", hard_over)
        add("tactical diameter", figures.get("tactical_diameter_m"), 5.0, "L", hard_over)
    elif test == "zigzag":
        overshoots = [*figures.get("overshoots_deg", ()), None, None]
        limits = overshoot_limits(angle, length / speed)
        for which, value, limit in zip(("first", "second"), overshoots, limits, strict=False):
            add(f"{which} overshoot", value, limit, "deg", round(angle, 6) in (10, 20))
        if math.isclose(angle, 10):
            add("initial turning", figures.get("initial_turning_m"), 2.5, "L", True)
    elif test == "stop":
        add("stopping distance", figures.get("stopping_distance_m"), 15.0, "L", True)
    return found


def verdict_on(
    found: Sequence[Standard], mishap: str | None, rough: bool, findings: Iterable[Finding]
) -> Verdict:
    """Return the verdict on a manoeuvre. `rough` figures pass only with a margin."""
    failures, doubts = [mishap] if mishap else [], list[str]()
    for finding in findings:
        (failures if finding.kind == "unstable" else doubts).append(finding.text)
    for each in found:
        if each.value is None:
            continue
        unit = " lengths" if each.unit == "L" else "°"
        digits = 3 if f"{each.value:.3g}" != f"{each.limit:.3g}" else 5
        value, limit = (f"{own:.{digits}g}{unit}" for own in (each.value, each.limit))
        text = f"The {each.name} is {value}; the limit is {limit}"
        if each.passed is False:
            failures.append(f"{text}.")
        elif each.passed and rough and each.value > NEAR_LIMIT * each.limit:
            doubts.append(f"{text}, and the loss of speed makes the figure too rough to pass.")
    if not found:
        doubts.append("The IMO sets no standard for a spiral.")
    elif not all(each.passed is not None for each in found):
        doubts.append(
            "The IMO's standards are for a turn with the helm hard over or at 35°, and for "
            "zig-zags of 10° and 20°."
        )
    return Verdict(tuple(failures), tuple(doubts), (SCOPE,))
