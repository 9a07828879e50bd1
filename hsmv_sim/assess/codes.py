"""STANAG 4154's limits for personnel, and the safety levels of the IMO HSC Code."""

from collections.abc import Iterator
from dataclasses import replace

from hsmv_sim.assess.criterion import Criterion, Evidence, no_point, worst
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.constants import STANDARD_GRAVITY as G
from hsmv_sim.diagnostics import note

STANAG_MINUTES = 240.0
HSC_LEVEL_1_G = 0.20
HSC_VERTICAL_G = 1.0


def stanag4154(evidence: Evidence, judging: JudgingSpec) -> Iterator[Criterion]:
    """Check STANAG 4154's limits on roll, pitch, bridge accelerations, sickness and balance."""
    values = judging.unconfirmed
    yield evidence.criterion("stanag4154 roll", "cog", "roll", "rms", 4.0)
    yield evidence.criterion("stanag4154 pitch", "cog", "pitch", "rms", 1.5)
    lateral = values.mark("STANAG's lateral limit", "stanag_lateral_g")
    for label, quantity, limit, mark in (
        ("vertical", "acc_z", 0.2, None),
        ("lateral", "acc_y", values.stanag_lateral_g, lateral),
    ):
        name = f"stanag4154 {label} acceleration at bridge"
        if not evidence.at("bridge"):
            yield Criterion(name, None, None, limit, "g", no_point("bridge"))
        for point in evidence.at("bridge"):
            yield evidence.criterion(name, point, quantity, "rms", limit, "g", mark)

    sick, tipped = "stanag4154 sickness in 4 h", "stanag4154 interruptions"
    percent, rate = values.stanag_msi_percent, values.stanag_mii_per_min
    if not evidence.people:
        yield from (evidence.nobody(sick, percent), evidence.nobody(tipped, rate))
    for point in evidence.people:
        mark = values.mark("STANAG's limit on sickness", "stanag_msi_percent")
        found = evidence.criterion(sick, point, "acc_z", "msi_percent", percent, unconfirmed=mark)
        signal = evidence.signal(point, "acc_z")[0]
        if signal and signal.incidence:
            found = replace(
                found,
                estimate=signal.incidence.after(STANAG_MINUTES),
                usage=signal.utilisation("msi_percent", percent, STANAG_MINUTES),
            )
        yield evidence.doubted(found, "acc_z")
        mark = values.mark("STANAG's limit on stumbles", "stanag_mii_per_min")
        yield evidence.criterion(tipped, point, "acc_y", "mii_per_min", rate, unconfirmed=mark)


def hsc_code(level: int, evidence: Evidence, judging: JudgingSpec) -> Iterator[Criterion]:
    """Check the five-minute peak accelerations against one safety level of the HSC Code.

    The horizontal limit applies where there are people, the vertical one at the centre of gravity.
    """
    values, name = judging.unconfirmed, f"hsc level {level} horizontal peak"
    limit = (HSC_LEVEL_1_G, values.hsc_level_2_g, values.hsc_level_3_g)[level - 1]
    mark = (
        values.mark("the limit of 0.35 g at safety level 2", "hsc_level_2_g")
        if level == 2
        else None
    )
    if limit is None:
        reason = "level 3 is the craft's own design load, which was not given"
        note("Safety level 3 needs the craft's design load. Give hsc_level_3_g in [unconfirmed].")
        yield Criterion(name, None, None, None, "g", reason)
    elif not evidence.people:
        yield evidence.nobody(name, limit)
    for point in evidence.people if limit else ():
        yield worst(
            replace(
                _five_minute_peak(evidence, judging, name, point, axis, limit, mark),
                details={"quantity": axis},
            )
            for axis in ("acc_x", "acc_y")
        )
    name = "hsc vertical peak"
    if "cog" in evidence.summary.points:
        yield _five_minute_peak(evidence, judging, name, "cog", "acc_z", HSC_VERTICAL_G, None)
    else:
        reason = "the centre of gravity was not recorded"
        yield Criterion(name, None, None, HSC_VERTICAL_G, "g", reason)


def _five_minute_peak(
    evidence: Evidence,
    judging: JudgingSpec,
    name: str,
    point: str,
    axis: str,
    limit: float | None,
    mark: str | None,
) -> Criterion:
    """The criterion on the peak acceleration that is exceeded once in five minutes.

    A record too short to count such peaks cannot pass, but fails if its largest value is beyond the
    limit.
    """
    counted = evidence.criterion(name, point, axis, "five_minute_peak", limit, "g", mark)
    if counted.needs_s is None:
        return counted
    largest = evidence.criterion(name, point, axis, "max", limit, "g", mark)
    if largest.passed is False:
        return largest
    factor = judging.unconfirmed.hsc_peak_factor
    return replace(counted, estimate=evidence.estimate(point, axis, "rms", factor / G)[0])
