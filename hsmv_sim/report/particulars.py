"""The section of a report on the vessel and its loading."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from hsmv_sim.assess.wording import joined, point_name
from hsmv_sim.display import counted, number
from hsmv_sim.report.anatomy_figure import arrangement
from hsmv_sim.report.canvas import Figures
from hsmv_sim.report.content import Block, Grid, Section, Shown, facts
from hsmv_sim.vessel.schema import PointSpec
from hsmv_sim.vessel.vessel import Vessel

CATEGORIES = {
    "merchant": "merchant ship",
    "naval": "naval vessel",
    "fast-small-craft": "fast small craft",
}
_USES = {
    "bridge": "the crew on watch",
    "bow": "motion of the bow",
    "passenger": "passengers",
    "work": "people at work",
    "slam": "slamming",
    "deck": "water on deck",
}
_FITTED = {
    "waterjet": "waterjet",
    "propeller": "propeller",
    "rudder": "rudder",
    "foil": "fin or foil",
    "tab": "trim tab",
    "interceptor": "interceptor",
    "gyro": "gyro stabiliser",
}


def drawings(vessels: Mapping[str, Vessel]) -> Figures:
    """The drawing of the first vessel, and of each other whose hulls differ from those before."""
    figures: Figures = {}
    drawn: set[object] = set()
    for name, vessel in vessels.items():
        if vessel.lines.hulls and vessel.spec.hull not in drawn:
            suffix, whose = f"-{len(drawn) + 1}" * bool(drawn), f": {name}" * (len(vessels) > 1)
            caption = f"The hull as it was modelled{whose}"
            figures[f"arrangement{suffix}"] = caption, partial(arrangement, vessel, _marked(vessel))
            drawn.add(vessel.spec.hull)
    return figures


def _marked(vessel: Vessel) -> list[PointSpec]:
    return [point for point in vessel.spec.point if point.role != "inlet"]


def vessel_section(vessels: Mapping[str, Vessel], more: Mapping[str, str | None] = {}) -> Section:
    """Describe one vessel, or several variants side by side. `more` holds further facts of one."""
    each = {name: _particulars(vessel) for name, vessel in vessels.items()}
    first = next(iter(each.values()))
    table = facts("Main particulars", first | dict(more))
    if len(vessels) > 1:
        rows = [[key, *(own[key] or "–" for own in each.values())] for key in first]
        table = Grid(table.title, ("", *vessels), [row for row in rows if set(row[1:]) != {"–"}])
    remark = (
        "The superstructure is not drawn. The numbers are the places in the table below, and the "
        "blue line is the water at rest."
    )
    blocks: list[Block] = [Shown(name, remark) for name in drawings(vessels)]
    places = {vessel.spec.point: name for name, vessel in reversed(list(vessels.items()))}
    blocks += [
        _places(vessels[name], f": {name}" * (len(places) > 1))
        for name in reversed(places.values())
    ]
    return Section("The vessel and its loading", [table, *blocks])


def in_brief(vessel: Vessel) -> str:
    return f"{number(vessel.length)} m long on the waterline, loaded to {_mass(vessel)}"


def _mass(vessel: Vessel) -> str:
    mass = vessel.mass
    return f"{number(mass / 1e3)} tonnes" if mass >= 1e3 else f"{number(mass)} kg"


def _particulars(vessel: Vessel) -> dict[str, str | None]:
    spec, hulls, cushion = vessel.spec, len(vessel.lines.hulls), vessel.cushion
    x, y, z = map(number, vessel.cog)
    aside = f", {number(abs(vessel.cog[1]))} m to {'port' if vessel.cog[1] > 0 else 'starboard'}"
    roll, pitch, yaw = map(number, vessel.gyradii)
    trim = np.degrees(vessel.rest.trim)
    trimmed = f"{abs(trim):.1f}° by the {'stern' if trim > 0 else 'bow'}"
    moves = spec.control.gains != "off"
    afloat = {
        "Greatest beam on the waterline": f"{number(vessel.buoyancy.waterline_beam)} m",
        "Draught amidships": f"{number(vessel.rest.draught)} m{' on the cushion' * bool(cushion)}",
        "Trim at rest": trimmed if abs(trim) >= 0.05 else "level",
        "Metacentric height": f"{number(vessel.metacentric_heights[0])} m",
    } if hulls else {}  # fmt: skip
    return {
        "Hulls": str(hulls or "none; the craft flies on its foils"),
        "Judged as": CATEGORIES.get(spec.category or ""),
        "Length on the waterline": f"{number(vessel.length)} m",
        **dict.fromkeys(("Greatest beam on the waterline", "Draught amidships", "Trim at rest")),
        "Mass as loaded": f"{_mass(vessel)}, in water of {vessel.density:g} kg/m³",
        "Centre of gravity": f"{x} m from the stern, {z} m above the baseline{aside * (y != '0')}",
        "Metacentric height": None,
        "Radii of gyration": f"{roll} m in roll, {pitch} m in pitch, {yaw} m in yaw",
        "Air cushion": None
        if cushion is None
        else f"{number(cushion.area)} m² at {number(cushion.lift / cushion.area / 1e3)} kPa",
        "Engine power": (spec.engine.power_kw and f"{spec.engine.power_kw:,.0f} kW") or None,
        "Fitted with": _fitted(vessel),
        "Ride control": ("on" if moves else "off") if spec.surfaces or cushion else None,
    } | afloat


def _fitted(vessel: Vessel) -> str:
    counts = {
        noun: sum(1 + bool(getattr(each, "mirror", False)) for each in getattr(vessel.spec, key))
        for key, noun in _FITTED.items()
    }
    named = [
        counted(n, noun).replace("fin or foils", "fins or foils") for noun, n in counts.items() if n
    ]
    return joined(named + ["bilge keels"] * bool(vessel.spec.bilge_keel))


def _places(vessel: Vessel, whose: str) -> Grid:
    rows = [
        [
            str(n),
            point_name(point.name),
            _USES.get(point.role or "", "people" if point.activity else "motion"),
            *(f"{value:z.{1 if vessel.length > 5 else 2}f}" for value in point.at_m),
        ]
        for n, point in enumerate(_marked(vessel), start=1)
    ]
    headings = (
        "",
        "place",
        "watched for",
        "from the\nstern, m",
        "to port, m",
        "above the\nbaseline, m",
    )
    return Grid(f"Places on board{whose}", headings, rows)
