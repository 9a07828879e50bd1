"""The lifting surfaces at one speed and attitude: their steady state and their wave channels."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np

from hsmv_sim.arrays import Array, Complex, Records
from hsmv_sim.calm_water.friction import ittc_friction
from hsmv_sim.constants import GRAVITY
from hsmv_sim.dynamics.equations import RIGID, alone
from hsmv_sim.parts.base.actuator import travel_state
from hsmv_sim.parts.base.part import Command, Output, Part, State
from hsmv_sim.parts.foils.kernel import CHANNELS, FLAP, OUTPUTS, WAKE, Foils, foil_forces
from hsmv_sim.parts.foils.layout import TAB_DRAG, FoilLayout
from hsmv_sim.parts.foils.schema import FoilSpec
from hsmv_sim.parts.foils.theory import (
    LAG_RATES,
    image_factor,
    image_table,
    induced_drag_factor,
    profile_drag,
    wake_stream,
)
from hsmv_sim.sea.channels import elevation_transfer, orbital_transfer
from hsmv_sim.sea.dispersion import encounter_frequency
from hsmv_sim.sea.waves import Waves
from hsmv_sim.vessel.hydrostatics import Attitude
from hsmv_sim.vessel.vessel import Vessel

_LEAST_DOWNWASH = 1e-3  # radians per lift coefficient; a weaker wake is left out
_LEAST_REYNOLDS = 1e4
_STUCK = "it is stuck. Remove stuck_deg or stuck_m from the vessel."

layout_of = lru_cache(maxsize=8)(FoilLayout)
_image = lru_cache(maxsize=1)(image_table)


class Surfaces(Part):
    """All lifting surfaces in steady running, with their flaps held.

    flaps : (actuators,) the steady settings; by default the vessel file's. A stuck one ignores it.
    """

    name, kernel = "foils", staticmethod(foil_forces)
    parameters: Foils
    steady_force: Array

    def __init__(
        self, vessel: Vessel, speed: float, attitude: Attitude, flaps: Array | None = None
    ) -> None:
        self.vessel, self.speed, self.layout = vessel, speed, layout_of(vessel)
        self.attitude, layout, level = attitude, self.layout, attitude.rotation
        self.cog_height = float(attitude.height(vessel.cog, vessel.lines.midship_x))
        strips, surfaces = layout.strips.copy(), layout.surfaces.copy()
        strips.place -= vessel.cog
        for name in ("place", "ahead", "normal", "along"):
            strips[name] = strips[name] @ level.T
        # The steady flow leaves along the bottom, so trim gives a tab no angle of attack.
        plates = surfaces.plate_drag[layout.owner] > 0
        for name in ("ahead", "normal", "along"):
            strips[name][plates] = (
                layout.strips[name][plates] @ replace(attitude, trim=0).rotation.T
            )
        self.depths = -(self.cog_height + strips.place[:, 2])

        self.flaps = np.array(
            [each.setting for each in layout.actuators] if flaps is None else flaps
        )
        actuators = np.zeros(len(self.flaps), FLAP).view(np.recarray)
        for a, each in enumerate(layout.actuators):
            self.flaps[a] = self.flaps[a] if each.stuck is None else each.stuck
            strips.flap[strips.actuator == a] = self.flaps[a]
            travel = min(each.lowest - self.flaps[a], 0.0), max(each.highest - self.flaps[a], 0.0)
            actuators[a] = *travel, each.rate, each.lag, 0.0

        for s, surface in enumerate(surfaces):
            self._set_drag(surface, self.depths[layout.owner == s], strips.flap[surface.first])
        control = vessel.spec.control
        height_filter = control.height_filter_s or 5 * np.sqrt(vessel.length / GRAVITY)
        foremost = layout.strips.place[:, 0].max(), vessel.cog[1], vessel.cog[2]
        self.height_sensor = level @ ((control.height_sensor_m or foremost) - vessel.cog)
        self.parameters = Foils(
            vessel.density,
            self.cog_height,
            surfaces,
            strips,
            actuators,
            height_filter,
            *self._wakes(strips, surfaces),
            layout.tables,
            _image(),
        )
        self._declare()
        self._settle()

    def _declare(self) -> None:
        p, layout = self.parameters, self.layout
        moved = [f"{layout.specs[each.surface].name}/{each.name}" for each in layout.actuators]
        self.states = [
            *map(travel_state, moved, p.actuators),
            State("filtered wave"),
            *[State("wake delay")] * (4 * len(p.wakes)),
            *[State("lift lag", kind="lag")] * (2 * len(p.strips)),
            *[State("ventilation", kind="lag")] * len(p.surfaces),
        ]
        loads = [f"{spec.name}/{name}" for spec in layout.specs for name in OUTPUTS]
        self.outputs = list(map(Output, loads + moved))
        self.commands = [
            Command(name, each.unit, -setting, None if each.stuck is None else _STUCK)
            for name, each, setting in zip(moved, layout.actuators, self.flaps, strict=True)
        ]
        self.channels = CHANNELS * len(p.strips) + 1

    def _set_drag(self, surface: Any, depths: Array, flap: float) -> None:
        viscosity = self.vessel.spec.water.viscosity_m2_s
        friction = ittc_friction(max(self.speed * surface.chord / viscosity, _LEAST_REYNOLDS))
        surface.profile_drag = profile_drag(friction, surface.thickness)
        if surface.plate_drag:
            lift = surface.fixed_slope * flap  # which leans aft with the bottom
            surface.profile_drag = friction * surface.flow_share
            surface.profile_drag += TAB_DRAG * lift * self.attitude.trim
            return
        # A foil that is level and wholly under water also makes waves.
        surface.induced, depth, span = 1.0, float(depths.mean()), surface.span
        if depths.min() > 0 and np.ptp(depths) < 0.3 * span:
            at_speed = 1 + float(image_factor(np.array(depth / span)))
            surface.induced = induced_drag_factor(span, depth, self.speed) / at_speed

    def _wakes(self, strips: Records, surfaces: Records) -> tuple[Records, Array]:
        """Return a wake for each level foil and each station behind it, and their downwash."""
        owner, wakes, angles = self.layout.owner, [], []
        x, across = strips.place[:, 0], strips.place[:, 1] - 1j * self.depths
        half = (strips.along[:, 1] + 1j * strips.along[:, 2]) * strips.width / 2
        normal = strips.normal[:, 1] + 1j * strips.normal[:, 2]
        half *= np.sign((normal * half.conj()).imag)  # with the normal to its left
        for s, spec in enumerate(self.layout.specs):
            own = owner == s
            level = np.abs(normal[own].imag).min() > 0.8
            if not (isinstance(spec, FoilSpec) and spec.downwash and level and self.speed > 0):
                continue
            middle = across[own].mean()
            if middle.imag >= 0:
                continue
            # The free surface acts as a second foil of the same lift, mirrored in it.
            flux = sum(
                sign * wake_stream(across + sign * half - centre + 1e-12j, spec.span_m / 2).real
                for centre in (middle, middle.conjugate())
                for sign in (1, -1)
            )
            angle = 2 / (np.pi * surfaces.aspect[s]) * flux / strips.width
            # The hull ahead of a tab or an interceptor turns the flow along itself again.
            angle *= (surfaces.plate_drag[owner] == 0) & (x < x[own].min() - spec.chord_m)
            reached = np.unique(owner[np.abs(angle) > _LEAST_DOWNWASH])
            distances = x[own].mean() - np.array([x[owner == other].mean() for other in reached])
            stations = np.round(distances / spec.chord_m)  # Surfaces abreast share one delay.
            for station in np.unique(stations):
                # A delay is never quicker than the lags, so that it does not set the step.
                distance = max(
                    distances[stations == station].mean(), 3.5 * spec.chord_m / LAG_RATES[1]
                )
                wakes.append((s, distance / self.speed))
                angles.append(angle * np.isin(owner, reached[stations == station]))
        return np.array(wakes, WAKE).view(np.recarray), np.reshape(angles, (-1, len(strips))).T

    def _settle(self) -> None:
        """Find the steady angles of attack, lift coefficients and ventilation, by iteration."""
        strips, surfaces = self.parameters.strips, self.parameters.surfaces
        chords, model = surfaces.chord[self.layout.owner], alone(self, self.speed)
        # The flow in the plane of the section sets the lags' rates.
        planar = np.hypot(strips.ahead[:, 0], strips.normal[:, 0]) * self.speed
        travel = 2 * np.maximum(planar, 0.05 * np.sqrt(GRAVITY * chords)) / chords
        lags = RIGID + [state.kind for state in self.states].index("lag")
        for turn in range(40):
            rates, self.steady_force, outputs, _ = (rows[0] for rows in model.evaluate())
            self._steady = outputs[: len(OUTPUTS) * len(surfaces)].reshape(len(surfaces), -1)
            angles = rates[lags : lags + 2 * len(strips) : 2] / (LAG_RATES[0] * travel)
            lifts = self.steady("lift_coefficient") - surfaces.lift
            vents = np.sign(rates[lags + 2 * len(strips) :]) * (turn > 1)
            strips.angle += angles
            surfaces.lift += lifts
            surfaces.vented += vents
            surfaces.piercing = self.steady("wet") < 1 - 1e-9
            if turn > 1 and max(np.abs(angles).max(), np.abs(lifts).max(), *np.abs(vents)) < 1e-13:
                break

    def steady(self, output: str) -> Array:
        """Return one of the `OUTPUTS` of each surface, in steady running."""
        return np.asarray(self._steady[:, OUTPUTS.index(output)])

    def transfer(self, waves: Waves) -> Complex:
        """Return the channels' transfer functions (waves, channels), per wave amplitude.

        The flow that sets a strip's circulation is that at three quarters of its chord, as for its
        own motion. The wave's height, and the acceleration on its added mass, are at mid chord.
        """
        strips = self.parameters.strips
        back = strips.ahead * self.parameters.surfaces.chord[self.layout.owner, None] / 4
        x, y, _ = (strips.place - back).T
        water = elevation_transfer(waves, x, y)
        flow = np.stack(orbital_transfer(waves, x, y, self.depths), axis=-1)
        along, through = ((flow * axis).sum(axis=-1) for axis in (strips.ahead, strips.normal))
        omega_e = encounter_frequency(waves.omega, waves.wavenumber, self.speed, waves.heading)
        aft = elevation_transfer(waves, *-back.T[:2])
        rate = 1j * omega_e[:, None] * through
        channels = np.stack([water, aft * along, aft * through, rate], axis=-1)
        sensed = elevation_transfer(waves, self.height_sensor[:1], self.height_sensor[1:2])
        return np.hstack([channels.reshape(len(waves), CHANNELS * len(strips)), sensed])
