"""Parametric hull forms: Wigley and prismatic hulls, and dispatch to the fitted families."""

import numpy as np

from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.vessel.lines import Loop
from hsmv_sim.vessel.schema import HullSpec
from hsmv_sim.vessel.surface import Surface, from_half

FITTED_FORMS = ("round-bilge", "hard-chine")  # their fullness is fitted to a displacement


def form_surface(spec: HullSpec) -> Surface:
    """The surface of a hull that has a `form`. Errors name the key, but not the file."""
    if spec.form in FITTED_FORMS:
        from hsmv_sim.vessel.fast_forms import fit_form

        assert spec.length_m and spec.draught_m
        freeboard = max(spec.draught_m, 0.06 * spec.length_m)
        return fit_form(spec, _depth(spec, spec.draught_m + freeboard))
    return _wigley(spec) if spec.form == "wigley" else _prismatic(spec)


def _depth(spec: HullSpec, default: float) -> float:
    if spec.depth_m is None:
        note(
            f"The deck of the hull {spec.name!r} is assumed {default:.4g} m above the keel. Set "
            "depth_m to change it."
        )
    return spec.depth_m or default


def _wigley(spec: HullSpec) -> Surface:
    """Wigley's hull as generalised by Journée (1992), with vertical sides above the waterline."""
    length, beam, draught = spec.length_m, spec.beam_m, spec.draught_m
    assert length and beam and draught
    depth = _depth(spec, 2 * draught)
    a2, alpha = spec.wigley_a2 or 0.0, spec.wigley_alpha or 0.0
    zeta = 1 - np.linspace(0, 1, 61) ** (1 + 0.4 * alpha)  # the second term bends near the keel
    z = np.append(draught * (1 - zeta), depth)

    def cut(x: float) -> tuple[Loop, ...]:
        xi2 = (2 * x / length - 1) ** 2
        y = (1 - zeta**2) * (1 - xi2) * (1 + a2 * xi2)
        y += alpha * zeta**2 * (1 - zeta**8) * (1 - xi2) ** 4
        return (from_half(np.column_stack([beam / 2 * np.append(y, y[-1]), z])),)

    return Surface(length, cut, spec.depth_m is not None, draught)


def _prismatic(spec: HullSpec) -> Surface:
    """A prismatic planing hull with vertical sides and the elliptic bow of Fridsma (1969)."""
    length, beam, deadrise = spec.length_m, spec.beam_m, spec.deadrise_deg
    assert length and beam and deadrise is not None
    if length < beam:
        raise InputError(
            f"length_m = {length:g} is less than beam_m = {beam:g}, but the bow of a prismatic "
            "hull is one beam long. Check both."
        )
    chine = beam / 2 * float(np.tan(np.radians(deadrise)))
    depth = _depth(spec, max(0.625 * beam, 1.25 * chine))
    if depth <= chine:
        raise InputError(
            f"depth_m = {depth:g} puts the deck below the chine, which is {chine:.4g} m above the "
            "keel. Raise depth_m or lower deadrise_deg."
        )

    def cut(x: float) -> tuple[Loop, ...]:
        s = np.sqrt(1 - (max(x - (length - beam), 0.0) / beam) ** 2)
        keel, y = depth * (1 - s), s * beam / 2
        return (from_half(np.array([[0.0, keel], [y, keel + s * chine], [y, depth]])),)

    return Surface(length, cut, spec.depth_m is not None)
