"""The summary of a timetable of sailings: its statistics, verdict and caveats."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from hsmv_sim.assess import wording
from hsmv_sim.assess.verdict import Verdict
from hsmv_sim.formats.toml.timetable_spec import WEEKDAYS
from hsmv_sim.voyages.departure import CAVEATS
from hsmv_sim.voyages.logbook import BEYOND_THE_WEATHER, NO_WEATHER
from hsmv_sim.voyages.sailing import Json

_MOST_REASONS = 3


def timetable_summary(departures: Sequence[Json]) -> Json:
    """Summarise the departures, and prune them in place.

    Their remarks are removed, and of several departures only the simulated ones keep their tracks.
    """
    outward = [each for each in departures if each["direction"] == "out"]
    best = min(
        (each for each in outward if each["status"] == "sailed"),
        key=lambda e: (not e["on_time"], e["vomiting_percent"], e["delay_min"]),
        default=None,
    )
    one_day = len({each["start_local"][:10] for each in outward}) == 1 and len(outward) > 1
    found = {
        **_verdict(departures).to_dict(),
        "caveats": _caveats(departures),
        **shares_of(departures),
        "best_departure": best["start"] if best and one_day else None,
        "simulated_in_full": [each["start"] for each in departures if each["simulated"]],
    }
    for each in departures:
        del each["remarks"]
        if len(departures) > 1 and not each["simulated"]:
            each["track"] = []
    return found


def shares_of(departures: Sequence[Json]) -> Json:
    """The figures of all departures, and by local month, weekday and direction."""

    def by(key: str, names: Sequence[str], order: Sequence[str] = ()) -> list[Json]:
        groups = defaultdict(list)
        for name, each in zip(names, departures, strict=True):
            groups[name].append(each)
        return [{key: n, **_figures(groups[n])} for n in order or sorted(groups) if n in groups]

    directions = [each["direction"] for each in departures]
    return {
        "summary": _figures(departures),
        "by_month": by("month", [each["start_local"][:7] for each in departures]),
        "by_weekday": by("weekday", [each["weekday"] for each in departures], WEEKDAYS),
        "by_direction": by("direction", directions, ("out", "back"))
        if "back" in directions
        else [],
    }


def causes_in_words(departures: Sequence[Json]) -> dict[str, str]:
    """Plain words for every cause of a cancellation, a delay or discomfort."""
    causes = (
        cause
        for e in departures
        for cause in (e["cause"], *e["delay_by_min"], (e["comfort"] or {}).get("governing"))
    )
    return {
        cause: wording.capital(wording.cause(cause)) for cause in dict.fromkeys(causes) if cause
    }


def _figures(departures: Sequence[Json]) -> Json:
    """Percentages of the departures that the weather file spans, and means of those that sail."""
    counted = [each for each in departures if each["cause"] != BEYOND_THE_WEATHER]
    sailed = [each for each in counted if each["status"] == "sailed"]
    judged = bool(sailed) or any(each["verdict"] == "fail" for each in counted)

    def mean(values: list[Any]) -> float | None:
        return float(np.mean(values)) if judged and values and None not in values else None

    comfort = [each["comfort"] for each in sailed if each["comfort"]]
    known = any(own["verdict"] != "not judged" for own in comfort)
    cancelled, delays = sum(each["verdict"] == "fail" for each in counted), Counter[str]()
    for each in sailed:
        delays.update(each["delay_by_min"])
    return {
        "departures": len(counted),
        "sailed": len(sailed),
        "cancelled": cancelled,
        "not_judged": len(counted) - len(sailed) - cancelled,
        "late": sum(not each["on_time"] for each in sailed),
        "uncomfortable": sum(own["verdict"] == "fail" for own in comfort),
        "sailed_percent": mean([100.0 * (each["status"] == "sailed") for each in counted]),
        "on_time_percent": mean([100.0 * each["on_time"] for each in counted]),
        **{
            key: mean([each[key] for each in sailed])
            for key in ("delay_min", "fuel_kg", "vomiting_percent")
        },
        "comfortable_percent": mean([100.0 * (c["verdict"] == "pass") for c in comfort if known]),
        "cancelled_by": _counts(each["cause"] for each in counted if each["cause"]),
        "late_by": _counts(each["late_by"] for each in sailed if each["late_by"]),
        "delay_by_min": {cause: round(own, 4) for cause, own in delays.most_common()},
        "uncomfortable_by": _counts(c["governing"] for c in comfort if c["verdict"] == "fail"),
    }


def _counts(causes: Any) -> dict[str, int]:
    return dict(Counter(causes).most_common())


def _verdict(departures: Sequence[Json]) -> Verdict:
    """The verdict on the timetable, which passes only if every sailing does."""
    kinds, remarks = [], dict.fromkeys(text for each in departures for text in each["remarks"])
    for status, words in (("fail", "are cancelled"), ("not judged", "could not be judged")):
        own = [each for each in departures if each["verdict"] == status]
        if len(departures) == 1 or not own:
            kinds.append(tuple(text for e in own for text in e["reasons"] if text not in remarks))
            continue
        reasons = list({each["cause"]: each["reasons"][0] for each in own[::-1]}.values())
        kinds.append(
            (f"{len(own)} of {len(departures)} sailings {words}.", *reasons[:_MOST_REASONS])
        )
    return Verdict(kinds[0], kinds[1], tuple(remarks))


def _caveats(departures: Sequence[Json]) -> list[str]:
    """The caveats of all departures, each with the number of sailings that it concerns."""
    counts = Counter(text for each in departures for text in each["caveats"])
    for each in (each for each in departures if each["verdict"] == "not judged"):
        if each["cause"] == BEYOND_THE_WEATHER:
            counts[
                "The weather file does not reach to the time, which is left out of the shares."
            ] += 1
        elif each["cause"] == NO_WEATHER:
            counts["The weather has a gap, so the sailing counts as not sailed."] += 1
        elif each["cause"]:
            counts[f"It counts as not sailed, because of {wording.cause(each['cause'])}."] += 1
        elif not {*each["reasons"]} <= {*CAVEATS.values(), *each["remarks"]}:
            counts["It sails by only those of the criteria that could be judged."] += 1
    if len(departures) == 1:
        return list(counts)
    return [f"{count} of {len(departures)} sailings: {text}" for text, count in counts.items()]
