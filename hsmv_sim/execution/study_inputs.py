"""One vessel of a study or a voyage, with all that its cases have in common."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from hsmv_sim.assess.schema import JudgingSpec, check_limits
from hsmv_sim.cache import digest, memory_cache, package_digest
from hsmv_sim.calm_water.planing_onset import planing_weight
from hsmv_sim.constants import GRAVITY
from hsmv_sim.diagnostics import InputError
from hsmv_sim.dynamics.operating_point import OperatingPoint
from hsmv_sim.dynamics.validity import check_craft
from hsmv_sim.execution.additions import NO_ADDITIONS, Additions
from hsmv_sim.execution.free_running import Choice, check_choice
from hsmv_sim.formats.toml.document import Document
from hsmv_sim.formats.toml.loaded_vessel import stored_name, vessel_of_job
from hsmv_sim.formats.toml.overrides import VARIANT, Overrides
from hsmv_sim.formats.toml.settings import join_key
from hsmv_sim.formats.toml.study_spec import CampaignSpec
from hsmv_sim.parts.propulsion.powering import ResistanceCurve
from hsmv_sim.sea.basis import Basis
from hsmv_sim.vessel.schema import VesselSpec
from hsmv_sim.vessel.vessel import Vessel

Spec = TypeVar("Spec", bound=CampaignSpec)

_COBBLESTONES = 7.0  # rad/s; at speed, waves up to here reach a cushion's acoustic modes
_SHORTEST_WAVE = 0.1  # wavelength / L; even in a long sea, the vessel is shaken by waves this short
_SHORTEST_PLANED = 0.02  # wavelength / L; a planing hull travels this far in one time step


@dataclass(frozen=True, eq=False)
class StudyInputs:
    """The vessel, criteria and wave components that all cases of a study or a voyage share.

    It is sent to the workers whole, so that they need no files.

    any_category : a vessel without a category must meet NORDFORSK's limits for every one.
    """

    vessel: Vessel
    judging: JudgingSpec
    basis: Basis
    depth: float
    nonlinear: bool
    restrain: tuple[str, ...]
    seed: int
    any_category: bool = False
    additions: Additions = NO_ADDITIONS
    free_running: Choice = "auto"

    @classmethod
    def of(cls, vessel: Vessel, spec: CampaignSpec, peak_periods: Any) -> "StudyInputs":
        judging = JudgingSpec(**{key: getattr(spec, key) for key in JudgingSpec.model_fields})
        check_limits(judging, [point.name for point in vessel.spec.point])
        check_choice(vessel, spec.free_running, spec.nonlinear)
        band = float(np.min(peak_periods)), float(np.max(peak_periods))
        felt = math.sqrt(2 * math.pi * GRAVITY / (_SHORTEST_WAVE * vessel.length))
        highest = max(felt, _COBBLESTONES * bool(vessel.cushion))
        basis = Basis(*band, spec.peak_enhancement, spec.spreading, highest)
        locked = tuple(dict.fromkeys([*spec.restrain, *vessel.always_restrained]))
        bare = Vessel(vessel.spec, vessel.lines, vessel.rest)  # without what it has cached
        depth, free = spec.depth_m or math.inf, spec.free_running
        return cls(
            bare, judging, basis, depth, spec.nonlinear, locked, spec.seed, free_running=free
        )

    def at(self, speed: float) -> "StudyInputs":
        """These inputs with very short waves added, as in a run, if the vessel planes at `speed`.

        Its keel then lies at the surface, where the velocity of the water alone decides a slam.
        """
        if not planing_weight(self.vessel, speed):
            return self
        ripples = math.sqrt(2 * math.pi * GRAVITY / (_SHORTEST_PLANED * self.vessel.length))
        return replace(self, basis=replace(self.basis, ripples=ripples))

    @cached_property
    def vessel_key(self) -> str:
        vessel = self.vessel
        loops = [loop for hull in vessel.lines.hulls for own in hull.sections for loop in own]
        parts = (
            vessel.spec.model_dump_json(),
            repr((vessel.rest, self.depth, self.nonlinear, self.restrain, self.additions.token)),
        )
        return digest([package_digest(), *parts, vessel.lines.x, *loops])

    @cached_property
    def key(self) -> str:
        own = repr((self.basis, self.any_category, self.free_running))
        return digest([self.vessel_key, self.judging.model_dump_json(), own, self.seed])

    def craft(self, speed: float) -> OperatingPoint:
        """The vessel's operating point at `speed`, checked and cached."""

        def make() -> OperatingPoint:
            craft = OperatingPoint(
                self.vessel,
                speed,
                self.restrain,
                self.nonlinear,
                self.depth,
                self.additions.own_parts(),
                self.additions.controllers,
            )
            check_craft(craft)
            return craft

        return memory_cache("craft", (self.vessel_key, speed), make)

    def curve(self) -> ResistanceCurve | None:
        """The calm-water resistance curve; None for a vessel without propulsors.

        Ask it only for exact speeds, since its interpolation depends on those computed before.
        """
        if not (self.vessel.spec.waterjet or self.vessel.spec.propeller):
            return None
        return memory_cache(
            "curve", self.vessel_key, lambda: ResistanceCurve(self.vessel, self.depth, lambda: None)
        )


def load_variants(
    spec: Spec, document: Document, overrides: Overrides
) -> tuple[Spec, dict[str, Vessel]]:
    """Load the vessel of each variant by its name, or the one vessel of a job without variants.

    The job's overrides of vessel keys apply to every variant, before that variant's own `set`.
    The spec is returned as it is stored, with text in place of any vessel that is not a path.
    """
    vessels, variants = {}, []
    for n, variant in enumerate(spec.variant):
        shared = variant.vessel is None
        named = spec.vessel if shared else variant.vessel
        place = ("vessel",) if shared else ("variant", n, "vessel")
        try:
            own = Overrides(dict(_dotted(variant.set, "vessel")), VesselSpec, VARIANT)
            vessels[variant.name] = vessel_of_job(named, document, overrides, own.all, place)[0]
        except InputError as error:
            raise InputError(f"{document}, [[variant]] {variant.name!r}: {error}") from None
        variants.append(variant.model_copy(update={} if shared else {"vessel": stored_name(named)}))
    if not variants:
        vessel = vessel_of_job(spec.vessel, document, overrides)[0]
        vessels[str(vessel.spec.name)] = vessel
    stored = {"vessel": stored_name(spec.vessel), "variant": tuple(variants)}
    return spec.model_copy(update=stored), vessels


def _dotted(table: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for key, value in table.items():
        path = f"{prefix}.{key if '.' in key else join_key([key])}"  # a key may be dotted itself
        if isinstance(value, Mapping):
            yield from _dotted(value, path)
        else:
            yield path, value
