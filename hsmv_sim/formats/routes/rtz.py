"""The route plans that ECDIS exchange, RTZ 1.0 to 1.2, with the stays and speeds of a schedule."""

import re
from pathlib import Path
from xml.etree.ElementTree import Element

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.routes.found import FoundRoute, planned
from hsmv_sim.formats.routes.tracks import iso_seconds
from hsmv_sim.sea.route import Waypoint

_N = r"(\d+(?:\.\d+)?)"
_STAYS = (  # each gives days, hours, minutes and seconds
    rf"P(?:0+Y)?(?:0+M)?(?:{_N}D)?(?:T(?:{_N}H)?(?:{_N}M)?(?:{_N}S)?)?",
    rf"(?:(\d+)\.)?(\d+):(\d\d)(?::{_N})?(?:Z|[+-]\d\d:\d\d)?",
    r"(\d\d)\.(\d\d)\.(\d\d)()",
)


def read_rtz(path: Path, root: Element) -> FoundRoute:
    """The route of a file, where a waypoint's leg and speed are those of the leg before it.

    A scheduled speed becomes the speed limit of its leg, unless `speedMax` is lower.
    """
    default = root.find(".//{*}defaultWaypoint/{*}leg")
    items, points, notes = root.findall("{*}waypoints/{*}waypoint"), [], []
    schedules = [own for own in map(_elements, root.findall(".//{*}schedule")) if own]
    schedule = schedules[0] if schedules else {}
    if len(schedules) > 1:
        notes.append(f"The first of the file's {len(schedules)} schedules is read.")
    speeds = 0
    for n, (item, following) in enumerate(zip(items, [*items[1:], None], strict=False)):
        keys, speed = {}, 0.0
        if following is not None:
            legs = (leg for leg in (default, following.find("{*}leg")) if leg is not None)
            keys = {key: value for leg in legs for key, value in leg.attrib.items()}
            speed = float(schedule.get(following.get("id", ""), {}).get("speed") or 0)
        speeds += bool(speed)
        if (place := item.find("{*}position")) is None:
            raise InputError(f"{path}: waypoint {n + 1} has no position. Export the route again.")
        calls = n > 0 and following is not None
        points.append(
            Waypoint(
                float(place.attrib["lat"]),
                float(place.attrib["lon"]),
                item.get("name", ""),
                rhumb=keys.get("geometryType", "").lower() != "orthodrome",
                speed_limit_kn=min(
                    filter(None, [speed, float(keys.get("speedMax") or 0)]), default=None
                ),
                stop_min=_stay_min(path, schedule.get(item.get("id", ""), {})) if calls else 0.0,
            )
        )
    if speeds:
        notes.append(
            f"The schedule gives a speed for {speeds} of {len(points) - 1} legs, which is taken as "
            "the speed limit there. [[leg]] speed_limit_kn overrides it."
        )
    if minutes := sum(point.stop_min for point in points):
        notes.append(f"The schedule's stays, {minutes:g} min in all, are taken as stops in port.")
    info = root.find("{*}routeInfo")
    return planned(path, "" if info is None else info.get("routeName", ""), points, *notes)


def _elements(schedule: Element) -> dict[str, dict[str, str]]:
    """A schedule's values by waypoint. Those that the navigator typed override the calculated."""
    found: dict[str, dict[str, str]] = {}
    for part in ("calculated", "manual"):
        for element in schedule.findall(f"{{*}}{part}/*"):  # some spell it "sheduleElement"
            if waypoint := element.get("waypointId"):
                own = {key: value for key, value in element.attrib.items() if value}
                found[waypoint] = found.get(waypoint, {}) | own
    return found


def _stay_min(path: Path, values: dict[str, str]) -> float:
    """The stay at a waypoint, as stated or else from its arrival to its departure."""
    if "stay" not in values:
        arrival, departure = iso_seconds([values.get("eta"), values.get("etd")])
        return float(departure - arrival) / 60 if departure > arrival else 0.0
    for form in _STAYS:
        if found := re.fullmatch(form, values["stay"].strip()):
            days, hours, minutes, seconds = (float(part or 0) for part in found.groups())
            return 1440 * days + 60 * hours + minutes + seconds / 60
    raise InputError(
        f"{path}: the stay at the waypoint with id {values['waypointId']} is "
        f"{values['stay'][:30]!r}, which is no length of time. Write it as PT2H30M."
    )
