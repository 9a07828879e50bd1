"""The panel meshes of WAMIT (low-order GDF), Nemoh and HAMS, with z = 0 in the waterplane."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.hulls.hull_source import HullSource, unit_of
from hsmv_sim.formats.hulls.mesh import MAX_TRIANGLES, check_count, mesh_source
from hsmv_sim.formats.text import Numbers, decode
from hsmv_sim.vessel.schema import HullSpec

_MAX_PANELS = MAX_TRIANGLES // 2


def read_gdf(path: Path, content: bytes, spec: HullSpec) -> HullSource:
    file = Numbers(path, decode(content, path))
    file.line = 1  # the title
    _, gravity = file.take(2, "ULEN and GRAV")  # ULEN scales WAMIT's results, not the panels
    mirrors = file.take(2, "ISX and ISY")
    first, *others = file.words("the number of panels")
    count = file.count(file.number(first, "a count"), "the number of panels", _MAX_PANELS)
    # A higher-order file has IGDEF here. With 0, its patches are flat and listed as panels are.
    if others and re.fullmatch(r"[-+]?0*[1-9]\d*", others[0]) and not _has_corners(file, count):
        raise InputError(
            f"{path}: higher-order GDF (IGDEF = {others[0]}) is not read. Export the low-order "
            "panels, which WAMIT writes to a file that ends in _low.gdf if ILOWGDF is set."
        )
    corners = file.take(12 * count, f"a corner of the {count} panels of a low-order GDF file")
    unit = unit_of(path, spec, "ft" if abs(gravity - 32.17) < 0.2 else None)
    return _source(path, np.reshape(corners, (-1, 4, 3)), mirrors, spec, unit, "WAMIT GDF")


def read_nemoh(path: Path, content: bytes, spec: HullSpec) -> HullSource:
    """Read numbered nodes and then panels. A line that starts with 0 ends each list."""
    file = Numbers(path, decode(content, path))
    _, mirror = file.take(2, "the 2 and the symmetry that start a Nemoh mesh")
    nodes, panels = {}, list[list[list[float]]]()
    while (node := file.take(4, "a node's number, x, y and z, or the zeros after the last"))[0]:
        nodes[node[0]] = node[1:]
        check_count(path, len(nodes))
    while (corners := file.take(4, "a panel's four nodes, or the zeros after the last"))[0]:
        panels.append(_panel(file, nodes, corners))
        check_count(path, 2 * len(panels))
    return _source(path, np.array(panels), (0, mirror), spec, unit_of(path, spec), "Nemoh mesh")


def read_hams(path: Path, content: bytes, spec: HullSpec) -> HullSource:
    file = Numbers(path, re.sub(r"(?m)^[ \t]*(--|#).*", "", decode(content, path)))
    size, count, *mirrors = file.take(4, "the numbers of panels and nodes, and the symmetries")
    size = file.count(size, "the number of panels", _MAX_PANELS)
    count = file.count(count, "the number of nodes", 4 * _MAX_PANELS)
    listed = (file.take(4, "a node's number, x, y and z") for _ in range(count))
    nodes, panels = {node[0]: node[1:] for node in listed}, []
    for _ in range(size):
        own = [file.number(word, "a panel's node") for word in file.words("the last panel")[1:6]]
        if len(own) < 4 or own[0] not in (3, 4) or len(own) <= own[0]:
            raise file.error("a panel needs its number, then 3 or 4, then its nodes. Correct it.")
        panels.append(_panel(file, nodes, [*own[1:4], own[int(own[0])]]))
    return _source(path, np.array(panels), mirrors, spec, unit_of(path, spec), "HAMS mesh")


def _has_corners(file: Numbers, count: int) -> bool:
    """Whether the rest of a file is just the corners of so many panels."""
    words = " ".join(file.lines[file.line :]).replace(",", " ").split()
    return len(words) == 12 * count and not any(word[0].isalpha() for word in words)


def _panel(file: Numbers, nodes: dict[float, list[float]], own: list[float]) -> list[list[float]]:
    if unknown := [number for number in own if number not in nodes]:
        raise file.error(f"a panel names node {unknown[0]:g}, which is not listed. Correct it.")
    return [nodes[number] for number in own]


def _source(
    path: Path, panels: Array, mirrors: Sequence[float], spec: HullSpec, unit: str, name: str
) -> HullSource:
    """The hull of `panels`, shape (n, 4, 3), mirrored in x = 0 and y = 0 where `mirrors` has 1."""
    triangles = panels.reshape(-1, 4, 3)[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3)
    for axis, mirror in enumerate(mirrors):
        if mirror == 1:
            triangles = np.vstack([triangles, triangles * np.where(np.arange(3) == axis, -1, 1)])
    upright = spec.model_copy(update={"up_axis": spec.up_axis or "z"})
    source = mesh_source(path, triangles, upright, unit, f"{name}: {len(panels)} panels")
    bottom, top = source.body.bounds[:, 2]
    afloat = bottom < -0.01 * (top - bottom) and top + 0.01 * (top - bottom) > 0
    return replace(source, waterline=0.0 if afloat else None, wetted_only=True)
