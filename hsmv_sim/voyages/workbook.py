"""The sheets of a voyage's workbook: every departure, and the summaries."""

from collections.abc import Callable, Iterator
from datetime import datetime
from typing import Any

from hsmv_sim.voyages.sailing import Json

Row = list[Any]

_FIGURES = {
    "departures": "departures",
    "sailed": "sailed",
    "cancelled": "cancelled",
    "not sailed, for a doubt or a gap": "not_judged",
    "late": "late",
    "uncomfortable": "uncomfortable",
    "sailed (%)": "sailed_percent",
    "on time (%)": "on_time_percent",
    "comfortable (% of those sailed)": "comfortable_percent",
    "mean delay (min)": "delay_min",
    "mean fuel (kg)": "fuel_kg",
    "mean seasickness (%)": "vomiting_percent",
}
_LIMITS = {
    "service speed (kn)": "speed_kn",
    "highest Hs allowed (m)": "max_hs_m",
    "highest wind allowed (m/s)": "max_wind_m_s",
    "delay that is still on time (min)": "on_time_min",
}


def sheets_of(result: Json, inputs: Json) -> dict[str, list[Row]]:
    """The sheets for a voyage's JSON and its keys. With variants, each row starts with its own."""
    variants = result["variants"] or [result]

    def sheet(rows_of: Callable[[Json], Iterator[Json]]) -> list[Row]:
        rows = [
            ({"variant": each["name"]} if result["variants"] else {}) | row
            for each in variants
            for row in rows_of(each)
        ]
        return [list(rows[0]), *(list(row.values()) for row in rows)] if rows else [["none"]]

    return {
        "about": list(_about(result, inputs)),
        "departures": sheet(_departures),
        "summary": sheet(_summary),
        "cancellations": sheet(lambda own: _by_cause(own, "cancelled_by")),
        "delays": sheet(lambda own: _by_cause(own, "late_by")),
        "delay minutes": sheet(lambda own: _by_cause(own, "delay_by_min")),
        "comfort": sheet(lambda own: _by_cause(own, "uncomfortable_by")),
    }


def _about(result: Json, inputs: Json) -> Iterator[Row]:
    yield ["vessel", result["name"]]
    yield ["route", result["route"]["name"]]
    yield ["distance (nmi)", result["distance_nmi"]]
    yield ["weather", inputs.get("weather")]
    yield ["zone of the local times", result["time_zone"]]
    yield from ([words, inputs[key]] for words, key in _LIMITS.items() if key in inputs)
    yield ["verdict", result["verdict"]]
    for kind in ("reasons", "caveats", "warnings", "notes"):
        yield from ([kind[:-1], text] for text in result[kind])


def _moment(text: str | None) -> datetime | None:
    """The time as its own clock shows it, since a spreadsheet's dates have no zone."""
    return datetime.fromisoformat(text).replace(tzinfo=None) if text else None


def _departures(variant: Json) -> Iterator[Json]:
    words = variant["causes"]
    for each in variant["departures"]:
        sailed, comfort = each["status"] == "sailed", each["comfort"] or {}
        yield {
            "departure (local)": _moment(each["start_local"]),
            "departure (UTC)": _moment(each["start"]),
            "weekday": each["weekday"],
            "direction": each["direction"],
            "status": each["status"],
            "verdict": each["verdict"],
            "not sailed for": words.get(each["cause"]),
            "left (local)": _moment(each["left_local"]),
            "left (UTC)": _moment(each["left"]),
            "arrival (local)": _moment(each["arrival_local"]),
            "arrival (UTC)": _moment(each["arrival"]),
            "passage (h)": each["duration_h"],
            "left late (min)": each["wait_min"],
            "delay (min)": each["delay_min"],
            "on time": each["on_time"] if sailed else None,
            "late for": words.get(each["late_by"]),
            "highest Hs (m)": each["highest_hs_m"],
            "highest wind (m/s)": each["highest_wind_m_s"],
            "fuel (kg)": each["fuel_kg"],
            "CO2 (kg)": each["co2_kg"],
            "seasickness (%)": each["vomiting_percent"],
            "comfort": comfort.get("verdict"),
            "comfort governed by": words.get(comfort.get("governing")),
            "simulated in full": each["simulated"],
            "reason": each["reason"] or " ".join(each["reasons"]) or None,
        }


def _summary(variant: Json) -> Iterator[Json]:
    kinds = ("month", "weekday", "direction")
    groups = [(kind, own[kind], own) for kind in kinds for own in variant[f"by_{kind}"]]
    for kind, name, own in (("season", "all", variant["summary"]), *groups):
        yield {"by": kind, "which": name} | {words: own[key] for words, key in _FIGURES.items()}


def _by_cause(variant: Json, key: str) -> Iterator[Json]:
    """A row for each cause, with a column for each month."""
    for cause, total in variant["summary"][key].items():
        months = {own["month"]: own[key].get(cause, 0) for own in variant["by_month"]}
        yield {"cause": variant["causes"][cause], "all": total, **months}
