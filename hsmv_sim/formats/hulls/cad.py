"""Reading hulls from CAD files: Rhino models, and the surfaces of STEP and IGES files."""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.hulls.hull_source import HullSource, unit_of
from hsmv_sim.formats.hulls.mesh import check_count
from hsmv_sim.formats.hulls.mesh_files import counted_source, load_triangles, need_extra
from hsmv_sim.formats.text import suffix
from hsmv_sim.formats.units import LENGTH_NAMES, METRES
from hsmv_sim.vessel.schema import HullSpec

_DEEPEST_BLOCK = 16  # the deepest nesting of Rhino blocks that is followed
_LAST_LINES = {"step": rb"END-ISO-10303-21", "iges": rb"S *\d+G *\d+D *\d+P *\d+ +T"}
_MESHED_IN = {"step": 1.0, "iges": 1e-3}  # the mesher's output unit in m, for any file's unit
_IGES_UNITS = {"1": "in", "2": "mm", "4": "ft", "6": "m", "10": "cm"}  # by the unit flag
_LONGEST_MESHING = 600  # s
# OpenCASCADE prints to the terminal, and a damaged file can crash it, so it gets its own process.
# Chords stay within 0.1 % of their edge's size, and turn by at most 0.1 rad.
_MESHER = """
import os, sys, cascadio
result = os.fdopen(os.dup(1), "wb")
os.dup2(2, 1)
result.write(cascadio.load(sys.stdin.buffer.read(), sys.argv[1], 1e-3, 0.1, True))
result.close()
"""


def read_surfaces(path: Path, content: bytes, spec: HullSpec) -> HullSource:
    """Mesh a STEP or IGES file with OpenCASCADE, which converts from the file's stated unit."""
    need_extra(path, "cascadio")
    kind = "step" if suffix(path) in (".step", ".stp") else "iges"
    # OpenCASCADE would mesh a truncated file without complaint.
    if not re.search(_LAST_LINES[kind], content[-400:]):
        raise InputError(f"{path} is cut short or is no {kind.upper()} file. Export it again.")
    try:
        command = [sys.executable, "-P", "-c", _MESHER, kind]
        done = subprocess.run(command, input=content, capture_output=True, timeout=_LONGEST_MESHING)
    except subprocess.TimeoutExpired:
        raise InputError(
            f"{path} was not meshed within {_LONGEST_MESHING} s. Export the hull alone, or as STL."
        ) from None
    meshed = done.returncode == 0 and done.stdout.startswith(b"glTF")
    triangles = load_triangles(path, done.stdout, "glb")[0] if meshed else np.empty(0)
    if not triangles.size:
        raise InputError(
            f"{path} is damaged, or holds no surfaces but only curves. Export the hull's surfaces "
            f"or solids again, as {kind.upper()} or STL."
        )
    triangles, layout = triangles * _MESHED_IN[kind], f"{kind.upper()} surfaces"
    if spec.unit is None:
        return counted_source(path, triangles, spec, layout, "m")
    if (stated := _stated_unit(kind, content)) is None:
        raise InputError(
            f'{path} states a unit that unit = "{spec.unit}" cannot replace. Remove that key.'
        )
    return counted_source(path, triangles / METRES[stated], spec, layout, stated)


def _stated_unit(kind: str, content: bytes) -> str | None:
    """The unit of length of a STEP or IGES file, if it has one, and that is in `METRES`."""
    text = content.decode("latin-1").upper()
    if kind == "iges":
        own = "".join(line[:72] for line in text.splitlines() if line[72:73] == "G")
        flag = re.search(r"[,;] *([1246]|10) *, *(\d+H(IN|INCH|MM|FT|M|CM))? *,", own)
        return _IGES_UNITS.get(flag[1]) if flag else None
    units = [re.sub(r"\s", "", own) for own in text.split(";") if "LENGTH_UNIT" in own]
    # An inch or a foot is defined by a metric unit, which the file then lists as well.
    names = {name for own in units for name in re.findall(r"BASED_UNIT\('(\w+)'", own)} or {
        f"{prefix}METRE" for own in units for prefix in re.findall(r"(\w*)[.$],\.METRE", own)
    }
    return LENGTH_NAMES.get(names.pop().lower()) if len(names) == 1 else None


def read_rhino(path: Path, content: bytes, spec: HullSpec) -> HullSource:
    """The visible meshes of a Rhino model, with the render meshes of its surfaces."""
    need_extra(path, "rhino3dm")
    import rhino3dm

    model = rhino3dm.File3dm.FromByteArray(content) if content.startswith(b"3D Geom") else None
    if model is None:
        raise InputError(f"{path} is damaged or is no Rhino model. Save or copy it again.")
    system = model.Settings.ModelUnitSystem.name
    if system.lower() not in LENGTH_NAMES and spec.unit is None:
        raise InputError(
            f"{path} has the unit system {system}. Give unit, as one of {', '.join(METRES)}."
        )
    hidden_layers = {layer.Index for layer in model.Layers if not layer.Visible}
    shown = [own for own in model.Objects if _is_shown(own.Attributes, hidden_layers)]
    found, count = [np.empty((0, 3, 3))], 0
    for own in shown:
        for triangles in _rhino_triangles(path, model, own.Geometry, _DEEPEST_BLOCK):
            found.append(triangles)
            check_count(path, count := count + len(triangles))
    placed = sum(not own.Attributes.IsInstanceDefinitionObject for own in model.Objects)
    if placed > len(shown):
        note(f"{path.name}: {placed - len(shown)} hidden object(s) are passed over.")
    unit = unit_of(path, spec, LENGTH_NAMES.get(system.lower()))
    return counted_source(path, np.vstack(found), spec, "Rhino model", unit)


def _is_shown(attributes: Any, hidden_layers: set[int]) -> bool:
    """Whether an object is seen in Rhino. The parts of a block are seen only where it is placed."""
    hidden = not attributes.Visible or attributes.LayerIndex in hidden_layers
    return not (hidden or attributes.IsInstanceDefinitionObject)


def _rhino_triangles(path: Path, model: Any, shape: Any, depth: int) -> Iterator[Array]:
    """The triangles of one object. Curves, points and notes have none."""
    import rhino3dm as rhino

    meshes: list[Any] = []
    if isinstance(shape, rhino.InstanceReference) and depth:
        matrix = np.array([[getattr(shape.Xform, f"M{i}{j}") for j in range(4)] for i in range(3)])
        for identity in model.InstanceDefinitions.FindId(shape.ParentIdefId).GetObjectIds():
            part = model.Objects.FindId(identity).Geometry
            for triangles in _rhino_triangles(path, model, part, depth - 1):
                yield triangles @ matrix[:, :3].T + matrix[:, 3]
    elif isinstance(shape, rhino.Mesh):
        meshes = [shape]
    elif isinstance(shape, rhino.Brep):
        meshes = [face.GetMesh(rhino.MeshType.Any) for face in shape.Faces]
    elif isinstance(shape, rhino.Extrusion):
        meshes = [shape.GetMesh(rhino.MeshType.Any)]
    elif isinstance(shape, rhino.Surface | rhino.SubD):
        meshes = [None]
    for mesh in meshes:
        if mesh is None:
            raise InputError(
                f"{path} has a visible {type(shape).__name__} without a mesh, as after SaveSmall. "
                "In Rhino, show it shaded and save again; or run Mesh and hide the surfaces; or "
                "export the hull as STEP."
            )
        corners = np.array([(point.X, point.Y, point.Z) for point in mesh.Vertices]).reshape(-1, 3)
        quads = np.array([mesh.Faces[i] for i in range(len(mesh.Faces))], int).reshape(-1, 4)
        faces = np.vstack([quads[:, :3], quads[quads[:, 2] != quads[:, 3]][:, [0, 2, 3]]])
        yield corners[faces]
