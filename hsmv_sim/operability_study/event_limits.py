"""The wave height from which each event of stern seas fails, whatever else limits the vessel first.

Above a study's limit there is one run in each sea, so these heights are less sure than that limit.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.stern_seas import BROACHING, EVENTS
from hsmv_sim.operability_study.bracket import LEAST_USED, Bracket
from hsmv_sim.operability_study.limits import NOT_JUDGED, STEEPEST
from hsmv_sim.operability_study.trials import RANGE
from hsmv_sim.operability_study.utilisation import Runs

_UNTURNED_DEG = 0.01  # a course error below it comes from rounding alone
_LONGEST_STEP = 1.55  # the next sea is at or above this multiple of one that is far from the limit


class EventLimit(NamedTuple):
    """The Hs up to which an event stays within its limit, and what is found above it.

    `cause` is the event itself, a loss of the vessel, or the end of the seas that can be simulated.
    """

    hs: float
    cause: str


def marked(name: str, event: Mapping[str, Any] | None) -> str:
    """An event's lowest limit as text, after a mark unless the event itself was found above it."""
    if event is None:
        return "*"
    if event["lowest_governing"] == NOT_JUDGED:
        return "?"
    marks = {name: "", STEEPEST: ">", RANGE: "^"}
    hs = event["lowest_hs_m"]
    return f"{marks.get(event['lowest_governing'], '!')}{hs:.{1 + (hs < 1)}f}"


def follow_events(
    runs: Runs, bracket: Bracket, limits: Mapping[str, float], end: str, further: bool
) -> dict[str, EventLimit]:
    """The limit of each event that the vessel is free for, after `bracket` has found `limits`.

    end : the name for the top of the bracket's ladder.
    further : whether more seas are simulated. If not, an event is known only up to those limits.
    """
    seas = {
        hs: np.zeros(len(EVENTS)) if used is None else used[-len(EVENTS) :]
        for hs, used in bracket.utilisations.items()
    }
    lowest, found = min(limits.values()), {}

    def simulate(hs: float) -> Array:
        bracket.tried.append(hs)
        return runs.events_alone(hs)

    # A sea that is run for one event may show a flaw below another's limit, hence the second round.
    for column, name in 2 * list(enumerate(EVENTS)):
        if runs.events and name not in runs.events:
            continue
        if limits.get(name) == lowest:
            found[name] = EventLimit(lowest, name)
        elif not further or (name == BROACHING and is_unturned(runs.events)):
            found[name] = EventLimit(lowest, NOT_JUDGED)
        else:
            hs, cause = first_beyond(column, seas, runs.flaws, simulate, bracket.ladder)
            found[name] = EventLimit(max(hs, lowest), {"": name, None: end}.get(cause, str(cause)))
    return found


def is_unturned(criteria: Mapping[str, Criterion]) -> bool:
    """Whether the vessel ran free and nothing turned it, as in long-crested seas from astern."""
    return BROACHING in criteria and (criteria[BROACHING].value or 0.0) < _UNTURNED_DEG


def first_beyond(
    column: int,
    seas: dict[float, Array],
    flaws: Mapping[float, str],
    simulate: Callable[[float], Array],
    ladder: Callable[[float, float], list[float]],
) -> tuple[float, str | None]:
    """Find where the utilisation `column` first exceeds 1, and add each new sea to `seas`.

    Returns that Hs and ""; or the Hs below a sea with one of the `flaws`, and that flaw; or the
    highest sea of the `ladder`, and None.
    """
    while True:
        used = {hs: float(own[column]) for hs, own in seas.items()}
        high = min((hs for hs in used if used[hs] > 1 or hs in flaws), default=math.inf)
        low = max((hs for hs in used if hs < high), default=0.0)
        if not low or not (rungs := ladder(low, high)):
            break
        if math.isinf(high):
            guess = low * min(1 / max(used[low], 1e-9), _LONGEST_STEP)
            hs = next((each for each in rungs if each >= guess), rungs[-1])
        else:
            hs = rungs[len(rungs) // 2]
        seas[hs] = simulate(hs)
    if math.isinf(high):
        return low, None
    if used[high] <= 1:
        return low, flaws[high]
    if not low:
        return high / used[high], ""
    logs = np.log([max(used[low], LEAST_USED), used[high]])
    return math.exp(np.interp(0.0, logs, np.log([low, high]))), ""
