"""The statistics of a run or a record, as tables for the terminal."""

from typing import Any

from rich.console import Console
from rich.table import Table

from hsmv_sim.assess.criterion import PEOPLE
from hsmv_sim.cli.titled_tables import add_row, interval, print_titled, three_digits, titled_table

Json = dict[str, Any]


def print_statistics(result: Json, console: Console) -> None:
    """Print the motions, and the accelerations, doses and peaks at each point."""
    for make in (_motions, _accelerations, _people, _health, _peaks):
        print_titled(make(result), console)


def _motions(result: Json) -> Table:
    table = titled_table(
        f"Motions over {result['duration_s']:.6g} s",
        ("", "unit"),
        ("mean", "RMS", "95 % interval", "max", "period, s"),
    )
    for name, signal in {"wave": result["wave"], **result["motion"]}.items():
        if result["free_running"] and name in ("surge", "sway") and signal["rms"] is None:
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
        "max z": ("acc_z", "max"),
        "RMS rel.": ("relative_elevation", "rms"),
    }
    table = titled_table(
        "Points: accelerations, m/s², and relative motion, m", ("point", "role"), columns
    )
    for name, point in result["points"].items():
        values = (point.get(quantity, {}).get(key) for quantity, key in columns.values())
        add_row(table, name, point["role"] or "", *map(three_digits, values))
    return table


def _people(result: Json) -> Table:
    table = titled_table(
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
        add_row(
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
    table = titled_table(
        f"Health in {result['exposure_h']:g} h: A(8), m/s², hours to the EU values, MSI and MII",
        ("point",),
        ("A(8)", "action, h", "limit, h", "MSI, %", "MII/min"),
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
        "largest": "a_max",
        f"in {result['exposure_h']:g} h": "a_expected_max",
        "spine Dzd": "spinal_dose",
    }
    table = titled_table("Upward peaks, m/s²", ("point",), ("peaks", *columns))
    for name, point in result["points"].items():
        vertical = point.get("acc_z", {})
        moves = vertical.get("peak_count") and vertical["a_max"] >= 5e-5
        if moves and point["role"] not in ("slam", "deck", "inlet"):
            values = (three_digits(vertical[key]) for key in columns.values())
            add_row(table, name, str(vertical["peak_count"]), *values)
    return table
