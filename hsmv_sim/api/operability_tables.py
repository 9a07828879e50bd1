"""A study's results as the sheets of a workbook."""

from collections.abc import Iterator, Sequence
from typing import Any

from hsmv_sim.operability_study.windows import FIGURES, FIGURES_OF_DOUBT

Json = dict[str, Any]
Row = Sequence[Any]


def sheets(variants: Sequence[Json]) -> dict[str, list[Row]]:
    """The sheets that have anything below their heading, by name."""
    makers = {
        "limits": _limits,
        "stern seas": _stern_seas,
        "permit": _permit,
        "windows": _windows,
        "notes": _notes,
    }
    found = {name: list(make(variants)) for name, make in makers.items()}
    return {name: rows for name, rows in found.items() if len(rows) > 1}


def _limits(variants: Sequence[Json]) -> Iterator[Row]:
    keys = ("period_s", "limiting_hs_m", "governing", "basis")
    yield "variant", "speed_kn", "heading_deg", *keys
    for own in variants:
        for case in own["cases"]:
            for rest in zip(*(case[key] for key in keys), strict=True):
                yield own["name"], case["speed_kn"], case["heading_deg"], *rest


def _stern_seas(variants: Sequence[Json]) -> Iterator[Row]:
    yield "variant", "speed_kn", "heading_deg", "period_s", "event", "limiting_hs_m", "governing"
    for own in variants:
        for case in own["cases"]:
            for name, event in (case["stern_seas"] or {}).items():
                found = case["period_s"], event["limiting_hs_m"], event["governing"]
                for period, *rest in zip(*found, strict=True):
                    yield own["name"], case["speed_kn"], case["heading_deg"], period, name, *rest


def _permit(variants: Sequence[Json]) -> Iterator[Row]:
    lists = ("speeds_kn", "barred_speeds_kn")
    keys = ("limited", "governing", "governing_text", "heading_deg", "period_s")
    rules = ("simulated_g", "basis", "dnv_g", "dnv_applies", "dnv_least_g", "abs_g", "abs_applies")
    yield "variant", "hs_m", "max_speed_kn", *lists, *keys, *rules
    for own in variants:
        for row in own["permit"]:
            speeds = ("; ".join(f"{speed:g}" for speed in row[key]) for key in lists)
            found = *(row[key] for key in keys), *map((row["acceleration"] or {}).get, rules)
            yield own["name"], row["hs_m"], row["max_speed_kn"], *speeds, *found


def _windows(variants: Sequence[Json]) -> Iterator[Row]:
    keys = (*FIGURES, *FIGURES_OF_DOUBT)
    yield "variant", "window_h", "month", *keys
    for own in variants:
        if whole := own["windows"]:
            for part in filter(None, (whole, *whole["by_month"])):
                start = own["name"], whole["window_h"], part.get("month", "all")
                yield *start, *(part[key] for key in keys)


def _notes(variants: Sequence[Json]) -> Iterator[Row]:
    yield "variant", "sheet", "note"
    for own in variants:
        scope, windows = own["permit_scope"], own["windows"]
        rules = (rule["text"] for rule in scope["rules"])
        texts = {
            "limits": own["caveats"],
            "permit": [scope["covers"], *scope["caveats"], scope["acceleration_text"], *rules],
            "windows": [windows["method"], *windows["caveats"]] if windows else [],
        }
        yield from ((own["name"], sheet, text) for sheet in texts for text in texts[sheet])
