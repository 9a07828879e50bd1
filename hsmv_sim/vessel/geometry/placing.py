"""Enter what was found in a hull file into the vessel, as if the vessel file had listed it."""

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note, out_of_range, warn
from hsmv_sim.parts.slamming.schema import WetdeckSpec
from hsmv_sim.vessel.appendages import FittingSpec, SkegSpec
from hsmv_sim.vessel.geometry.anatomy import Anatomy
from hsmv_sim.vessel.geometry.bridge_deck import BridgeDeck
from hsmv_sim.vessel.geometry.drawing import draw
from hsmv_sim.vessel.geometry.fittings import Fitting
from hsmv_sim.vessel.geometry.outlines import to_surface
from hsmv_sim.vessel.geometry.slicing import Mesh
from hsmv_sim.vessel.lines import Drawing
from hsmv_sim.vessel.schema import HullSpec, VesselSpec
from hsmv_sim.vessel.surface import Surface, mirrored

# A foil whose plan area exceeds this fraction of the hulls' length times beam alters the motions.
_LIFTING_AREA = 0.01


@dataclass
class Placed:
    """The parts of a vessel that come from its hull files, in vessel axes."""

    hulls: list[tuple[HullSpec, Surface | None]] = field(default_factory=list)
    wetdecks: list[WetdeckSpec] = field(default_factory=list)
    fittings: list[FittingSpec] = field(default_factory=list)
    drawings: list[Drawing] = field(default_factory=list)

    def add(self, anatomy: Anatomy, baseline: float, entry: HullSpec, vessel: VesselSpec) -> None:
        """Add every copy of one `[[hull]]` table's body, whose baseline is at z = `baseline`."""
        survey = anatomy.hulls[0].survey
        origin = np.array([survey.aftmost, anatomy.centre, baseline])
        self.hulls += _hulls(anatomy, origin, entry)
        drawing = draw(survey.body, anatomy) if isinstance(survey.body, Mesh) else None
        _tell(anatomy, origin, entry, vessel)
        for y in entry.y_m:
            flip = np.array([1.0, -1.0 if y < 0 else 1.0, 1.0])
            shift = np.array([entry.x_m, y, entry.z_m]) - origin * flip
            if entry.bridge_deck is not False and not vessel.wetdeck:
                self.wetdecks += [_wetdeck(deck, flip, shift) for deck in anatomy.decks]
            if entry.fittings != "ignore":
                wet = [own for own in anatomy.fittings if own.volume > 0]
                self.fittings += [_fitting(own, flip, shift, anatomy, vessel) for own in wet]
            if drawing is not None:
                moved = (drawing.triangles * flip + shift).astype(np.float32)
                self.drawings.append(replace(drawing, triangles=moved, hulls=(str(entry.name),)))

    @property
    def drawing(self) -> Drawing | None:
        if not self.drawings:
            return None
        triangles = np.vstack([own.triangles for own in self.drawings])
        parts = np.concatenate([own.parts for own in self.drawings])
        return Drawing(triangles, parts, tuple(own.hulls[0] for own in self.drawings))

    def completed(self, vessel: VesselSpec) -> VesselSpec:
        """A copy of `vessel` with a `[[hull]]` for each bare hull, plus wetdecks and fittings."""
        if len(self.hulls) > 8 or len(self.wetdecks) > 8:
            raise InputError(
                f"the hull files hold {len(self.hulls)} different hulls and {len(self.wetdecks)} "
                "wetdecks, and the limit is 8 of each. Name the hulls that count in hulls_y_m."
            )
        taken, wetdecks = {point.name for point in vessel.point}, []
        for number, deck in enumerate(self.wetdecks, 1):
            name = "wetdeck" if len(self.wetdecks) == 1 else f"wetdeck {number}"
            while name in taken:
                name += "-found"
            wetdecks.append(deck.model_copy(update={"name": name}))
        return vessel.model_copy(
            update={
                "hull": tuple(entry for entry, _ in self.hulls),
                "wetdeck": (*vessel.wetdeck, *wetdecks),
                "fitting": (*vessel.fitting, *self.fittings),
            }
        )


def _hulls(anatomy: Anatomy, origin: Array, entry: HullSpec) -> list[tuple[HullSpec, Surface]]:
    """An entry and a surface for each bare hull; a hull and its mirror image share one."""
    found, count = [], len(anatomy.hulls)
    for hull in anatomy.hulls[count // 2 :] if anatomy.symmetric else anatomy.hulls:
        central = count == 1 or (anatomy.symmetric and hull is anatomy.hulls[(count - 1) // 2])
        y = anatomy.centre if central else hull.middle_y
        symmetric = anatomy.symmetric if central else hull.is_symmetric_about(y)
        surface = to_surface(hull, y, origin[2], symmetric=symmetric)
        offset = round(y - anatomy.centre, 9)
        sides = (-1, 1) if anatomy.symmetric and not central else (1,)
        # A hull that lies to starboard is built as the image of its surface.
        places: dict[bool, list[float]] = {}
        for copy in entry.y_m:
            for side in sides:
                sign = side * (-1 if copy < 0 else 1)
                at = copy + sign * offset
                places.setdefault(not symmetric and (sign < 0) != (at < 0), []).append(at)
        for turned, y_m in places.items():
            keys = {"x_m": entry.x_m + hull.aft - origin[0], "y_m": tuple(y_m)}
            found.append((entry.model_copy(update=keys), _image(surface) if turned else surface))
    return found


def _image(surface: Surface) -> Surface:
    return replace(surface, cut=cache(lambda x: tuple(map(mirrored, surface.cut(x)))))


def _wetdeck(deck: BridgeDeck, flip: Array, shift: Array) -> WetdeckSpec:
    return WetdeckSpec(
        from_x_m=deck.aft + shift[0],
        to_x_m=deck.fore + shift[0],
        y_m=round(deck.y * flip[1] + shift[1], 4) + 0.0,
        z_m=deck.z + shift[2],
        width_m=deck.width,
        thickness_m=min(deck.thickness, 100.0),
        ramp_from_x_m=deck.ramp_from + shift[0] if deck.ramp else None,
        ramp_deg=min(np.degrees(deck.ramp), 45.0),
    )


def _is_skeg(skeg: SkegSpec, low: Array, high: Array, slack: float) -> bool:
    """Whether a fitting between the corners `low` and `high` stands where `skeg` does."""
    shared = min(high[0], skeg.to_x_m) - max(low[0], skeg.from_x_m)
    along = shared > 0.5 * (high[0] - low[0]) and shared > 0.25 * (skeg.to_x_m - skeg.from_x_m)
    return bool(along) and any(low[1] - slack < y < high[1] + slack for y in skeg.y_m)


def _fitting(
    fitting: Fitting, flip: Array, shift: Array, anatomy: Anatomy, vessel: VesselSpec
) -> FittingSpec:
    """The `[[fitting]]` entry for a fitting found in a hull file.

    If the vessel file also lists it, as a foil, skeg or bilge keel, the entry has buoyancy only.
    """
    at = np.append(fitting.centre[0], fitting.stream_centre[1:]) * flip + shift
    spec = FittingSpec(name=fitting.kind, at_m=tuple(at), volume_m3=fitting.volume)
    low, high = np.sort(fitting.box * flip + shift, axis=0)
    survey = anatomy.hulls[0].survey
    slack = 0.01 * survey.length
    places = np.reshape([own.at_m for own in vessel.surfaces], (-1, 3))
    keels = vessel.bilge_keel if fitting.kind == "rail or strake" else ()
    if (
        not fitting.chord
        or np.all((places > low - slack) & (places < high + slack), axis=1).any()
        or any(plate.from_x_m < at[0] < plate.to_x_m for plate in keels)
        or any(_is_skeg(skeg, low, high, slack) for skeg in vessel.skeg)
    ):
        return spec
    beams = sum(np.nanmax(hull.boxes[:, 2] - hull.boxes[:, 0]) for hull in anatomy.hulls)
    lifts = fitting.plan_area > max(fitting.side_area, 2 * fitting.chord * fitting.thickness)
    lifts &= high[1] - low[1] > fitting.chord and fitting.chord > 3 * fitting.thickness
    if lifts and fitting.plan_area > _LIFTING_AREA * survey.length * beams:
        warn(
            f"The hull file has a foil of {fitting.plan_area:.3g} m² at x = {at[0]:.4g} m, y = "
            f"{at[1]:.3g} m, z = {at[2]:.3g} m. Its drag counts, but not its lift, which would "
            "change the trim and the motions. Enter it as a [[foil]] at that place."
        )
        out_of_range("the hull file has a foil whose lift is left out")
    return spec.model_copy(
        update={
            "wetted_area_m2": fitting.wetted_area,
            "frontal_area_m2": fitting.frontal_area,
            "side_area_m2": fitting.side_area,
            "plan_area_m2": fitting.plan_area,
            "chord_m": fitting.chord,
            "thickness_m": fitting.thickness,
        }
    )


def _tell(anatomy: Anatomy, origin: Array, entry: HullSpec, vessel: VesselSpec) -> None:
    """Note each decision, with the key that overrules it."""
    label, hulls = f"Hull {entry.name!r}", anatomy.hulls
    if len(hulls) > 1:
        places = ", ".join(f"{round(h.middle_y - origin[1], 3) + 0.0:.4g}" for h in hulls)
        note(
            f"{label} is split into {len(hulls)} hulls, at y = {places} m. Set hulls_y_m to split "
            "it otherwise."
        )
    for deck in anatomy.decks:
        found = (
            f"{label} has a bridge deck from x = {round(deck.aft - origin[0], 3) + 0.0:.4g} to "
            f"{deck.fore - origin[0]:.4g} m, {deck.width:.3g} m wide and "
            f"{deck.z - origin[2]:.3g} m above its baseline"
        )
        if vessel.wetdeck:
            note(f"{found}. The vessel's own wetdeck stands for it.")
        elif entry.bridge_deck is not False:
            note(f"{found}. It is taken as a wetdeck. Give a [[wetdeck]] table to replace it.")
    transom = min(hull.aft for hull in hulls) - origin[0]
    if entry.transom_x_m is None and transom > 2e-3 * hulls[0].survey.length:
        note(
            f"{label}: x counts from the aftmost point of its file, which belongs to a fitting. "
            f"The transom is found at x = {transom:.4g} m. Set transom_x_m to move it."
        )
    if not anatomy.fittings:
        return
    kinds = Counter(fitting.kind for fitting in anatomy.fittings)
    listed = ", ".join(f"{kind} ({count})" for kind, count in kinds.items())
    volume = sum(fitting.volume for fitting in anatomy.fittings)
    fate = "They are dry at rest."
    if volume > 0 and entry.fittings == "ignore":
        fate = "They are left out altogether."
    elif volume > 0:
        fate = f"Their immersed {volume:.3g} m³ count for buoyancy, drag and roll damping."
    note(
        f'{label}: fittings are set aside: {listed}. {fate} Set fittings = "hull" to keep them on.'
    )
