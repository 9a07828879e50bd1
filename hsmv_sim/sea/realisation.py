"""Discretisation of a sea's spectrum into regular wave components."""

import math
from collections.abc import Sequence

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import note, out_of_range, warn
from hsmv_sim.sea.dispersion import frequency, wavenumber
from hsmv_sim.sea.schema import SeaSpec, SpectrumTable
from hsmv_sim.sea.spectra import JONSWAP_GAMMA, cosine_spreading, jonswap
from hsmv_sim.sea.waves import Waves

BAND = (0.5, 12.0)  # in peak frequencies; less than 1e-4 of the variance lies outside
JITTER = 0.8  # the fraction of its frequency cell within which a component is placed at random
COMPONENTS = {False: 1000, True: 4000}  # by whether the sea is short-crested
QUADRATURE_NODES = {False: 400, True: 8000}
MAX_STEEPNESS = 1 / 15  # Hs / peak wavelength of about the steepest wind seas
MAX_HS_OVER_DEPTH = 0.5  # beyond it, breaking on the bottom limits the higher waves
_FAR = 1.5  # beyond this multiple of either limit, no verdict is given


def realise(seas: Sequence[SeaSpec], seed: int, depth: float = math.inf) -> Waves:
    """One realisation of all `seas` together, on water of `depth`.

    Frequencies, directions and phases follow from the seed, the sea's place in the list and its
    shape; amplitudes are those of the spectrum. Parametric seas from opposite sides of the vessel
    are exact mirror images.
    """
    check_seas(seas, depth)
    parts = []
    for number, sea in enumerate(seas):
        if sea.irregular:
            count = sea.components or COMPONENTS[sea.short_crested]
            random = np.random.Generator(np.random.PCG64([seed, number]))
            jitter, phase = random.random((2, count))
            cells = np.arange(count) + 0.5 + JITTER * (jitter - 0.5)
            parts.append(_irregular(sea, cells, random.random(), 2 * math.pi * phase, depth))
        elif sea.spectrum == "regular":
            parts.append(_regular(sea, depth))
    return Waves.joined(parts, depth)


def quadrature(seas: Sequence[SeaSpec], depth: float = math.inf) -> Waves:
    """Wave components that serve as quadrature nodes of the continuous spectrum, of weight a²/2.

    The variance of a linear response H is the sum of |H|² a²/2. Regular waves stand as they are.
    """
    parts = []
    for sea in seas:
        if sea.irregular:
            cells = np.arange(0.5, QUADRATURE_NODES[sea.short_crested], dtype=np.float64)
            parts.append(_irregular(sea, cells, 0.5, np.zeros_like(cells), depth))
        elif sea.spectrum == "regular":
            parts.append(_regular(sea, depth))
    return Waves.joined(parts, depth)


def check_seas(seas: Sequence[SeaSpec], depth: float = math.inf) -> None:
    """Warn of seas that cannot exist or that linear waves do not describe; note the defaults."""
    for number, sea in enumerate(seas, start=1):
        name = "The sea" if len(seas) == 1 else f"Sea {number}"
        if sea.spectrum != "calm" and "heading_deg" not in sea.model_fields_set:
            note(f"{name} is assumed to come from ahead. Set heading_deg to change that from 180.")
        if sea.spectrum == "jonswap" and sea.gamma is None:
            note(
                f"{name} is assumed to have the usual peak enhancement of {JONSWAP_GAMMA}. Set "
                "gamma to change it."
            )
        if sea.height_m is not None:
            k = float(_regular(sea, depth).wavenumber[0])
            highest = min(2 * math.pi / k / 7 * math.tanh(k * depth), 0.78 * depth)
            if sea.height_m > highest:
                warn(
                    f"{name} cannot exist: a wave {2 * math.pi / k:.3g} m long breaks at a height "
                    f"of {highest:.3g} m in this depth of water, and this one is {sea.height_m:g} "
                    "m high. Lower height_m, or lengthen the wave."
                )
                out_of_range(f"a wave {sea.height_m:g} m high would break at {highest:.3g} m")
        if sea.hs_m is not None:
            length = 2 * math.pi / float(wavenumber(2 * math.pi / sea.peak_period, depth))
            if sea.hs_m > MAX_STEEPNESS * length:
                warn(
                    f"{name}: Hs {sea.hs_m:g} m at Tp {sea.peak_period:.3g} s is steeper than real "
                    f"seas, which break beyond Hs {MAX_STEEPNESS * length:.3g} m (1/15 of the peak "
                    "wavelength). The waves here do not break. Check hs_m and the period."
                )
            if sea.hs_m > _FAR * MAX_STEEPNESS * length:
                out_of_range(f"Hs {sea.hs_m:g} m is far steeper than any real sea of its period")
    hs = math.hypot(*(sea.hs_m or 0.0 for sea in seas))
    if hs > MAX_HS_OVER_DEPTH * depth:
        warn(
            f"Hs {hs:.3g} m is more than half the water depth of {depth:g} m. Real waves would "
            "break on the bottom, and these do not. Check hs_m and depth_m."
        )
    if hs > _FAR * MAX_HS_OVER_DEPTH * depth:
        out_of_range(f"a sea of Hs {hs:.3g} m cannot stand in {depth:g} m of water")


def _regular(sea: SeaSpec, depth: float) -> Waves:
    assert sea.height_m is not None
    if sea.period_s is not None:
        omega = 2 * math.pi / sea.period_s
    else:
        assert sea.wavelength_m is not None
        omega = float(frequency(2 * math.pi / sea.wavelength_m, depth))
    phase = math.radians(sea.phase_deg or 0.0)
    return Waves.of(omega, _headings(sea, np.zeros(1)), sea.height_m / 2, phase, depth)


def _irregular(sea: SeaSpec, cells: Array, turn: float, phase: Array, depth: float) -> Waves:
    """The components of an irregular sea at the grid positions `cells`, (n,) rising from 0 to n.

    `turn`, in [0, 1), shifts the directions by a fraction of their spacing.
    """
    assert sea.hs_m is not None
    if sea.table is not None:
        return _tabled(sea, sea.table, cells, turn, phase, depth)
    if sea.spreading is None:
        ratio = BAND[0] * (BAND[1] / BAND[0]) ** (cells / len(cells))
        # Each component represents the band halfway to its neighbours, which keeps the error that
        # the jitter makes in a narrow resonance to second order.
        share, offset = ratio * np.gradient(cells), np.zeros_like(cells)
    else:
        ratio, width = _crowded_frequencies(cells / len(cells))
        offset = fan(len(cells), turn, sea.spreading)
        share = width * cosine_spreading(offset, sea.spreading)
    share = share * jonswap(ratio, 1.0, 2 * math.pi, sea.peak_enhancement)
    amplitude = sea.hs_m * np.sqrt(share / share.sum() / 8)
    omega = ratio * 2 * math.pi / sea.peak_period
    return Waves.of(omega, _headings(sea, offset), amplitude, phase, depth)


def _tabled(
    sea: SeaSpec, table: SpectrumTable, cells: Array, turn: float, phase: Array, depth: float
) -> Waves:
    """The components of a tabulated spectrum, interpolated linearly and with no tail added."""
    known, density = np.array(table.frequency_hz), np.array(table.density)
    hertz = known[0] * (known[-1] / known[0]) ** (cells / len(cells))
    sectors = np.array([np.interp(hertz, known, column) for column in density.T])
    offset, share = np.zeros_like(cells), sectors[0]
    if len(sectors) > 1:
        offset = 2 * fan(len(cells), turn, 1e-9)  # all the way round
        units = np.eye(len(sectors))
        weights = [np.interp(np.degrees(offset), table.offset_deg, u, period=360) for u in units]
        share = np.sum(sectors * weights, axis=0)
    elif sea.spreading is not None:
        offset = fan(len(cells), turn, sea.spreading)
        share = share * cosine_spreading(offset, sea.spreading)
    share = share * np.gradient(hertz)
    amplitude = (sea.hs_m or 0.0) * np.sqrt(share / share.sum() / 8)
    heading = math.radians(sea.heading_deg) + offset
    return Waves.of(2 * math.pi * hertz, heading, amplitude, phase, depth)


def _crowded_frequencies(place: Array) -> tuple[Array, Array]:
    """Ratios to the peak frequency at `place` in [0, 1], and the relative width of their cells.

    Under way, each direction has its resonance at another frequency, so a short-crested sea needs
    a fine grid for every direction. The logarithmic grid is therefore crowded where the energy is,
    by the fourth root of the Pierson-Moskowitz energy per octave.
    """
    ratio = np.geomspace(*BAND, 2001)
    density = (jonswap(ratio, 1.0, 2 * math.pi, 1.0) * ratio) ** 0.25
    below = np.concatenate([[0.0], np.cumsum(density[1:] + density[:-1])])
    found = np.interp(place, below / below[-1], ratio)
    return found, found / np.interp(found, ratio, density)


def fan(count: int, turn: float, exponent: float) -> Array:
    """Offsets from the mean direction for `count` rising frequencies, as a rank-1 lattice.

    Successive frequencies step through evenly spaced directions by about the golden section, so
    that every short run of frequencies covers the fan, and every direction covers the band evenly.
    The number of directions balances the error in direction against that in frequency, for damping
    ratios of 0.02 to 0.05.
    """
    rays = max(3, round(0.75 * math.sqrt(count)))
    steps = (step for step in range(1, rays) if math.gcd(step, rays) == 1)
    step = min(steps, key=lambda step: abs(step / rays - (3 - math.sqrt(5)) / 2))
    place = (np.arange(count) * step % rays + turn) / rays
    return (2 * place - 1) * math.acos(1e-5 ** (1 / exponent))  # to where cos^n has died out


def _headings(sea: SeaSpec, offset: Array) -> Array:
    """Headings at `offset` from the mean, mirrored so that seas from either side are symmetric."""
    mean = math.remainder(sea.heading_deg, 360.0)
    side = -1.0 if -180 < mean < 0 else 1.0
    return side * (math.radians(abs(mean)) + offset)
