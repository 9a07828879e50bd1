"""Reading the triangles of STL, OBJ, PLY, OFF, glTF and 3MF files."""

import importlib.util
import io
import logging
import re
from pathlib import Path
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats import archive
from hsmv_sim.formats.hulls.hull_source import HullSource, unit_of
from hsmv_sim.formats.hulls.mesh import check_count, mesh_source
from hsmv_sim.formats.packages import unpacked_blocks
from hsmv_sim.formats.text import decode, read_bytes, suffix
from hsmv_sim.formats.units import LENGTH_NAMES
from hsmv_sim.vessel.schema import HullSpec

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("colour", "<u2")])
_MOST_UNPACKED = 200_000_000  # bytes in a 3MF file, twice what the most triangles take


def read_stl(path: Path, content: bytes, spec: HullSpec) -> HullSource:
    count = int.from_bytes(content[80:84], "little")
    if 0 <= len(content) - 84 - count * _FACET.itemsize < _FACET.itemsize:
        check_count(path, count)
        with np.errstate(invalid="ignore"):
            triangles = np.frombuffer(content, _FACET, count, 84)["corners"].astype(float)
    elif b"\0" in content[84:400] and b"facet" not in content[:800].replace(b"\0", b"").lower():
        raise InputError(
            f"{path} is cut short or is no STL file: its {len(content):,} bytes cannot hold the "
            f"{count:,} triangles that it announces. Export or copy it again."
        )
    else:
        check_count(path, content.count(b"endfacet"))
        text = decode(content, path)
        if "endsolid" not in text[-1000:].lower():
            raise InputError(f"{path} is cut short or is no STL file. Export or copy it again.")
        triangles = load_triangles(path, text.encode("ascii", errors="replace"), "stl")[0]
    return counted_source(path, triangles, spec, "STL mesh")


def read_obj(path: Path, content: bytes, spec: HullSpec) -> HullSource:
    check_count(path, content.count(b"\nf "))
    text = decode(content, path).replace("\\\n", " ").replace("\t", " ")
    # Keep only vertices and faces: materials would make trimesh look for other files.
    kept, corners = [], 0
    for line in re.findall(r"^ *([vf] [^#\n]*)", re.sub(r"/\S*", "", text), re.MULTILINE):
        corners += line[0] == "v"
        if line[0] == "f" and "-" in line:
            # A negative index counts back from here, and trimesh would count from the file's end.
            words = (int(w) + corners + 1 if re.fullmatch(r"-\d+", w) else w for w in line.split())
            line = " ".join(map(str, words)).replace("-", "?")
        kept.append(line)
    plain = ("\n".join(kept) + "\n").encode("ascii", errors="replace")
    return counted_source(path, load_triangles(path, plain, "obj")[0], spec, "OBJ mesh")


def read_other_mesh(path: Path, content: bytes, spec: HullSpec) -> HullSource:
    """Read a PLY, OFF, glTF or 3MF mesh. Only in 3MF is the stated unit reliable."""
    kind = suffix(path)[1:]
    if kind == "3mf":
        _check_3mf(path, content)
    elif kind in ("gltf", "glb"):
        _check_gltf(path, content)
    triangles, stated = load_triangles(path, content, kind)
    if kind == "3mf" and stated is not None and stated not in LENGTH_NAMES:
        raise InputError(f"{path} is in the unit {stated!r}. Export it in millimetres or metres.")
    unit = LENGTH_NAMES[stated] if kind == "3mf" and stated else None
    return counted_source(path, triangles, spec, f"{kind.upper()} mesh", unit)


def counted_source(
    path: Path, triangles: Array, spec: HullSpec, kind: str, stated_unit: str | None = None
) -> HullSource:
    layout = f"{kind}: {len(triangles):,} triangles"
    return mesh_source(path, triangles, spec, unit_of(path, spec, stated_unit), layout)


def load_triangles(path: Path, content: bytes, kind: str) -> tuple[Array, str | None]:
    """The triangles (n, 3, 3) of all objects at their places, and the unit that the file names."""
    import trimesh

    logging.getLogger("trimesh").addHandler(logging.NullHandler())
    beside = _files_beside(path) if kind == "gltf" else None
    try:
        scene = trimesh.load_scene(
            io.BytesIO(content), kind, beside, process=False, skip_materials=True
        )
        placed = [
            (matrix, scene.geometry[name])
            for matrix, name in (scene.graph[node] for node in scene.graph.nodes_geometry)
            if isinstance(scene.geometry[name], trimesh.Trimesh)
        ]
        check_count(path, sum(len(mesh.faces) for _, mesh in placed))
        with np.errstate(invalid="ignore"):
            triangles = [
                (np.asarray(mesh.vertices, float) @ matrix[:3, :3].T + matrix[:3, 3])[mesh.faces]
                for matrix, mesh in placed
                if len(mesh.faces)
            ]
    except InputError:
        raise
    except Exception:  # trimesh passes on whatever its parsing raises
        raise InputError(
            f"{path} is not a valid {kind.upper()} file: a corner or a face in it is damaged or "
            "missing. Export it again, with decimal points."
        ) from None
    unit = next((mesh.units for _, mesh in placed if mesh.units), None)
    return np.vstack([np.empty((0, 3, 3)), *triangles]), unit


def need_extra(path: Path, *modules: str) -> None:
    """Refuse a file whose reader belongs to the extra `cad`, where that is not installed."""
    if missing := [name for name in modules if importlib.util.find_spec(name) is None]:
        raise InputError(
            f"{path}: {suffix(path)} files need {' and '.join(missing)}, of hsmv_sim's extra "
            f"[cad]. Export the hull as STL, or install that: pip install {' '.join(missing)}"
        )


def _check_3mf(path: Path, content: bytes) -> None:
    """Refuse a 3MF file that unpacks to too much, or whose components repeat too often."""
    need_extra(path, "lxml", "networkx")
    blocks = unpacked_blocks(content, path, _MOST_UNPACKED)
    model = b"".join(block for name, block in blocks if name.lower().endswith(".model"))
    check_count(path, model.count(b"<triangle "))
    sizes: dict[bytes, int] = {}
    for own in model.split(b"<object ")[1:]:  # each is defined before it is used
        parts = re.findall(rb"""objectid=["'](\d+)""", own.partition(b"</object>")[0])
        size = own.count(b"<triangle ") + sum(sizes.get(part, 1) for part in parts)
        check_count(path, size)
        if name := re.search(rb"""\bid=["'](\d+)""", own):
            sizes[name[1]] = max(size, 1)


def _check_gltf(path: Path, content: bytes) -> None:
    """Refuse a compressed glTF mesh, and one that announces too many corners."""
    if content.startswith(b"glTF"):
        content = content[20 : 20 + int.from_bytes(content[12:16], "little")]
    if re.search(rb"_draco_mesh_compression|_meshopt_compression", content):
        raise InputError(f"{path}: compressed glTF is not read. Export it without compression.")
    counts = re.findall(rb'"count"\s*:\s*(\d{1,18})', content)
    check_count(path, max(map(int, counts), default=0) // 3)


def _files_beside(path: Path) -> Any:
    """Where a .gltf finds its vertices, which it keeps in a file beside it or within itself."""
    from trimesh import resolvers

    if (outer := archive.holder(path)) is None:
        return resolvers.FilePathResolver(str(path))
    names = re.findall(rb'"uri"\s*:\s*"([^":]+\.bin)"', read_bytes(path, _MOST_UNPACKED))
    files = {name.decode(): path.parent / name.decode() for name in names[:10]}
    found = {name: own for name, own in files.items() if own in archive.members(outer)}
    return resolvers.ZipResolver(
        {name: io.BytesIO(read_bytes(own, _MOST_UNPACKED)) for name, own in found.items()}
    )
