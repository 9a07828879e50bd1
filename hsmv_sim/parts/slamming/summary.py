"""What is stored and reported of slams."""

from collections.abc import Iterator

from hsmv_sim.display import number
from hsmv_sim.parts.base.summary import Histories, Quantity

KEY = "slams"
QUANTITIES = {
    "impacts/*/force": Quantity("N", "upward force of the water's gain of momentum"),
    "slamming/drag": Quantity("N", "drag of the wetdecks and of buried bows"),
}
_LARGEST = ("velocity_m_s", "force_n", "pressure_pa")


def summarise(run: Histories) -> dict[str, dict[str, float]]:
    """Return, for each place that can slam, how often it did and the largest values."""
    summary = {}
    for place, slams in run.slams.items():
        count = len(slams["force_n"])
        summary[place] = {"count": count, "per_hour": 3600 * count / max(run.duration_s, 1e-9)}
        summary[place] |= {name: max(slams[name].tolist(), default=0.0) for name in _LARGEST}
    return summary


def describe(summary: dict[str, dict[str, float]]) -> Iterator[str]:
    for place, slams in summary.items():
        if slams["count"]:
            rate, speed = number(slams["per_hour"]), slams["velocity_m_s"]
            force, pressure = (number(slams[key] / 1e3) for key in ("force_n", "pressure_pa"))
            yield (
                f"Impacts on {place}: {rate} an hour ({slams['count']} counted), at up to "
                f"{speed:.2g} m/s, {force} kN and {pressure} kPa"
            )
