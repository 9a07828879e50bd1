"""`hsmv inspect`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hsmv_sim.cli import options
from hsmv_sim.cli.execute import Json, Progress, execute
from hsmv_sim.cli.hull_options import Draught, HullKeys, hull_keys
from hsmv_sim.cli.options import AsJson, text_option
from hsmv_sim.cli.tables import cell, print_fields
from hsmv_sim.diagnostics import InputError

if TYPE_CHECKING:
    from rich.console import Console

_MOST_FITTINGS = 20


def inspect(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A hull, record, route, file of waves or result.")
    ],
    unit: Annotated[
        str | None, text_option("UNIT", "Unit of a hull or a record that states none.")
    ] = None,
    up_axis: options.UpAxis = None,
    bow_axis: options.BowAxis = None,
    draught_m: Draught = None,
    hull: HullKeys = None,
    sample_rate_hz: options.SampleRate = None,
    time_column: options.TimeColumn = None,
    time_unit: options.TimeUnit = None,
    columns: options.Columns = None,
    gravity_file: options.GravityFile = None,
    period: Annotated[
        str | None, text_option("tp|tz|t1|te", "Which period a file of waves holds.")
    ] = None,
    directions: Annotated[
        str | None, text_option("from|to", "Whether waves come from its directions or go to them.")
    ] = None,
    date_order: Annotated[
        str | None, text_option("dmy|mdy|ymd", "Order of day and month in a file of waves.")
    ] = None,
    wind_directions: Annotated[str | None, text_option("from|to", "The same for the wind.")] = None,
    current_directions: Annotated[
        str | None, text_option("from|to", "The same for the current.")
    ] = None,
    time_zone: Annotated[
        str | None, text_option("ZONE", "Zone of the times in a file of waves, as Europe/Oslo.")
    ] = None,
    good_flags: options.GoodFlags = None,
    position_deg: Annotated[
        str | None, text_option("LAT,LON", "Where to read a grid, or to choose a station.")
    ] = None,
    mapped: Annotated[
        list[str] | None,
        typer.Option(
            "--map",
            metavar="KEY=NAME",
            help='The column or variable of a quantity, as "hs=Height in ft". May be repeated.',
        ),
    ] = None,
    station: Annotated[
        int | None, text_option("N", "Which station to read, counted from 1.")
    ] = None,
    route_name: Annotated[
        str | None, text_option("NAME", "Which route to read, if there are several.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Identify a data file, and show how it is read."""
    record = options.record_options(locals())
    waves = {
        "period": period,
        "directions": directions,
        "date_order": date_order,
        "station": station,
        "wind_directions": wind_directions,
        "current_directions": current_directions,
        "time_zone": time_zone,
        "good_flags": good_flags and good_flags.split(","),
    }
    axes = {"unit": unit, "up_axis": up_axis, "bow_axis": bow_axis}

    def job(_: Progress) -> Json:
        from hsmv_sim.api.inspect import inspect

        given: Json = {key: value for key, value in waves.items() if value is not None}
        if position_deg:
            given["position_deg"] = _position(position_deg)
        return inspect(
            file,
            **axes,
            draught_m=draught_m,
            hull=hull_keys(hull),
            record=record,
            waves=given,
            route_name=route_name,
            map=_entries(mapped or []),
        ).to_dict()

    execute(job, _show, as_json)


def _position(text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(f"--position-deg is {text!r}. Give two numbers, as 57.5,-1.2.") from None


def _entries(arguments: list[str]) -> dict[str, str]:
    for argument in arguments:
        if "=" not in argument:
            raise InputError(f'--map is {argument!r}. Give KEY=NAME, as --map "hs=Height in ft".')
    return dict(argument.partition("=")[::2] for argument in arguments)


def _show(result: Json, console: "Console") -> None:
    """Print the description without its long lists, which only `--json` gives."""
    short = {k: v for k, v in result.items() if not isinstance(v, list) or len(str(v)) < 1500}
    if "fittings" in result:
        largest = sorted(result["fittings"], key=lambda own: -own["wetted_m2"])[:_MOST_FITTINGS]
        short["fittings"] = [
            {k: " to ".join(map(cell, v)) if isinstance(v, list) else v for k, v in own.items()}
            for own in result["fittings"]
            if own in largest
        ]
        short["further_fittings"] = len(result["fittings"]) - len(largest) or []
        short = {key: value for key, value in short.items() if value != []}
    if isinstance(used := short.get("read_as"), dict):
        units = short.pop("units", {})
        short["read_as"] = [
            {"quantity": key, "name_in_the_file": name, "unit": units.get(key, "")}
            for key, name in used.items()
        ]
        short["passed_over"] = ", ".join(result.get("passed_over", ())) or "nothing"
    print_fields({key: value for key, value in short.items() if key != "probability"}, console)
