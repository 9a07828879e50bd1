"""What is stored and reported of the lifting surfaces."""

from collections.abc import Iterator

from hsmv_sim.parts.base.summary import Histories, Quantity, SummaryTable

KEY = "foils"
QUANTITIES = {
    "foils/*/lift": Quantity("N", "lift"),
    "foils/*/drag": Quantity("N", "force against the vessel's motion"),
    "foils/*/lift_coefficient": Quantity("1", "lift coefficient, on the whole area"),
    "foils/*/wet": Quantity("1", "share of the span that is under water"),
    "foils/*/cavitating": Quantity("1", "1 while any strip cavitates"),
    "foils/*/ventilated": Quantity("1", "0 in attached flow, 1 when ventilated"),
    "foils/*/saturated": Quantity("1", "1 while the actuator is at its limit of travel or rate"),
    "foils/*/flap*": Quantity("degree", "flap angle, positive where it adds lift"),
    "foils/*/height": Quantity("mm", "height of the interceptor"),
}
_COLUMNS = {
    "lift, kN\nmean": ("lift_mean_n", 1e-3),
    "\nRMS": ("lift_rms_n", 1e-3),
    "\nlargest": ("lift_largest_n", 1e-3),
    "flap, deg\nRMS": ("flap_rms_deg", 1.0),
    "% of time\nsaturated": ("saturated_percent", 1.0),
    "\ncavitating": ("cavitating_percent", 1.0),
    "\nventilated": ("ventilated_percent", 1.0),
}


def summarise(run: Histories) -> dict[str, dict[str, float]]:
    """Return the figures of each surface. Of a split flap, the half that moves more is given."""
    summary = {}
    for surface in run.vessel.spec.surfaces if run.vessel else ():
        group = f"foils/{surface.name}"
        if not run.has(f"{group}/lift"):
            continue
        own = {f"lift_{key}_n": v for key, v in run.moments(f"{group}/lift")._asdict().items()}
        own["drag_mean_n"] = run.moments(f"{group}/drag").mean
        for kind, unit in (("flap", "deg"), ("height", "mm")):
            names = (f"{group}/{kind}{side}" for side in ("", "_port", "_starboard"))
            found = [run.moments(name) for name in names if run.has(name)]
            if found:
                busiest = max(found, key=lambda moments: moments.rms)
                own |= {f"{kind}_{key}_{unit}": value for key, value in busiest._asdict().items()}
        for state in ("saturated", "cavitating", "ventilated", "wet"):
            own[f"{state}_percent"] = 100 * run.moments(f"{group}/{state}").mean
        summary[str(surface.name)] = own
    return summary


def describe(summary: dict[str, dict[str, float]]) -> Iterator[SummaryTable]:
    rows = [
        (name, [own[key] * scale if key in own else None for key, scale in _COLUMNS.values()])
        for name, own in summary.items()
    ]
    yield SummaryTable(["foil", *_COLUMNS], rows)
