"""The one-third-octave boundaries of 1985: sickness (ISO 2631-3) and fatigue (ISO 2631-1)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from hsmv_sim.assess.bands import NOMINAL_HZ
from hsmv_sim.assess.confidence import Estimate
from hsmv_sim.assess.criterion import Criterion, Evidence, worst
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.unconfirmed import UnconfirmedSpec

UNIT = "m/s^2"
HEALTH_FACTOR = 2.0  # the health and safety limit divided by the fatigue boundary
COMFORT_DIVISOR = 3.15  # the fatigue boundary divided by the reduced-comfort boundary


@dataclass(frozen=True)
class Boundary:
    """An exposure boundary: limits on the unweighted RMS acceleration in each band.

    `limits` maps a band's nominal frequency, Hz, to its limits, m/s², at the times in `hours`.
    """

    name: str
    hours: tuple[float, ...]
    limits: Mapping[float, tuple[float, ...]]

    def limit(self, band_hz: float, exposure_h: float) -> float:
        """The RMS limit of a band, m/s², interpolated log-log between the tabulated times."""
        row = self.limits[band_hz]
        if exposure_h in self.hours:
            return row[self.hours.index(exposure_h)]
        return math.exp(np.interp(math.log(exposure_h), np.log(self.hours), np.log(row)))

    def allowed_h(self, band_hz: float, rms: float) -> float:
        """Hours until a band's RMS reaches the boundary; infinite or zero beyond the table."""
        row = self.limits[band_hz]
        if not row[-1] <= rms <= row[0]:
            return math.inf if rms < row[-1] else 0.0
        return math.exp(np.interp(-math.log(rms), -np.log(row), np.log(self.hours)))


SICKNESS = Boundary(
    "iso2631 sickness",
    (0.5, 2.0, 8.0),
    {
        **dict.fromkeys((0.1, 0.125, 0.16, 0.2, 0.25, 0.315), (1.0, 0.5, 0.25)),
        0.4: (1.5, 0.75, 0.375),
        0.5: (2.15, 1.08, 0.54),
        0.63: (3.15, 1.60, 0.80),
    },
)

_FATIGUE_HOURS = (1 / 60, 16 / 60, 25 / 60, 1.0, 2.5, 4.0, 8.0, 16.0, 24.0)
_FLAT_HZ = (4.0, 5.0, 6.3, 8.0)
_VERTICAL_ROWS = {
    (1.0, 16.0): (5.60, 4.25, 3.55, 2.36, 1.40, 1.06, 0.63, 0.425, 0.280),
    (1.25,): (5.00, 3.75, 3.15, 2.12, 1.26, 0.95, 0.56, 0.375, 0.250),
    (1.6, 12.5): (4.50, 3.35, 2.80, 1.90, 1.12, 0.85, 0.50, 0.335, 0.224),
    (2.0,): (4.00, 3.00, 2.50, 1.70, 1.00, 0.75, 0.45, 0.300, 0.200),
    (2.5, 10.0): (3.55, 2.65, 2.24, 1.50, 0.90, 0.67, 0.40, 0.265, 0.180),
    (3.15,): (3.15, 2.35, 2.00, 1.32, 0.80, 0.60, 0.355, 0.235, 0.160),
    _FLAT_HZ: (2.80, 2.12, 1.80, 1.18, 0.71, 0.53, 0.315, 0.212, 0.140),
    (20.0,): (7.10, 5.30, 4.50, 3.00, 1.80, 1.32, 0.80, 0.530, 0.355),
    (25.0,): (9.00, 6.70, 5.60, 3.75, 2.24, 1.70, 1.00, 0.670, 0.450),
    (31.5,): (11.2, 8.50, 7.10, 4.75, 2.80, 2.12, 1.25, 0.850, 0.560),
    (40.0,): (14.0, 10.6, 9.00, 6.00, 3.55, 2.65, 1.60, 1.06, 0.710),
    (50.0,): (18.0, 13.2, 11.2, 7.50, 4.50, 3.35, 2.00, 1.32, 0.900),
    (63.0,): (22.4, 17.0, 14.0, 9.50, 5.60, 4.25, 2.50, 1.70, 1.12),
    (80.0,): (28.0, 21.2, 18.0, 11.8, 7.10, 5.30, 3.15, 2.12, 1.40),
}


def fatigue_boundaries(values: UnconfirmedSpec) -> tuple[Boundary, Boundary]:
    """The vertical and horizontal fatigue-decreased proficiency boundaries.

    A value that the user replaces scales the limits of all bands at that exposure time.
    """
    own = (*values.fatigue_vertical_m_s2, *_VERTICAL_ROWS[_FLAT_HZ][4:])
    scales = [new / old for new, old in zip(own, _VERTICAL_ROWS[_FLAT_HZ], strict=True)]
    vertical = {
        band: tuple(limit * scale for limit, scale in zip(row, scales, strict=True))
        for bands, row in _VERTICAL_ROWS.items()
        for band in bands
    }
    horizontal = {
        band: tuple(limit * max(1.0, band / 2) for limit in values.fatigue_horizontal_m_s2)
        for band in NOMINAL_HZ
        if band >= 1
    }
    return (
        Boundary("iso2631 fatigue vertical", _FATIGUE_HOURS, vertical),
        Boundary("iso2631 fatigue horizontal", _FATIGUE_HOURS, horizontal),
    )


FATIGUE_VERTICAL, FATIGUE_HORIZONTAL = fatigue_boundaries(UnconfirmedSpec())


def iso2631(evidence: Evidence, judging: JudgingSpec) -> Iterator[Criterion]:
    """Check the sickness boundary and both fatigue boundaries at each point with people."""
    hours, values = judging.exposure_h, judging.unconfirmed
    vertical, horizontal = fatigue_boundaries(values)
    short = values.mark("the fatigue limits for less than 2.5 h", "fatigue_vertical_m_s2")
    if not evidence.people:
        for boundary in (SICKNESS, vertical, horizontal):
            yield evidence.nobody(boundary.name, unit=UNIT)
    for point in evidence.people:
        yield _governing_band(SICKNESS, evidence, point, "acc_z", hours)
        found = _governing_band(vertical, evidence, point, "acc_z", hours)
        yield _as_fatigue(found, short if hours < 2.5 else None)
        yield _as_fatigue(
            worst(
                _governing_band(horizontal, evidence, point, q, hours) for q in ("acc_x", "acc_y")
            ),
            values.mark("the horizontal fatigue limits", "fatigue_horizontal_m_s2"),
        )


def _as_fatigue(criterion: Criterion, unconfirmed: str | None) -> Criterion:
    """Add the health and reduced-comfort limits, which are multiples of the fatigue limit."""
    if criterion.limit is None:
        return criterion
    others = {
        "health_limit": criterion.limit * HEALTH_FACTOR,
        "comfort_limit": criterion.limit / COMFORT_DIVISOR,
    }
    return replace(criterion, unconfirmed=unconfirmed, details={**criterion.details, **others})


def _governing_band(
    boundary: Boundary, evidence: Evidence, point: str, quantity: str, exposure_h: float
) -> Criterion:
    """Compare the bands with a boundary, and return the criterion of the governing band.

    If some bands could not be assessed, the criterion can fail but cannot pass.
    """
    signal, reason = evidence.signal(point, quantity)
    shortest, longest = boundary.hours[0], boundary.hours[-1]
    if not shortest <= exposure_h <= longest:
        reason = (
            f"{exposure_h:g} h on board is outside the standard's {shortest:.2g} to {longest:g} h"
        )
        return Criterion(boundary.name, point, None, None, UNIT, reason, kind="dose")
    bands = [b for b in (signal.bands if signal else ()) if b.frequency_hz in boundary.limits]
    known = {band.frequency_hz: band.rms for band in bands if band.rms}
    missing = [band for band in bands if not band.rms]
    if not known:
        why, needs_s = (reason, None) if reason else (missing[0].reason, missing[0].needs_s)
        return Criterion(boundary.name, point, None, None, UNIT, why, kind="dose", needs_s=needs_s)

    limits = {band: boundary.limit(band, exposure_h) for band in known}
    top = max(known, key=lambda band: known[band].value / limits[band])
    # Another band may be the worst in a longer record, so the interval is that of the worst ratio.
    scaled = [rms * (limits[top] / limits[band]) for band, rms in known.items()]
    estimate = Estimate(
        known[top].value, max(rms.low for rms in scaled), max(rms.high for rms in scaled)
    )
    details = {
        "quantity": quantity,
        "band_hz": top,
        "allowed_h": min(boundary.allowed_h(band, rms.value) for band, rms in known.items()),
        "table_h": (shortest, longest),
        "not_assessed_hz": [band.frequency_hz for band in missing],
    }
    criterion = Criterion(
        boundary.name, point, estimate, limits[top], UNIT, reason, details=details, kind="dose"
    )
    if missing and criterion.passed:
        return replace(criterion, reason=missing[0].reason, needs_s=missing[0].needs_s)
    return evidence.doubted(criterion, quantity)
