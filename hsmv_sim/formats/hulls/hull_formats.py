"""Telling a hull file's format by its suffix or its first bytes, and naming those not read."""

import re
from pathlib import Path
from typing import NamedTuple

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats import text

MESH_SUFFIXES = (
    *(".stl", ".obj", ".gdf", ".mar", ".pnl", ".3dm", ".ply", ".off", ".glb", ".gltf", ".3mf"),
    *(".step", ".stp", ".iges", ".igs"),
)
_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?"
_REMARK = r"([ \t,]+[^-+.\d\s,].*)?[ \t,]*\n\s*"
# The meshes that are known under any name, such as .dat or .txt, by how they start.
_MESH_STARTS = {
    ".stl": r"(?i)\s*solid.*\n\s*facet\b",
    ".obj": rf"(?s:.*)^v([ \t]+{_NUMBER}){{3}}.*\nv[ \t]",
    ".gdf": rf".*\n\s*{_NUMBER}[ \t,]+(9\.[78]|32\.[12])\d*{_REMARK}[01][ \t,]+[01]{_REMARK}\d",
    ".mar": rf"\s*2[ \t]+[01]\s*\n\s*1([ \t]+{_NUMBER}){{3}}\s*\n\s*2[ \t]",
    ".pnl": r"(?i)(?s:.*)number of panels, nodes, x-symmetry",
}

_FROM_CAD = "Export the hull from that program as STEP or STL"
_FROM_SCENE = "Export the hull as STL or OBJ, from the program that made it or from Blender"
_FROM_MESH = "Convert it to STL, as with `meshio convert`"
_FROM_PANELS = "Export its panels as a low-order WAMIT GDF file or as STL"
_FROM_FREESHIP = "Export the hull from FREE!ship or DELFTship as STL, IGES or offsets"


class Unread(NamedTuple):
    name: str
    cure: str
    suffixes: str
    start: str = "(?!)"  # a pattern of its first bytes


UNREAD = (
    Unread("COLLADA", _FROM_SCENE, ".dae .zae", r"\s*<(?s:.*)COLLADA\b"),
    Unread("FBX", _FROM_SCENE, ".fbx", r"Kaydara FBX|; FBX \d"),
    Unread("VRML or X3D", _FROM_SCENE, ".wrl .vrml .x3d", r"#VRML V|\s*(?=<)(?s:.*)<X3D\b"),
    Unread("AMF", _FROM_SCENE, ".amf", r"\s*(?=<)(?s:.*)<amf\b"),
    Unread("Universal Scene Description", _FROM_SCENE, ".usd .usda .usdc .usdz", "#usda|PXR-USDC"),
    Unread("3ds Max's format", _FROM_SCENE, ".3ds .max"),
    Unread("Blender's format", "Export the hull from it as STL or OBJ", ".blend", "BLENDER[-_1]"),
    Unread("SketchUp's format", "Export the hull from it as STL", ".skp", ".{0,6}SketchUp Model"),
    Unread(
        "DXF",
        "Export the hull's surfaces as STL or IGES, or its stations as a list of points x, y, z",
        ".dxf",
        r"AutoCAD Binary DXF|(\s*999\n.*\n)*\s*0\nSECTION\n",
    ),
    Unread("AutoCAD's DWG", "Export the hull's surfaces as STL or IGES", ".dwg", r"AC10[0-3]\d"),
    Unread("Maxsurf's format", "Export the hull from Maxsurf as IGES or STL", ".msd .hmd .skd"),
    Unread(
        "FREE!ship's format",
        _FROM_FREESHIP,
        ".fbm .ftm .fef",
        r"\t?FREE!ship([\x01-\x08\x0b-\x1f]|\n\d\.\d+\+?$)",
    ),
    Unread("Archimedes' format", _FROM_FREESHIP, ".hll", r"(?s:.*)^(<HULL_NAME>|APPENDAGE_NAME$)"),
    Unread("Michlet's input", _FROM_FREESHIP, ".mlt"),
    Unread("SolidWorks' format", _FROM_CAD, ".sldprt .sldasm"),
    Unread(
        "Parasolid", _FROM_CAD, ".x_t .x_b .xmt_txt .xmt_bin", r"\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    ),
    Unread("ACIS", _FROM_CAD, ".sat .sab", "ACIS BinaryFile"),
    Unread("Inventor's or Fusion's format", _FROM_CAD, ".ipt .iam .f3d .f3z"),
    Unread("CATIA's format", _FROM_CAD, ".catpart .catproduct .cgr .3dxml", "V5_CFV2"),
    Unread("JT", _FROM_CAD, ".jt"),
    Unread(
        "FreeCAD's format", _FROM_CAD, ".fcstd .brep .brp", r"(DBRep_Draw.*)?\s*CASCADE Topology"
    ),
    Unread("MultiSurf's format", "Export the hull from it as IGES or STL", ".ms2"),
    Unread("Gmsh's format", _FROM_MESH, ".msh", r"\$MeshFormat"),
    Unread("VTK", _FROM_MESH, ".vtk .vtp .vtu", r"# vtk DataFile|\s*(?=<)(?s:.*)<VTKFile\b"),
    Unread("Nastran's bulk data", _FROM_MESH, ".bdf .nas", r"(?s:.*)^GRID[ ,*]+\d+[ ,].*\nGRID"),
    Unread("A Tecplot mesh", _FROM_MESH, ".tec", r"(?i)(?s:.*)^\s*ZONE\b.*FE(POINT|QUAD|TRI)"),
    Unread("HydroStar's mesh", _FROM_PANELS, ".hst", r"(?s:.*)^\s*(NBBODY +\d|NUMPANEL +\d)"),
    Unread("Sesam's panel model", _FROM_PANELS, ".fem", r"IDENT +\d\.\d+E"),
    Unread("AQWA's model", _FROM_PANELS, ".aqdb", r"(?s:.*)^JOB +\w+ +(LINE|DRIF|LIBR|NAUT|FER)"),
    Unread("Diodore's mesh", _FROM_PANELS, "", r"(?s:.*)^\$ ?NODE\s*\n\s*\d+ "),
)


def unread_format(path: Path) -> Unread | None:
    """The format of hulls that a file is in, if it is one that is not read."""
    suffix = text.suffix(path)
    if suffix in MESH_SUFFIXES:
        return None
    if named := next((own for own in UNREAD if suffix in own.suffixes.split()), None):
        return named
    start = text.first_text(path)
    return next((own for own in UNREAD if re.match(own.start, start, re.MULTILINE)), None)


def refuse_unread(path: Path) -> None:
    if found := unread_format(path):
        raise InputError(f"{path}: {found.name} is not read. {found.cure}.")


def mesh_format(path: Path) -> str | None:
    """The usual suffix of a mesh's or a CAD model's format; None for any other file."""
    if (suffix := text.suffix(path)) in MESH_SUFFIXES:
        return suffix
    start = text.first_text(path)
    return next((own for own, how in _MESH_STARTS.items() if re.match(how, start, re.M)), None)
