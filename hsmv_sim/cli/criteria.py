"""The criteria of a run or a record, as tables for the terminal."""

from collections.abc import Iterator, Sequence
from typing import Any

from rich.console import Console
from rich.text import Text

from hsmv_sim.assess import terms, wording
from hsmv_sim.cli.screen import RESULTS, first_few, say
from hsmv_sim.cli.tables import print_table
from hsmv_sim.cli.titled_tables import interval, three_digits

Json = dict[str, Any]

_MOST_FAILURES = 10
_HEADINGS = ("value", "95 % interval", "limit", "margin")


def failures(result: Json) -> list[Json]:
    """The criteria that fail by a value, the worst first. An event has a sentence instead."""
    failed = (c for c in result["criteria"] if c["passed"] is False and "event" not in c["details"])
    return sorted(failed, key=lambda each: -(each["utilisation"] or float("inf")))


def print_failures(failed: list[Json], console: Console, whole: bool) -> None:
    shown, further = first_few(failed, _MOST_FAILURES, whole)
    rows = []
    for each in shown:
        words = wording.named(each["name"], each["point"])
        values = wording.told_apart(each["value"], each["limit"], each["unit"])
        rows.append([words.what, wording.point_name(words.point or ""), words.authority, *values])
    rows.insert(0, ["criteria that fail", "at", "by", "value", "limit"])
    if sum(max(map(len, column)) + 2 for column in zip(*rows, strict=True)) - 2 > console.width:
        rows = [[*row[:2], *row[3:]] for row in rows]  # The source gives way before a row wraps.
    console.print()
    print_table(console, rows[0], rows[1:], left=len(rows[0]) - 2)
    if further:
        console.print(f"... and {further} more, which fail by less")


def print_criteria(criteria: list[Json], console: Console) -> None:
    """Print every criterion, point by point, with its footnotes."""
    remarks: list[str] = []
    if criteria:
        console.print(*_table(criteria, remarks, console.width), "", sep="\n")
    lines = [f"{number}) {remark}" for number, remark in enumerate(remarks, start=1)]
    if any(criterion["settled"] is False for criterion in criteria):
        lines.append("?  the interval contains the limit; a longer record narrows it")
    if any(criterion["name"] == "nordforsk slamming" for criterion in criteria):
        lines.append(terms.SLAMS)
    for line in lines:
        say(console, line)
    if lines:
        console.print()


def name_with_unit(criterion: Json) -> str:
    """A criterion's name for a table, with the unit that `scaled` gives its values in."""
    unit = wording.scaled_unit(criterion["unit"])[1]
    return wording.named(criterion["name"]).what + f", {unit}" * bool(unit)


def scaled(criterion: Json, value: float | None) -> float | None:
    return None if value is None else value * wording.scaled_unit(criterion["unit"])[0]


def _table(criteria: list[Json], remarks: list[str], width: int) -> Iterator[Text]:
    """The lines of the table of criteria. Its numbered remarks are appended to `remarks`.

    Headings, details and long names run across the columns, which rich's tables cannot do.
    """
    figures = [_figures(each) for each in criteria]
    widths = [max(map(len, column)) + 2 for column in zip(_HEADINGS, *figures, strict=True)]
    longest = max(len(name_with_unit(each)) + 1 for each in criteria)
    result = max(len(f"  {RESULTS[each['passed']][0]}? 1)") for each in criteria)
    room = max(min(longest, width - sum(widths) - result), 0)

    def line(name: str, cells: Sequence[str]) -> str:
        start = name.ljust(room) if len(name) <= room else f"{name}\n{' ' * room}"
        return start + "".join(map(str.rjust, cells, widths)) + "  "

    yield Text(line("Criteria", _HEADINGS) + "result", style="bold")
    for point in dict.fromkeys(criterion["point"] for criterion in criteria):
        yield Text("vessel" if point is None else f"at {wording.point_name(point)}", style="bold")
        for each, cells in zip(criteria, figures, strict=True):
            if each["point"] != point:
                continue
            yield Text(line(f" {name_with_unit(each)}", cells)) + _result(each, remarks)
            # An allowed exposure time would imply a verdict, so it is shown only with one.
            judged = each["passed"] is not None or "counted" in each["details"]
            below = wording.named(each["name"]).source, _detail(each["details"]) * judged
            if any(below):
                yield Text(f"   {'; '.join(filter(None, below))}", style="dim")


def _figures(criterion: Json) -> tuple[str, ...]:
    value, margin = three_digits(scaled(criterion, criterion["value"])), criterion["margin"]
    ends = [scaled(criterion, end) for end in criterion["interval"] or ()]
    return (
        value,
        interval(ends if ends and value != "0" else None),
        three_digits(scaled(criterion, criterion["limit"])),
        "" if margin is None else f"{100 * margin:+.0f} %",
    )


def _result(criterion: Json, remarks: list[str]) -> Text:
    word, style = RESULTS[criterion["passed"]]
    result = Text(word + ("?" if criterion["settled"] is False else ""), style=style)
    remark = criterion["reason"]
    if remark is None and criterion["unconfirmed"]:
        remark = f"no public source confirms {criterion['unconfirmed']}"
    if remark:
        if remark not in remarks:
            remarks.append(remark)
        result.append(f" {remarks.index(remark) + 1})", style="dim")
    return result


def _detail(details: Json) -> str:
    if "counted" in details:
        return wording.event_rate(details)
    if "band_hz" in details:
        hours, (shortest, longest) = details["allowed_h"], details["table_h"]
        if hours is None:
            allowed = f"> {longest:g} h"
        else:
            allowed = f"{hours:.2g} h" if hours else f"< {60 * shortest:g} min"
        return f"{details['band_hz']:g} Hz, allowed {allowed}"
    if "time_to_limit_h" in details:
        hours = details["time_to_limit_h"]
        reached = "not reached in 24 h" if hours > 24 else f"reached in {hours:.2g} h"
        return f"{details['quantity'][-1]} axis, {reached}"
    return ""
