"""The statistics of a run or a record, as tables for the terminal."""

from typing import Any

from rich.console import Console
from rich.table import Table

from hsmv_sim.assess.criterion import PEOPLE
from hsmv_sim.assess.terms import STATISTICS, UNMANNED
from hsmv_sim.assess.wording import point_name
from hsmv_sim.cli.titled_tables import add_row, interval, print_titled, three_digits, titled_table

Json = dict[str, Any]

_VERTICAL = ("weighted_rms", "crest_factor", "vdv", "msdv")


def print_statistics(result: Json, console: Console) -> None:
    """Print the motions, and the accelerations, doses and peaks at each point."""
    for make in (_motions, _accelerations, _people, _comfort, _health, _peaks):
        print_titled(make(result), console)


def print_motions(result: Json, console: Console) -> None:
    """Print the motions, or for a measured record the accelerations."""
    print_titled((_motions if result["motion"] else _accelerations)(result), console)


def _heading(statistic: str, unit: str = "") -> str:
    """A statistic's name over a narrow column."""
    return STATISTICS[statistic].heading.replace(" ", "\n") + f",\n{unit}" * bool(unit)


def _motions(result: Json) -> Table:
    table = titled_table(
        f"Motions over {result['duration_s']:.6g} s",
        ("", "unit"),
        ("mean", "RMS", "95 % interval", _heading("max"), _heading("zero_crossing_period_s", "s")),
    )
    for name, signal in {"wave": result["wave"], **result["motion"]}.items():
        if result.get("free_running") and name in ("surge", "sway") and signal["rms"] is None:
            table.caption = "Surge and sway drift in free running: no statistics"
            table.caption_justify = "left"
        elif signal:
            moves = (signal["rms"] or 0) >= 5e-5  # Rounding noise also crosses zero.
            add_row(
                table,
                name,
                signal["unit"],
                three_digits(signal["mean"]),
                three_digits(signal["rms"]),
                interval(signal.get("intervals", {}).get("rms") if moves else None),
                three_digits(signal["max"]),
                three_digits(signal["zero_crossing_period_s"] if moves else None),
            )
    return table


def _accelerations(result: Json) -> Table:
    columns = {
        "RMS x": ("acc_x", "rms"),
        "RMS y": ("acc_y", "rms"),
        "RMS z": ("acc_z", "rms"),
        "largest z": ("acc_z", "max"),
        "RMS rel.": ("relative_elevation", "rms"),
    }
    table = titled_table(
        "Points: accelerations, m/s², and relative motion, m", ("point", "role"), columns
    )
    for name, point in result["points"].items():
        values = (point.get(quantity, {}).get(key) for quantity, key in columns.values())
        add_row(table, point_name(name), point["role"] or "", *map(three_digits, values))
    return table


def _people(result: Json) -> Table:
    table = titled_table(
        f"ISO 2631-1: vertical measures, in m and s, with doses for {result['exposure_h']:g} h",
        ("point",),
        (*map(_heading, _VERTICAL), _heading("vomiting_percent", "%")),
    )
    for name, point in result["points"].items():
        vertical = point.get("acc_z")
        if vertical is None or point["role"] in UNMANNED:
            continue
        vomiting = three_digits(vertical["vomiting_percent"])
        if vertical["vomiting_in_range"] is False:
            vomiting = f"({vomiting})"
            table.caption = "(): beyond the formula's range of 20 min to 6 h and 70 %"
            table.caption_justify = "left"
        add_row(
            table,
            point_name(name),
            *(three_digits(vertical[key]) for key in _VERTICAL),
            vomiting,
        )
    return table


def _comfort(result: Json) -> Table:
    table = titled_table("ISO 2631-1: comfort in three axes", ("point", "the ride feels"), ())
    for name, point in result["points"].items():
        if point["comfort"] and point["role"] not in UNMANNED:
            add_row(table, point_name(name), " to ".join(point["comfort"]["bands"]))
    return table


def _health(result: Json) -> Table:
    table = titled_table(
        f"Health in {result['exposure_h']:g} h on board, with the hours to the EU's values",
        ("point",),
        (
            _heading("a8", "m/s²"),
            "action,\nh",
            "limit,\nh",
            _heading("msi_percent", "%"),
            _heading("mii_per_min", "a minute"),
        ),
    )
    table.add_column("caution zone")
    for name, point in result["points"].items():
        if (health := point["health"]) and (point["activity"] or point["role"] in PEOPLE):
            hours = (health[key] for key in ("action_h", "limit_h"))
            add_row(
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
        _heading("a_max"): "a_max",
        f"expected\nin {result['exposure_h']:g} h": "a_expected_max",
        _heading("spinal_dose"): "spinal_dose",
    }
    table = titled_table("Upward peaks, m/s²", ("point",), ("peaks", *columns))
    for name, point in result["points"].items():
        vertical = point.get("acc_z", {})
        moves = vertical.get("peak_count") and vertical["a_max"] >= 5e-5
        if moves and point["role"] not in UNMANNED:
            values = (three_digits(vertical[key]) for key in columns.values())
            add_row(table, point_name(name), str(vertical["peak_count"]), *values)
    return table
