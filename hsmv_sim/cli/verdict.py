"""An assessment as tables for the terminal."""

from collections.abc import Iterable
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hsmv_sim.assess.criterion import PEOPLE

Json = dict[str, Any]

_UNITS = {"m/s^2": "m/s²", "per cycle": ""}
_SHORT_NAMES = {
    "nordforsk": "NORDFORSK",
    "iso2631": "ISO",
    "stanag4154": "STANAG",
    "hsc ": "HSC ",
    "eu ": "EU ",
    "limit ": "own ",
    " at bow": "",
    " at bridge": "",
    " acceleration": "",
    "fatigue vertical": "fatigue z",
    "fatigue horizontal": "fatigue x, y",
}
_INNER = (" at bow", " at bridge", " acceleration", "fatigue vertical", "fatigue horizontal")
_SHORT_ACTIVITIES = {
    "light-manual-work": "light work",
    "heavy-manual-work": "heavy work",
    "intellectual-work": "intellectual",
    "transit-passengers": "transit",
    "cruise-liner": "cruise",
}
RESULTS = {True: ("pass", "green"), False: ("FAIL", "bold red"), None: ("not judged", "yellow")}


def print_verdict(result: Json, console: Console) -> None:
    """Print `Assessment.to_dict()`: motions, points, criteria and last the overall verdict."""
    remarks: list[str] = []
    for table in (
        _motions(result),
        _accelerations(result),
        _people(result),
        _health(result),
        _peaks(result),
        _criteria(result["criteria"], remarks),
    ):
        if table.row_count:
            console.print(Text(str(table.title), style="bold"))
            table.title = None
            console.print(table)
            console.print()
    lines = [f"{number}) {remark}" for number, remark in enumerate(remarks, start=1)]
    if any(criterion["settled"] is False for criterion in result["criteria"]):
        lines.append("?  the interval contains the limit; a longer record narrows it")
    if lines:
        console.print(Text("\n".join(lines) + "\n"))
    _print_reasons(result, console)
    console.print(_overall(result))


def print_overall(result: Json, console: Console) -> None:
    """Print the reasons and then the verdict, of any result that holds `Verdict.to_dict()`."""
    _print_reasons(result, console)
    console.print(_verdict(result))


def _print_reasons(result: Json, console: Console) -> None:
    for reason in result["reasons"]:
        console.print(Text(f"- {reason}"))


def _verdict(result: Json) -> Text:
    word, style = RESULTS[{"pass": True, "fail": False}.get(result["verdict"])]
    return Text.assemble("Verdict: ", (word.upper(), style), style="bold")


def three_digits(value: float | None) -> str:
    """Three significant digits, but no more than four decimals."""
    if value is None:
        return "-"
    if abs(value) < 5e-5:
        return "0"
    if abs(value) >= 1e6:
        return f"{value:.2e}"
    exponent = int(f"{value:.2e}".partition("e")[2])  # after rounding
    return f"{value:.{min(max(2 - exponent, 0), 4)}f}"


def _interval(ends: list[float] | None) -> str:
    return "" if ends is None or ends[0] == ends[1] else "-".join(map(three_digits, ends))


def _table(title: str, left: Iterable[str], right: Iterable[str]) -> Table:
    table = Table(
        title=title, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
    )
    for heading in left:
        table.add_column(heading, overflow="fold")
    for heading in right:
        table.add_column(heading, justify="right", no_wrap=True)
    return table


def _add(table: Table, *cells: str | Text) -> None:
    """Add a row whose strings are never read as markup."""
    table.add_row(*(Text(cell) if isinstance(cell, str) else cell for cell in cells))


def _motions(result: Json) -> Table:
    table = _table(
        f"Motions over {result['duration_s']:.6g} s",
        ("", "unit"),
        ("mean", "RMS", "95 % interval", "max", "period, s"),
    )
    for name, signal in {"wave": result["wave"], **result["motion"]}.items():
        if signal:
            moves = (signal["rms"] or 0) >= 5e-5  # rounding noise has crossings too
            _add(
                table,
                name,
                signal["unit"],
                three_digits(signal["mean"]),
                three_digits(signal["rms"]),
                _interval(signal.get("intervals", {}).get("rms") if moves else None),
                three_digits(signal["max"]),
                three_digits(signal["zero_crossing_period_s"] if moves else None),
            )
    return table


def _accelerations(result: Json) -> Table:
    columns = {
        "RMS x": ("acc_x", "rms"),
        "RMS y": ("acc_y", "rms"),
        "RMS z": ("acc_z", "rms"),
        "max z": ("acc_z", "max"),
        "RMS rel.": ("relative_elevation", "rms"),
    }
    table = _table(
        "Points: accelerations, m/s², and relative motion, m", ("point", "role"), columns
    )
    for name, point in result["points"].items():
        values = (point.get(quantity, {}).get(key) for quantity, key in columns.values())
        _add(table, name, point["role"] or "", *map(three_digits, values))
    return table


def _people(result: Json) -> Table:
    table = _table(
        f"ISO 2631-1: vertical measures, in m and s, with doses for {result['exposure_h']:g} h",
        ("point",),
        ("Wk RMS", "crest", "VDV", "MSDV", "vomit, %"),
    )
    table.add_column("comfort, three axes")
    for name, point in result["points"].items():
        vertical = point.get("acc_z")
        if vertical is None or point["role"] in ("slam", "deck", "inlet"):
            continue
        vomiting = three_digits(vertical["vomiting_percent"])
        if vertical["vomiting_in_range"] is False:
            vomiting = f"({vomiting})"
            table.caption = "(): beyond the formula's range of 20 min to 6 h and 70 %"
            table.caption_justify = "left"
        bands = point["comfort"]["bands"] if point["comfort"] else ["-"]
        _add(
            table,
            name,
            *(
                three_digits(vertical[key])
                for key in ("weighted_rms", "crest_factor", "vdv", "msdv")
            ),
            vomiting,
            " to ".join([band.replace(" uncomfortable", "") for band in bands[:-1]] + bands[-1:]),
        )
    return table


def _health(result: Json) -> Table:
    table = _table(
        f"Health in {result['exposure_h']:g} h: A(8), m/s², hours to the EU values, MSI and MII",
        ("point",),
        ("A(8)", "action, h", "limit, h", "MSI, %", "MII/min"),
    )
    table.add_column("caution zone")
    for name, point in result["points"].items():
        if (health := point["health"]) and (point["activity"] or point["role"] in PEOPLE):
            hours = (health[key] for key in ("action_h", "limit_h"))
            _add(
                table,
                name,
                three_digits(health["a8"]),
                *("> 24" if each is None or each > 24 else three_digits(each) for each in hours),
                three_digits(point.get("acc_z", {}).get("msi_percent")),
                three_digits(point.get("acc_y", {}).get("mii_per_min")),
                health["caution_zone"],
            )
    return table


def _peaks(result: Json) -> Table:
    columns = {
        "A1/3": "a_1_3",
        "A1/10": "a_1_10",
        "A1/100": "a_1_100",
        "largest": "a_max",
        f"in {result['exposure_h']:g} h": "a_expected_max",
        "spine Dzd": "spinal_dose",
    }
    table = _table("Upward peaks, m/s²", ("point",), ("peaks", *columns))
    for name, point in result["points"].items():
        vertical = point.get("acc_z", {})
        moves = vertical.get("peak_count") and vertical["a_max"] >= 5e-5
        if moves and point["role"] not in ("slam", "deck", "inlet"):
            values = (three_digits(vertical[key]) for key in columns.values())
            _add(table, name, str(vertical["peak_count"]), *values)
    return table


def _criteria(criteria: list[Json], remarks: list[str]) -> Table:
    """The table of criteria, point by point. Its numbered remarks are appended to `remarks`."""
    table = _table("Criteria", ("",), ("value", "95 % interval", "limit", "margin"))
    table.add_column("result", no_wrap=True)
    for point in dict.fromkeys(criterion["point"] for criterion in criteria):
        _add(table, Text("vessel" if point is None else f"at {point}", style="bold"))
        for criterion in (each for each in criteria if each["point"] == point):
            value, margin = three_digits(criterion["value"]), criterion["margin"]
            _add(
                table,
                _label(criterion),
                value,
                _interval(None if value == "0" else criterion["interval"]),
                three_digits(criterion["limit"]),
                "" if margin is None else f"{100 * margin:+.0f} %",
                _result(criterion, remarks),
            )
    return table


def short_name(criterion: Json) -> str:
    """The name of a criterion as a table has room for it, with its unit."""
    name = criterion["name"]
    for activity, short in _SHORT_ACTIVITIES.items():
        name = name.replace(f"nordforsk {activity}", short)
    for long, short in _SHORT_NAMES.items():
        if long in _INNER or name.startswith(long):
            name = name.replace(long, short, 1)
    unit = _UNITS.get(criterion["unit"], criterion["unit"])
    return f"{name}, {unit}" if unit else str(name)


def _label(criterion: Json) -> Text:
    """The short name, over a line of details if there are any."""
    label = Text(f" {short_name(criterion)}")
    # A time allowed would be a verdict of its own.
    judged = criterion["passed"] is not None or "counted" in criterion["details"]
    if judged and (detail := _detail(criterion["details"])):
        label.append(f"\n   {detail}", style="dim")
    return label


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
        counted = f"counted {details['counted_per_hour']:.1f}/h"
        if details["method"] == "counted":
            return counted
        return f"{details['per_hour']:.1f}/h, {counted}"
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


def _overall(result: Json) -> Text:
    verdicts = [criterion["passed"] for criterion in result["criteria"]]
    text = _verdict(result)
    if not verdicts:
        return text.append(" (no criteria were chosen)", style="not bold")
    counts = (
        f"{verdicts.count(verdict)} {label}"
        for verdict, label in ((True, "passed"), (False, "failed"), (None, "not judged"))
        if verdict in verdicts
    )
    line = Text()
    if governing := result["governing"]:
        place = f" ({governing['point']})" if governing["point"] else ""
        band = governing["details"].get("band_hz")
        within = f", in the {band:g} Hz band" if band else ""
        line.append(f"Governing: {governing['name']}{place}{within}\n")
    return line.append(text).append(f" ({', '.join(counts)})")
