"""Any hull file: find its format, read it, and tell its hulls, wetdecks and fittings apart."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.formats import archive, text
from hsmv_sim.formats.hulls import cad, ghs, mesh_files, panels, pdstrip
from hsmv_sim.formats.hulls.evidence import MAX_TABLE_BYTES, looks_like_hull
from hsmv_sim.formats.hulls.hull_formats import mesh_format, refuse_unread
from hsmv_sim.formats.hulls.hull_source import AssumedUnit, HullSource
from hsmv_sim.formats.hulls.offsets import read_offsets
from hsmv_sim.formats.hulls.offsets_grid import read_grid
from hsmv_sim.formats.hulls.offsets_lines import read_named_lines
from hsmv_sim.formats.quantities.choice import ColumnMap
from hsmv_sim.formats.tables.table import is_workbook, parse_sheets
from hsmv_sim.formats.unread import check_format
from hsmv_sim.vessel.geometry.anatomy import Anatomy, dissect
from hsmv_sim.vessel.geometry.directions import seems_stern_first, seems_upside_down
from hsmv_sim.vessel.geometry.placing import Placed
from hsmv_sim.vessel.geometry.regions import FAR
from hsmv_sim.vessel.geometry.survey import Survey
from hsmv_sim.vessel.schema import HullSpec, VesselSpec
from hsmv_sim.vessel.surface import Surface

MAX_MESH_BYTES = 400_000_000
_MOST_BUOYANCY = 0.12  # if fittings give more of the displacement, the user must confirm it

MESH_READERS = {
    ".stl": mesh_files.read_stl,
    ".obj": mesh_files.read_obj,
    ".gdf": panels.read_gdf,
    ".mar": panels.read_nemoh,
    ".pnl": panels.read_hams,
    ".3dm": cad.read_rhino,
    **dict.fromkeys((".ply", ".off", ".glb", ".gltf", ".3mf"), mesh_files.read_other_mesh),
    **dict.fromkeys((".step", ".stp", ".iges", ".igs"), cad.read_surfaces),
}
_MAP = ColumnMap({"x": "1 in m", "y": "2 in m"}).line("z", "3 in m")
_LAYOUTS = (
    "Hulls are read from: a table with columns x_m, y_m, z_m; a table of half-breadths with the x "
    "of the stations down its first column and the z of the waterlines across its first row; a "
    "boatbuilder's table of heights and widths; the offsets of FREE!ship; PDSTRIP, GHS "
    f"and Nemoh files; and files that end in {', '.join(MESH_READERS)}."
)


@dataclass(frozen=True, eq=False)
class HullFile:
    """The body in a hull file, read with the unit, axes, baseline and depth of `spec`."""

    path: Path
    spec: HullSpec
    source: HullSource
    survey: Survey
    baseline: float  # z of the baseline in the file's axes, m

    def dissect(self, draught: float | None) -> Anatomy:
        """Split the body into hulls, wetdecks and fittings, as it floats at `draught`.

        Without a draught, the file's own waterline is used, or else a likely one.
        """
        waterline = self.source.waterline if draught is None else self.baseline + draught
        if draught is None and waterline is not None:
            self._state_draught(waterline)
        with _naming(self.path):
            likely = self.survey.likely_waterline
            return dissect(self.survey, likely if waterline is None else waterline, self.spec)

    def _state_draught(self, waterline: float) -> None:
        """Say what draught the file implies, and warn if its origin may be off the waterplane."""
        draught, top = waterline - self.baseline, self.source.body.bounds[1, 2] - self.baseline
        assumed = (
            f"{self.path.name}: a draught of {draught:.4g} m is assumed, since the waterline of "
            f"such a file is at z = {waterline:.4g} m."
        )
        if self.source.wetted_only and top - draught > 0.01 * top and not self.source.decked:
            warn(
                f"{assumed} But its panels reach {top - draught:.3g} m higher. If they are the "
                f"wetted hull alone, give draught_m = {top:.4g} under [mass] (or --draught-m)."
            )
        else:
            note(assumed)

    def doubts(self, anatomy: Anatomy) -> list[str]:
        """Messages on a doubtful orientation or fittings, each naming the key that settles it."""
        main = max(anatomy.hulls, key=lambda hull: hull.fore - hull.aft)
        up, doubts = self.spec.up_axis or "z", []
        bow = "y" if up[-1] == "x" else "x"
        if self.spec.up_axis is None and seems_upside_down(main):
            doubts.append(
                f"{self.path.name}: the hull is wider at the bottom than at the top, so it seems "
                'to be upside down. If it is, give up_axis = "-z"; if not, up_axis = "z".'
            )
        if self.spec.bow_axis is None and seems_stern_first(main):
            doubts.append(
                f"{self.path.name}: the hull is pointed aft and blunt forward, so it seems to be "
                f'stern first. If it is, give bow_axis = "-{bow}"; if not, bow_axis = "{bow}".'
            )
        volume = sum(fitting.volume for fitting in anatomy.fittings)
        share = volume and volume / self.survey.volume_below(main.waterline)
        if self.spec.fittings is None and share > _MOST_BUOYANCY:
            doubts.append(
                f"{self.path.name}: what seem to be fittings give {share:.0%} of the buoyancy, and "
                f"over {_MOST_BUOYANCY:.0%} they may well be hull; `hsmv plot` of the file shows "
                'them. If they are hull, give fittings = "hull"; if not, fittings = "aside".'
            )
        return doubts

    def place(self, anatomy: Anatomy, placed: Placed, vessel: VesselSpec) -> None:
        """Add the body's parts to those of `vessel`."""
        first, source = len(placed.hulls), self.source
        if abs(anatomy.centre) > 1e-3 * self.survey.size:
            note(
                f"{self.path.name}: the hull's centre plane is taken at y = {anatomy.centre:.4g} "
                "m in the file."
            )
        with _naming(self.path):
            placed.add(anatomy, self.baseline, self.spec, vessel)
            waterline = None if source.waterline is None else source.waterline - self.baseline
            for i, (entry, surface) in enumerate(placed.hulls[first:], first):
                assert surface is not None
                surface = replace(surface, waterline=waterline, decked=source.decked)
                surface = replace(surface, unit_assumed=isinstance(source.unit, AssumedUnit))
                placed.hulls[i] = entry, _to_depth(surface, self.spec)
        self._check_baseline(anatomy, vessel.mass.draught_m)

    def _check_baseline(self, anatomy: Anatomy, draught: float | None) -> None:
        """Report the assumed baseline, and warn or refuse if something hangs below the keel."""
        if self.spec.baseline_z_m is not None:
            return
        keels = [hull.region((hull.aft + hull.fore) / 2).bounds[1] for hull in anatomy.hulls]
        keel, depth = float(np.nanmin(keels)), self.survey.deck - self.baseline
        put = (
            f"{self.path.name}: the baseline is put at the lowest point, z = {self.baseline:.4g} m "
            "in the file."
        )
        raised = (
            f"{put} Amidships the keel is {keel - self.baseline:.3g} m higher. If draught and "
            f"heights count from there, give baseline_z_m = {round(keel, 3) + 0.0:g}"
        )
        if draught is not None and keel - self.baseline > max(0.5 * draught, 0.05 * depth):
            raise InputError(f"{raised}; if not, baseline_z_m = {self.baseline + 0.0:.6g}.")
        moved = abs(self.baseline) > 1e-3 * depth
        hanging = min(hull.bounds[0, 2] for hull in anatomy.hulls) - self.baseline > 0.05 * depth
        if (moved or hanging) and keel - self.baseline > 0.05 * depth:
            warn(f"{raised}.")
        elif moved:
            note(put)


def read_hull(path: Path, spec: HullSpec) -> HullFile:
    path = archive.content(path, looks_like_hull)
    with _naming(path):
        source = _read_source(path, spec)
        bottom, top = source.body.bounds[:, 2].tolist()
        baseline = bottom if spec.baseline_z_m is None else spec.baseline_z_m
        if not 2 * bottom - top - 1 <= baseline < top:
            raise InputError(
                f"baseline_z_m = {baseline:g} is far from the hull, which reaches from z = "
                f"{bottom:.4g} to {top:.4g} m. Give it in metres, from the file's origin."
            )
        survey = Survey(source.body, FAR if spec.depth_m is None else baseline + spec.depth_m)
    return HullFile(path, spec, source, survey, baseline)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    """Put the file's name before the message of an `InputError`, unless it is already in it."""
    try:
        yield
    except InputError as error:
        raise InputError(str(error) if str(path) in str(error) else f"{path}: {error}") from None


def _read_source(path: Path, spec: HullSpec) -> HullSource:
    refuse_unread(path)
    if kind := mesh_format(path):
        _refuse_map(path, spec)
        return MESH_READERS[kind](path, text.read_bytes(path, MAX_MESH_BYTES), spec)
    check_format(path, text.first_bytes(path))
    if spec.half is not None:
        raise InputError(
            f"{path}: half applies to a mesh. Sections are mirrored if no offset is negative; "
            "remove the key."
        )
    content = text.read_bytes(path, MAX_TABLE_BYTES)
    if not is_workbook(content):
        words = text.decode(content, path)
        if pdstrip.is_pdstrip(words):
            _refuse_map(path, spec)
            return pdstrip.read_pdstrip(path, words, spec)
        if ghs.is_ghs(words):
            _refuse_map(path, spec)
            return ghs.read_ghs(path, words, spec)
    sheets = parse_sheets(content, path)
    for reader in (read_offsets,) if spec.map else (read_named_lines, read_offsets, read_grid):
        for sheet in sheets:
            if source := reader(sheet, spec):
                if len(sheets) > 1:
                    note(f"{path.name}: the hull is read from sheet {sheets.index(sheet) + 1}.")
                return source
    rows = [row for sheet in sheets for row in sheet.rows]
    start = f", line {rows[0].line}: {', '.join(rows[0].cells)[:60]!r}" if rows else ""
    raise InputError(
        f"{path}{start} does not start a hull in any known layout. {_LAYOUTS} "
        f"To name the columns of a list of points, give {_MAP}."
    )


def _refuse_map(path: Path, spec: HullSpec) -> None:
    if spec.map:
        raise InputError(f"{path} is no list of points, so it has no columns to map. Remove map.")


def _to_depth(surface: Surface, spec: HullSpec) -> Surface:
    """Extend a hull's sides vertically up to `depth_m`. Anything above it is already cut off."""
    bottom, top = surface.heights
    if spec.depth_m is None or spec.depth_m <= top + 2e-3 * (top - bottom):
        return surface
    if not surface.flat_top:
        raise InputError(
            f"depth_m = {spec.depth_m:g} is above the hull's own sheer, which rises to {top:.4g} "
            "m. Only a hull with a level top can be continued; remove depth_m."
        )
    note(
        f"Hull {spec.name!r} is continued with vertical sides from {top:.4g} m to depth_m = "
        f"{spec.depth_m:g}."
    )
    return surface.continued(spec.depth_m, deck_known=True)
