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
        share, mean = summary["hard_over_percent"], summary["angle_mean_deg"]
        side = "port" if mean > 0 else "starboard"
        about = f" about {abs(mean):.1f}° to {side}" if abs(mean) >= 0.5 else ""
        hard_over = f"hard over for {share:.3g} % of the time" if share else "never hard over"
        yield (
            f"The helm moves {summary['angle_rms_deg']:.1f}° RMS{about}, reaches "
            f"{summary['angle_largest_deg']:.1f}°, and is {hard_over}"
        )
    if (lost := summary["lost_to_air_percent"]) >= 1:
        yield f"The steering loses {lost:.0f} % of its force, on average, by drawing air"
