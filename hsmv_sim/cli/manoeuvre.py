"""`hsmv manoeuvre`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from hsmv_sim.cli.execute import UNWRITTEN, Json, Progress, conclude, execute
from hsmv_sim.cli.options import (
    AsJson,
    Check,
    DepthM,
    Settings,
    VesselFile,
    overrides_of,
    text_option,
    words,
)
from hsmv_sim.cli.tables import print_table
from hsmv_sim.diagnostics import ComputationError, InputError

if TYPE_CHECKING:
    from rich.console import Console

    from hsmv_sim.api.manoeuvre_result import ManoeuvreResult


def manoeuvre(
    vessel: VesselFile,
    speed_kn: Annotated[float, typer.Option(metavar="U", help="Approach speed, in knots.")],
    test: Annotated[
        str, typer.Option(metavar="turning|zigzag|spiral|stop", help="The manoeuvre.")
    ] = "turning",
    angle_deg: Annotated[
        float | None,
        text_option(
            "D",
            "Steering angle, positive to port; by default hard over in a turn, 10 in a zig-zag, "
            "and up to 15 in a spiral.",
        ),
    ] = None,
    depth_m: DepthM = None,
    restrain: Annotated[
        str, text_option("LIST", "Those of heave, roll and pitch to hold fixed.")
    ] = "",
    plot: Annotated[Path | None, text_option("F.png|svg|pdf", "Also draw the manoeuvre.")] = None,
    settings: Settings = None,
    check: Check = False,
    as_json: AsJson = False,
) -> None:
    """Turning circle, zig-zag, spiral or crash stop, beside the IMO's standards."""
    done: list[ManoeuvreResult] = []

    def job(progress: Progress) -> Json:
        from hsmv_sim.api.manoeuvre import manoeuvre
        from hsmv_sim.formats.safe_output import check_output

        if plot is not None:
            from hsmv_sim.report import page

            check_output(plot, page.PICTURES)
        result = manoeuvre(
            vessel,
            speed_kn,
            test,
            angle_deg,
            depth_m=depth_m,
            restrain=words(restrain),
            overrides=overrides_of(settings),
            progress=progress,
        )
        done.append(result)
        plain = result.to_dict()
        if plot is not None:
            try:
                page.plot(result, file=plot)
                plain["plot"] = str(plot)
            except (ComputationError, InputError) as error:
                plain[UNWRITTEN] = str(error)
        return plain

    conclude(execute(job, lambda plain, console: _show(done[0], plain, console), as_json), check)


def _show(result: "ManoeuvreResult", plain: Json, console: "Console") -> None:
    card, own = result._card(), result.derivatives
    console.print(f"{card.headline}\n", style="bold")
    print_table(console, card.headings, card.rows, left=1)
    area = "L²" if own.reference_area == "L2" else "L T"
    console.print(
        f"\nDerivatives of the hulls, on {area} and about x = {own.origin_x_m:.4g} m: "
        f"Yv {own.y_v:.3g}, Yr {own.y_r:.3g}, Nv {own.n_v:.3g}, Nr {own.n_r:.3g}"
    )
    stable = "stable" if result.directionally_stable else "UNSTABLE"
    console.print(f"With the helm fixed, the vessel is directionally {stable}")
    console.print(f"\nVerdict: {result.verdict}", style="bold")
    for reason in result.reasons:
        console.print(f"  {reason}")
    if "plot" in plain:
        console.print(f"\nPlot: {plain['plot']}")
