"""Criteria on the broaches, bow dives and surf-riding of a vessel that ran free.

A broach and a bow dive are rare, so a record without one proves little. Each is therefore judged by
a continuous measure, whose largest value is extrapolated from the record to the exposure.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.assess.channel import spans
from hsmv_sim.assess.confidence import BATCHES, Estimate, Z, count_estimate
from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.record import Record, Series
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.constants import GRAVITY
from hsmv_sim.parts.free_running.events import BROACH_DEG, LOST_DEG, Spell, SternSeaEvents

SURF_RIDING, BROACHING, BOW_DIVING = EVENTS = "surf-riding", "broaching", "bow diving"
# The quantities whose doubts concern each criterion.
QUANTITIES = {SURF_RIDING: "surge", BROACHING: "yaw", BOW_DIVING: "relative_elevation"}

_COURSE_ERROR, _IMMERSION = "steering/course_error", "free_running/bow_immersion"
_BLOCK = 2**15  # samples that are read at once
_USUAL_SPELL = 30.0  # of surf-riding, times sqrt(L / g)
_SCALE_ERROR = 1.05 / math.sqrt(BATCHES)  # the relative standard error of a Gumbel scale by moments


def stern_sea_criteria(record: Record, judging: JudgingSpec) -> Iterator[Criterion]:
    """Yield the criterion of each event that the free motions allow; none for a held path."""
    series = record.free_running
    if len(series.get(_IMMERSION, ())) < 2 or record.length_m is None:
        return
    events = SternSeaEvents.find(series, record.sample_rate_hz, record.length_m, record.joins)
    longer = 1.0 if record.regular else max(3600 * judging.exposure_h / events.duration_s, 1.0)
    if "surge" not in record.restrained:
        yield _surf_riding(record, events, judging)
    if "yaw" not in record.restrained and _COURSE_ERROR in series:
        yield _broaching(series[_COURSE_ERROR], events.broaches, longer, judging)
    yield _bow_diving(series[_IMMERSION], events.bow_dives, longer, judging)


def has_happened(criterion: Criterion) -> bool:
    """Whether a criterion fails by a broach or a bow dive that is in the record itself."""
    return criterion.kind == "peak" and bool(criterion.details.get("spells"))


def surf_riding_mark(judging: JudgingSpec) -> str | None:
    """What is unconfirmed in the limit on surf-riding, unless the user has given it."""
    text = "the share of the time that a vessel may surf-ride"
    return judging.unconfirmed.mark(text, "surf_riding_percent")


def _surf_riding(record: Record, events: SternSeaEvents, judging: JudgingSpec) -> Criterion:
    """Only the time on a steep wave counts. A gentle one may carry a vessel without any danger."""
    slope, ratio = (record.free_running[f"free_running/{n}"] for n in ("wave_slope", "speed_ratio"))

    def steep_percent(first: int, last: int) -> float:
        """The share of the record that lies in this span, on a steep wave and at a raised speed."""
        steep = judging.unconfirmed.surf_riding_slope
        blocks = spans(first, min(last, len(slope)), _BLOCK)
        counts = (np.sum((slope[a:b] >= steep) & (ratio[a:b] > 1)) for a, b in blocks)
        return 100 * float(sum(counts)) / len(slope)

    samples = np.rint(np.reshape(events.surf_riding, (-1, 2)) * record.sample_rate_hz).astype(int)
    shares = [own for first, last in samples.tolist() if (own := steep_percent(first, last))]
    percent, spells = sum(shares), len(shares)
    share = Estimate.exact(percent)
    if spells and not record.regular:
        share = (count_estimate(spells) * (percent / spells)).mapped(lambda end: min(end, 100.0))
    elif not record.regular:  # A longer record may have spells wherever this one runs fast.
        usual = (
            100 * _USUAL_SPELL * math.sqrt((record.length_m or 0.0) / GRAVITY) / events.duration_s
        )
        share = Estimate(
            0.0, 0.0, min(count_estimate(0).high * usual, steep_percent(0, len(slope)))
        )
    mark = surf_riding_mark(judging)
    limit, details = judging.unconfirmed.surf_riding_percent, {"spells": spells}
    return Criterion(SURF_RIDING, None, share, limit, "%", None, mark, details, kind="count")


def _broaching(
    error: Series, broaches: Sequence[Spell], longer: float, judging: JudgingSpec
) -> Criterion:
    """The helm is taken to be hard over at `BROACH_DEG`, unless the record shows that it is not."""
    lowest, highest, _ = _batches(error)
    largest = np.maximum(highest, -lowest)
    limit = LOST_DEG if largest.max() > BROACH_DEG and not broaches else BROACH_DEG
    found = _extreme(BROACHING, largest, limit, "deg", broaches, longer)
    if broaches:
        text = f"The vessel broached {_times(broaches)}, and swung {largest.max():.0f}° off course."
    else:
        text = (
            f"A broach is to be expected within {judging.exposure_h:g} h: the course error would "
            f"reach {found.value:.3g}°, and the limit is {limit:g}°. The record has none, and "
            f"reaches {largest.max():.3g}°."
        )
    return _reported(found, text)


def _bow_diving(
    immersion: Series, dives: Sequence[Spell], longer: float, judging: JudgingSpec
) -> Criterion:
    """The water's rise at the stem is compared with the mean freeboard there."""
    _, highest, mean = _batches(immersion)
    freeboard = max(-mean, 0.0)
    found = _extreme(BOW_DIVING, highest + freeboard, freeboard, "m", dives, longer)
    if dives:
        text = (
            f"The bow dived {_times(dives)}, with up to {highest.max():.2g} m of water over the "
            "deck at the stem."
        )
    else:
        text = (
            f"A bow dive is to be expected within {judging.exposure_h:g} h: the water would rise "
            f"{found.value:.3g} m at the stem, and the freeboard is {freeboard:.3g} m. The record "
            f"has none, and reaches {highest.max() + freeboard:.3g} m."
        )
    return _reported(found, text)


def _extreme(
    name: str, maxima: Array, limit: float, unit: str, spells: Sequence[Spell], longer: float
) -> Criterion:
    """The criterion on the largest value in a time `longer` times that of the record.

    The squares of the `maxima` of equal stretches follow Gumbel's distribution, exactly so for a
    Gaussian motion. Its scale gives the growth, and is larger where the motion has a heavy tail.
    """
    seen, squares = float(maxima.max()), np.maximum(maxima, 0.0) ** 2
    scale = float(squares.std(ddof=1)) * math.sqrt(6) / math.pi
    growth = scale * math.log(longer)
    # The scatter of the record's own largest value matters less as the record nears the exposure.
    error = Z * math.hypot(scale * math.pi * math.sqrt((1 - 1 / longer) / 6), _SCALE_ERROR * growth)
    growths = Estimate(growth, max(growth - error, 0.0), growth + error)
    estimate = growths.mapped(lambda own: math.sqrt(seen**2 + own))
    details = {"spells": len(spells), "largest_in_record": seen}
    return Criterion(name, None, estimate, limit, unit, details=details, kind="peak")


def _batches(series: Series) -> tuple[Array, Array, float]:
    """The lowest and the highest value in each of several equal stretches, and the mean of all."""
    edges = np.linspace(0, len(series), min(BATCHES, len(series)) + 1).astype(int).tolist()
    rows = []
    for first, last in pairwise(edges):
        blocks = (np.asarray(series[a:b], dtype=float) for a, b in spans(first, last, _BLOCK))
        low, high, sums = zip(*((b.min(), b.max(), b.sum()) for b in blocks), strict=True)
        rows.append((min(low), max(high), sum(sums)))
    lowest, highest, totals = np.transpose(rows)
    return lowest, highest, float(totals.sum() / len(series))


def _reported(criterion: Criterion, failure: str) -> Criterion:
    if criterion.passed:
        return criterion
    return replace(criterion, details={**criterion.details, "event": failure})


def _times(spells: Sequence[Spell]) -> str:
    first = f"{spells[0][0]:.0f} s into the record"
    return f"once, {first}" if len(spells) == 1 else f"{len(spells)} times, first {first}"
