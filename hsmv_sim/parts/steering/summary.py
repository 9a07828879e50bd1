"""What is stored and reported of the steering."""

from collections.abc import Iterator

from hsmv_sim.parts.base.summary import Histories, Quantity

KEY = "steering"
QUANTITIES = {
    "steering/angle": Quantity("degree", "steering angle, turning the vessel to port"),
    "steering/course_error": Quantity("degree", "heading to port of the autopilot's course"),
    "steering/saturated": Quantity("1", "1 while the helm is hard over"),
    "steering/effectiveness": Quantity("1", "share of the steering force that air leaves"),
}


def summarise(run: Histories) -> dict[str, float] | None:
    if not run.has("steering/angle"):
        return None
    angle, _, saturated, effectiveness = map(run.moments, QUANTITIES)
    return {
        "angle_mean_deg": angle.mean,
        "angle_rms_deg": angle.rms,
        "angle_largest_deg": angle.largest,
        "hard_over_percent": 100 * saturated.mean,
        "lost_to_air_percent": 100 * (1 - effectiveness.mean),
    }


def describe(summary: dict[str, float]) -> Iterator[str]:
    if summary["angle_largest_deg"] > 0.05:
        yield (
            f"The steering moves {summary['angle_rms_deg']:.2g}° RMS, and the helm is hard over "
            f"for {summary['hard_over_percent']:.2g} % of the time"
        )
