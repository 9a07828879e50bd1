"""What is stored and reported of a vessel that runs free."""

from collections.abc import Iterator

from hsmv_sim.constants import KNOT
from hsmv_sim.parts.base.summary import Histories, Quantity
from hsmv_sim.parts.free_running.events import SternSeaEvents, has_run_free

KEY = "free_running"
QUANTITIES = {
    "free_running/speed": Quantity("m/s", "speed along the heading"),
    "free_running/speed_ratio": Quantity("1", "that speed over the speed in calm water"),
    "free_running/drift": Quantity("degree", "drift angle, bow to port of the track"),
    "free_running/wave_phase": Quantity("degree", "place ahead of the crest of a wave from astern"),
    "free_running/wave_slope": Quantity(
        "1", "greatest slope of that wave, as a mean over the hull"
    ),
    "free_running/bow_immersion": Quantity("m", "height of the water above the deck at the stem"),
    # The true position is not stored. It is derived when a run is opened.
    "free_running/x": Quantity("m", "true position of the centre of gravity, along the path"),
    "free_running/y": Quantity("m", "true position of the centre of gravity, to port of the path"),
}


def summarise(run: Histories) -> dict[str, float] | None:
    if run.vessel is None or not has_run_free(run.series):
        return None
    events = SternSeaEvents.find(run.series, run.sample_rate_hz, run.vessel.length, run.joins)
    speed = run.moments("free_running/speed")
    return {
        "mean_speed_kn": speed.mean / KNOT,
        "max_speed_kn": speed.largest / KNOT,
        "surf_riding_percent": events.surf_riding_percent,
        "broaches": len(events.broaches),
        "bow_dives": len(events.bow_dives),
        "max_yaw_deg": run.moments("motion/yaw").largest,
    }


def describe(own: dict[str, float]) -> Iterator[str]:
    yield (
        f"Running free at {own['mean_speed_kn']:.3g} kn on average and {own['max_speed_kn']:.3g} "
        f"kn at most, with up to {own['max_yaw_deg']:.1f}° of yaw"
    )
    share = own["surf_riding_percent"]
    surfed = f"surf-rode for {share:.3g} % of the time" if share else "did not surf-ride"
    broached = f"broached {_times(own['broaches'])}" if own["broaches"] else "did not broach"
    dived = f"dived {_times(own['bow_dives'])}" if own["bow_dives"] else "did not dive"
    yield f"The vessel {surfed} and {broached}; its bow {dived}"


def _times(count: float) -> str:
    return {1: "once", 2: "twice"}.get(int(count), f"{count:.0f} times")
