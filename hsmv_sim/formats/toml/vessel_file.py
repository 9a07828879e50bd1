"""Building a vessel from its keys: reading its data files, floating it and fitting its parts."""

from dataclasses import replace
from pathlib import Path
from uuid import uuid4

from hsmv_sim.cache import digest, memory_cache
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.tables.resistance_curve import read_curve
from hsmv_sim.formats.text import read_bytes, suffix
from hsmv_sim.parts.base.registry import modules
from hsmv_sim.vessel.loading import launch
from hsmv_sim.vessel.mounting import check_appendages
from hsmv_sim.vessel.schema import HullSpec, VesselSpec
from hsmv_sim.vessel.shaping import shape_hulls
from hsmv_sim.vessel.vessel import Vessel
from hsmv_sim.vessel.without_hull import without_hull


def resolve_vessel(spec: VesselSpec, folder: Path, label: str) -> Vessel:
    """Resolve a spec whose hull files lie relative to `folder`. Errors start with `label`."""
    spec = spec.model_copy(update={"name": spec.name or Path(label).stem, "hull": _named(spec)})
    try:
        if not spec.hull:
            return _fitted(without_hull(spec))
        spec = _with_curve(spec, Path(folder))
        files = [_place(hull.file, Path(folder)) for hull in spec.hull if hull.file is not None]
        key = repr(spec), digest(map(_content, files))
        return memory_cache("vessel", key, lambda: _built(spec, Path(folder)))
    except InputError as error:
        raise InputError(f"{label}: {error}") from None


def data_files(spec: VesselSpec, folder: Path) -> list[Path]:
    """Return the hull files and the resistance table that a vessel's keys name."""
    tables = (*spec.hull, spec.resistance.table)
    return [_place(table.file, folder) for table in tables if table and table.file is not None]


def _built(spec: VesselSpec, folder: Path) -> Vessel:
    vessel = _launched(spec, folder)
    check_appendages(spec, vessel.lines)  # those that are listed, and not those of a hull file
    return _fitted(vessel)


def _fitted(vessel: Vessel) -> Vessel:
    """Return the vessel with the keys of each part checked, and its estimates filled in."""
    for module in modules("fitting"):
        vessel = replace(vessel, spec=module.fit(vessel))
    return vessel


def _place(name: str, folder: Path) -> Path:
    return folder / Path(name.replace("\\", "/")).expanduser()


def _named(spec: VesselSpec) -> tuple[HullSpec, ...]:
    names = [hull.name or hull.form or Path(str(hull.file)).stem for hull in spec.hull]
    return tuple(
        hull.model_copy(update={"name": f"{name} {i + 1}" if names.count(name) > 1 else name})
        for i, (hull, name) in enumerate(zip(spec.hull, names, strict=True))
    )


def _with_curve(spec: VesselSpec, folder: Path) -> VesselSpec:
    """Copy the user's resistance table into the spec, so that a stored run needs no other file."""
    table = spec.resistance.table
    if table is None or table.file is None:
        return spec
    try:
        speeds, forces = read_curve(
            _place(table.file, folder), ColumnMap(table.map or {}), scaled=table.scale is not None
        )
    except InputError as error:
        raise InputError(f"[resistance.table] file: {error}") from None
    table = table.model_copy(
        update={"file": None, "map": None, "speed_m_s": speeds, "resistance_n": forces}
    )
    resistance = spec.resistance.model_copy(update={"table": table})
    return spec.model_copy(update={"resistance": resistance})


def _launched(spec: VesselSpec, folder: Path) -> Vessel:
    if not any(hull.file for hull in spec.hull):
        return launch(spec, shape_hulls(spec, [None] * len(spec.hull)))
    from hsmv_sim.formats.hulls.hull_assembly import place_hulls

    paths = [None if hull.file is None else _place(hull.file, folder) for hull in spec.hull]
    try:
        placed = place_hulls(spec, paths)
    except InputError as error:
        raise InputError(f"[[hull]] file: {error}") from None
    spec = placed.completed(spec)
    vessel = launch(spec, shape_hulls(spec, [surface for _, surface in placed.hulls]))
    return replace(vessel, drawing=placed.drawing)


def _content(path: Path) -> bytes:
    from hsmv_sim.formats.hulls.hull_file import MAX_MESH_BYTES

    try:
        content = read_bytes(path, MAX_MESH_BYTES)
    except InputError as error:
        raise InputError(f"[[hull]] file: {error}") from None
    # The corners of a .gltf may lie in another file, so it is read anew each time.
    return uuid4().bytes if suffix(path) == ".gltf" else content
