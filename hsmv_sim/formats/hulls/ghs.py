"""The geometry file of GHS (.gf): in feet, x aft, y to starboard, z up."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.formats.hulls.hull_source import HullSource, bow_sign, unit_of
from hsmv_sim.formats.text import Numbers
from hsmv_sim.formats.units import METRES
from hsmv_sim.vessel.geometry.loft import MAX_STATIONS, Loft
from hsmv_sim.vessel.geometry.outlines import Assembly, Body
from hsmv_sim.vessel.schema import HullSpec

Shape = list[tuple[float, np.ndarray]]
_DISPLACER = 1  # the class of a part that gives buoyancy; others are tanks and sails


@dataclass(frozen=True)
class _Component:
    shape: str
    side: float = 0  # 1 as given, -1 mirrored to port, 0 both
    effect: float = 1  # GHS's effectiveness; a negative one deducts the component
    shift: tuple[float, ...] = (0.0, 0.0, 0.0)


def is_ghs(text: str) -> bool:
    """Whether a text holds a GHS shape record: a lone asterisk, then a name and a count."""
    return bool(re.search(r"^\*[ \t]*\n.+\n\s*\d+\s*$", text[:20_000], re.MULTILINE))


def read_ghs(path: Path, text: str, spec: HullSpec) -> HullSource:
    unit, sign = _unit(path, text, spec), bow_sign(path, spec)
    shapes, components = _records(Numbers(path, text))
    added: list[Body] = []
    removed: list[Body] = []
    for component in components:
        if component.shape not in shapes:
            raise InputError(f"{path}: the shape {component.shape!r} is missing. Export it again.")
        stations = _placed(shapes[component.shape], component, alone=len(components) == 1)
        scale = METRES[unit]
        loft = Loft([(-sign * scale * x, own * [-sign * scale, scale]) for x, own in stations])
        (added if component.effect > 0 else removed).append(loft)
    if not added:
        raise InputError(f"{path} has no part that displaces water. Export the hull with it.")
    count = sum(len(shapes[component.shape]) for component in components)
    layout = f"GHS geometry: {count} stations in {len(components)} component(s)"
    return HullSource(Assembly(tuple(added), tuple(removed)), layout, unit, decked=True)


def _unit(path: Path, text: str, spec: HullSpec) -> str:
    """The unit of the numbers. To GHS, "P:M" only asks that results be shown in metres.

    FREE!ship converts a metric design to feet, but FREE!ship Plus does not, and both sign alike.
    """
    head = text[: text.find("\n*")]
    metric = re.search(r"(?m)^P:M", head)
    if not (metric and re.search(r"(?im)^\\.*free.?ship", head)):
        return spec.unit if metric and spec.unit == "m" else unit_of(path, spec, "ft")
    if spec.unit:
        return spec.unit
    sizes = np.array(re.findall(r"(?m)^[LW]: *(\d+\.?\d*)\s*$", head), float)
    # A designer's length and beam are whole centimetres, which the file has to three decimals.
    round_in = [
        unit
        for unit in ("m", "ft")
        if sizes.any()
        and np.allclose(np.round(sizes * METRES[unit], 2) / METRES[unit], sizes, 0, 6e-4)
    ]
    unit, other = ("ft", "m") if round_in == ["ft"] else ("m", "ft")
    (note if round_in else warn)(
        f"{path.name} is read in {unit}: FREE!ship writes a metric design in metres or in feet, "
        f'as its version has it. If the length is wrong, give unit = "{other}".'
    )
    return unit


def _records(file: Numbers) -> tuple[dict[str, Shape], list[_Component]]:
    """The shapes, and the components of all parts that displace water."""
    shapes: dict[str, Shape] = {}
    components: dict[str, _Component] = {}
    displacing: list[_Component] = []
    has_parts = False

    def name() -> str:
        return " ".join(file.words("a name")).upper()

    while file.line < len(file.lines):
        file.line += 1
        mark = file.lines[file.line - 1].strip()
        if mark == "*":
            key = name()
            shapes[key] = _shape(file)
        elif mark == "**":
            key = name()
            side, effect = file.take(1, "a component's side") + file.take(1, "its effectiveness")
            shift = file.take(3, "a component's origin")
            components[key] = _Component(name(), side, effect, tuple(shift))
        elif mark == "***":
            has_parts = True
            name(), name()  # skip the names of the part and of its fluid
            kind = file.take(1, "a part's class")[0]
            file.take(1, "a specific gravity"), file.take(3, "a reference point")
            count = file.count(file.take(1, "a count")[0], "the number of components", 1000)
            for key in [name() for _ in range(count)]:
                if key not in components:
                    raise file.error(f"the component {key!r} is missing. Export the file again.")
                if kind == _DISPLACER:
                    displacing.append(components[key])
    if not has_parts:
        if len(shapes) != 1:
            raise file.error("the file ends before it says which shape is the hull. Copy it again.")
        displacing = [_Component(next(iter(shapes)))]
    return shapes, displacing


def _shape(file: Numbers) -> Shape:
    count = file.count(file.take(1, "a count")[0], "the number of stations", MAX_STATIONS)
    stations = []
    for i in range(1, count + 1):
        x, size = file.take(2, f"the x and the number of points of station {i} of {count}")
        points = file.count(size, f"the number of points of station {i}", 10_000)
        stations.append(
            (x, np.array([file.take(2, f"a point of station {i}") for _ in range(points)]))
        )
    return stations


def _placed(shape: Shape, component: _Component, *, alone: bool) -> Shape:
    """The stations of a component, each going round the whole section."""
    y = np.concatenate([points[:, 0] for _, points in shape])
    half = y.min() >= -0.01 * y.max() and (component.side == 0 or alone)
    along, across, up = component.shift
    stations = []
    for x, points in shape:
        if half:
            side = np.vstack([[0.0, points[0, 1]], points, [0.0, points[-1, 1]]])
            points = np.vstack([side, side[::-1] * [-1.0, 1.0]])
        flip = -1.0 if component.side < 0 else 1.0
        stations.append((x + along, points * [flip, 1.0] + [across, up]))
    return stations
