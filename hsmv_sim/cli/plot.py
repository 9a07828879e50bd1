"""`hsmv plot`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from hsmv_sim.cli.execute import Json, Progress, execute
from hsmv_sim.cli.hull_options import Draught, HullKeys, hull_keys
from hsmv_sim.cli.options import (
    AsJson,
    BowAxis,
    Settings,
    UpAxis,
    numbers,
    overrides_of,
    text_option,
)
from hsmv_sim.diagnostics import InputError

if TYPE_CHECKING:
    from rich.console import Console

_VESSEL_FIGURES = ["body-plan", "hull", "rao", "resistance"]
_HULL_FIGURES = ["hull", "body-plan"]


def plot(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A stored result, a record, a vessel or a hull.")
    ],
    figure: Annotated[
        str | None,
        typer.Argument(metavar="[FIGURE]", help="The figure; without it, the figures are listed."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="F.png|svg|pdf",
            help="The picture to write; by default FILE_FIGURE.png.",
        ),
    ] = None,
    speed_kn: Annotated[
        str | None, text_option("LIST", "Speeds for the figures rao and resistance.")
    ] = None,
    heading_deg: Annotated[
        float, typer.Option(metavar="B", help="Wave heading for the figure rao.")
    ] = 180.0,
    unit: Annotated[
        str | None, text_option("UNIT", "Length unit of a hull file that states none.")
    ] = None,
    up_axis: UpAxis = None,
    bow_axis: BowAxis = None,
    draught_m: Draught = None,
    hull: HullKeys = None,
    settings: Settings = None,
    as_json: AsJson = False,
) -> None:
    """Save a figure as a picture."""

    def job(progress: Progress) -> Json:
        import hsmv_sim
        from hsmv_sim.api.descriptions import is_hull_file
        from hsmv_sim.api.hull_description import hull_alone
        from hsmv_sim.formats.safe_output import check_output
        from hsmv_sim.formats.toml.loaded_vessel import open_vessel
        from hsmv_sim.report import page
        from hsmv_sim.report.anatomy_figure import anatomy
        from hsmv_sim.report.vessel_figures import body_plan
        from hsmv_sim.schema import spelled_as

        axes = {"unit": unit, "up_axis": up_axis, "bow_axis": bow_axis}
        keys = {key: value for key, value in axes.items() if value is not None} | hull_keys(hull)
        is_vessel = file.suffix.lower() == ".toml"
        is_hull = not is_vessel and is_hull_file(file)
        if not is_hull and (keys or draught_m is not None):
            raise InputError(
                f"{file} is no hull file, so --unit, --up-axis, --bow-axis, --draught-m and --hull "
                "do not apply to it. Remove them."
            )
        if (overrides := overrides_of(settings)) and not is_vessel:
            raise InputError(f"{file} is not a vessel file, so --set does not apply. Remove it.")
        result: Any = None if is_vessel or is_hull else hsmv_sim.post(file)
        result = getattr(result, "sailing", None) or result  # which has the figures of both
        names = _HULL_FIGURES if is_hull else _VESSEL_FIGURES
        names = names if result is None else page.figure_names(result)
        name = spelled_as(figure, names) or (names[0] if output and names else None)
        if name is None:
            return {"figures": names, "file": None}
        if name not in names:
            raise InputError(f'{file} has no figure "{name}". It has: {", ".join(names)}.')
        target = output or Path(f"{file.stem}_{name}.png")
        check_output(target, page.PICTURES)
        speeds = None if speed_kn is None else numbers(speed_kn, "--speed-kn")
        if result is None and name in _HULL_FIGURES:
            vessel = (
                hull_alone(file, keys, draught_m).vessel
                if is_hull
                else open_vessel(file, overrides)[0]
            )
            page.drawn(lambda: (anatomy if name == "hull" else body_plan)(vessel), target)
            return {"figures": names, "file": str(target)}
        if name == "rao":
            if speeds and len(speeds) > 1:
                raise InputError("The figure rao takes one speed. Give one with --speed-kn.")
            result = hsmv_sim.rao(
                file,
                speeds[0] if speeds else 0,
                heading_deg,
                overrides=overrides,
                progress=progress,
            )
        elif name == "resistance":
            result = hsmv_sim.resistance(file, speeds, overrides=overrides, progress=progress)
        page.plot(result, name, target)
        return {"figures": names, "file": str(target)}

    execute(job, _show, as_json)


def _show(result: Json, console: "Console") -> None:
    console.print(result["file"] or f"Name one of the figures: {', '.join(result['figures'])}")
