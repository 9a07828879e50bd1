"""The results of voyages that cannot be sailed again, such as those of earlier releases."""

import math
from collections.abc import Mapping
from datetime import UTC, datetime

from hsmv_sim.assess.verdict import Verdict
from hsmv_sim.formats.toml.timetable_spec import Slot
from hsmv_sim.voyages.departure import unplanned
from hsmv_sim.voyages.logbook import NO_WEATHER
from hsmv_sim.voyages.sailing import NOT_JUDGED, Json
from hsmv_sim.voyages.timetable import causes_in_words, shares_of, timetable_summary

UNRECORDED = "cause not recorded"
_AS_A_WHOLE = "It was stored by a version that judged a passage only as a whole. Sail it again."
_HIGHEST = {"max_hs_m": "highest_hs_m", "max_wind_m_s": "highest_wind_m_s"}
_WORDS = {"max_hs_m": ("Hs", "m"), "max_wind_m_s": ("The wind", "m/s")}


def brought_up_to_date(variant: Json) -> Json:
    """A variant's results with the keys that the release which stored them did not have."""
    if "time_zone" in variant:
        return variant
    departures = [_with_every_key(each) for each in variant["departures"]]
    shares = shares_of(departures)
    months = zip(shares["by_month"], variant["by_month"], strict=True)
    return {
        **Verdict(doubts=(_AS_A_WHOLE,)).to_dict(),  # Format 1 has no verdict.
        "caveats": [_AS_A_WHOLE],
        "time_zone": "UTC",
        **shares,
        **variant,
        "summary": shares["summary"] | variant["summary"],
        "by_month": [new | old for new, old in months],
        "departures": departures,
    }


def _with_every_key(old: Json) -> Json:
    sailed, status = old["status"] == "sailed", old["status"]
    reasons = (old["reason"] or _AS_A_WHOLE,)
    verdict = Verdict(failures=reasons) if status == "cancelled" else Verdict(doubts=reasons)
    cause = None if sailed else NO_WEATHER if status == NO_WEATHER else UNRECORDED
    found = _blank(old, status, cause, verdict) | old
    del found["remarks"]
    if not sailed:
        return found
    return found | {
        "left": found["start"],
        "left_local": found["start_local"],
        "arrival_local": datetime.fromisoformat(old["arrival"]).isoformat(),
        "wait_min": 0.0,
        "delay_by_min": {UNRECORDED: old["delay_min"]} if old["delay_min"] else {},
        "late_by": None if old["on_time"] else UNRECORDED,
    }


def _blank(departure: Json, status: str, cause: str | None, verdict: Verdict) -> Json:
    """The same departure of the timetable, without figures."""
    start = datetime.fromisoformat(departure.get("start_local") or departure["start"])
    slot = Slot(start.timestamp(), departure.get("direction") == "back")
    return unplanned(slot, start.tzinfo or UTC, status, cause, verdict)


def judged_by_results(
    variant: Json,
    inputs: Json,
    lacking: str,
    other_criteria: bool,
    limits: Mapping[str, float | None],
) -> Json:
    """Judge a variant again without sailing it. What its results do not settle is not judged.

    inputs : the keys by which it was sailed.
    limits : the new max_hs_m and max_wind_m_s, where they differ; None for no limit.
    """
    text = f"The file does not hold {lacking}, so it cannot settle this sailing. Sail it again."
    table = inputs.get("timetable", {})
    linked = bool(variant["by_direction"] or table.keys() & {"vessels", "turnaround_min"})
    departures: list[Json] = []
    for old in variant["departures"]:
        new = None if other_criteria or linked else _under_limits(old, inputs, limits)
        if old["status"] == NO_WEATHER:
            new = old
        new = new or _blank(old, "cancelled", NOT_JUDGED, Verdict(doubts=(text,)))
        departures.append({"remarks": []} | new | ({"stored": True} if old.get("stored") else {}))
    summary: Json = timetable_summary(departures) | {"causes": causes_in_words(departures)}
    if any(each["reason"] == text for each in departures):
        summary["caveats"].append(f"The file does not hold {lacking}. Sail the voyage again.")
    return variant | summary | {"departures": departures}


def _under_limits(old: Json, inputs: Json, limits: Mapping[str, float | None]) -> Json | None:
    """A departure under other limits on the weather; None if its results do not settle that."""
    settled = True
    for key, given in limits.items():
        limit, highest = math.inf if given is None else given, old[_HIGHEST[key]]
        if limit > inputs.get(key, math.inf):
            settled &= old["cause"] != key
            continue
        met = highest or ((old["worst_leg"] or {}).get("hs_m", 0.0) if key == "max_hs_m" else 0.0)
        if met > limit * (1 + 1e-9):
            what, unit = _WORDS[key]
            text = f"{what} reaches {met:.3g} {unit}, above the limit of {limit:g} {unit}."
            return _blank(old, "cancelled", key, Verdict(failures=(text,)))
        settled &= highest is not None or old["status"] != "sailed"
    return old if settled else None
