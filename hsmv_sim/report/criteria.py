"""The section of a report on its criteria: their limits, and where those come from."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.judge import verdicts
from hsmv_sim.assess.record import PointRecord, Record
from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.assess.terms import OWN_LIMIT, SETS
from hsmv_sim.assess.wording import PROBABILITY, amount, capital, joined, point_name
from hsmv_sim.constants import MOTIONS
from hsmv_sim.diagnostics import quiet
from hsmv_sim.report.content import Block, Grid, Items
from hsmv_sim.report.messages import plain
from hsmv_sim.vessel.vessel import Vessel

# The published source of the criteria whose names start so.
_SOURCES = {
    "nordforsk": "NORDFORSK (1987), Assessment of Ship Performance in a Seaway.",
    "iso2631 sickness": "ISO 2631-3 (1985), the boundary of severe discomfort from slow vertical "
    "motion, which causes seasickness.",
    "iso2631 fatigue": "ISO 2631-1 (1985), the boundary beyond which vibration tires people.",
    "iso2631-5": "ISO 2631-5 (2018), on injury to the spine from repeated shocks.",
    "health caution": "ISO 2631-1 (1997), the zone in which vibration may harm health.",
    "crew ": "Keuning and van Walree (2006), on the peaks at which crews slow down.",
    "stanag4154": "NATO's STANAG 4154, on the limits for naval personnel.",
    "hsc ": "The International Code of Safety for High-Speed Craft (IMO 2000), Annex 3.",
    "eu ": "Directive 2002/44/EC, on workers' exposure to vibration.",
}
_BY_FREQUENCY = ("iso2631 sickness", "iso2631 fatigue")


def in_brief(judging: JudgingSpec, max_hs_m: float | None = None) -> str:
    """Name the sets of criteria, and say if there are limits of the user's own."""
    sets = [SETS.get(name, name) for name in judging.built_in]
    own = ["limits given for this assessment"] * any(True for _ in judging.own_limits())
    own += [] if max_hs_m is None else [f"the operator's limit of {max_hs_m:g} m on the waves"]
    return "; ".join([*sets, *own]) or "none"


def limits_on(vessel: Vessel, judging: JudgingSpec) -> Sequence[Criterion]:
    """The criteria that apply to a vessel, found by judging a record of faint noise."""
    noise = 1e-3 * np.random.Generator(np.random.PCG64(0)).standard_normal(2048)
    points = [PointRecord(p.name, p.role, p.activity, *[noise] * 5) for p in vessel.spec.point]
    motions, category = dict.fromkeys(MOTIONS, noise), vessel.spec.category or "any"
    record = Record(4.0, noise, motions, points, vessel.length, category, gaussian=True)
    with quiet():
        return verdicts(record, judging)


def limits(title: str, criteria: Iterable[Criterion], *, known_bands: bool = False) -> Grid:
    """List each limit once, with all the places at which it holds.

    known_bands : whether the criteria hold the limits of the frequencies that govern.
    """
    places: dict[tuple[str, str, str], list[str]] = {}
    for each in criteria:
        if "event" in each.details and not each.limit:
            continue
        words, limit = each.words, amount(each.limit, each.unit)
        if each.name.startswith(_BY_FREQUENCY):
            band = each.details.get("band_hz") if known_bands else None
            limit = f"{limit} at {band:g} Hz" if band else "a curve over frequency"
        source = {OWN_LIMIT: "given for this assessment", "": "this program"}.get(words.source)
        source = (source or words.source) + " †" * bool(each.unconfirmed and not each.turns)
        where = point_name(words.point) if words.point else "whole vessel"
        places.setdefault((capital(words.what), limit, source), []).append(
            where if each.applies else "no such place is given"
        )
    rows = [[what, ", ".join(dict.fromkeys(at)), *rest] for (what, *rest), at in places.items()]
    return Grid(title, ("what is limited", "where", "limit", "source"), rows)


def sources(criteria: Sequence[Criterion], hours: float | None) -> Iterator[Block]:
    """Say how to read the limits, where they are published, and which are not confirmed."""
    if any(each.unit == PROBABILITY for each in criteria):
        yield "Slamming and deck wetness are limited as the share of the waves met that cause them."
    if any(each.name.startswith(_BY_FREQUENCY) for each in criteria):
        time = f"{hours:.3g} hours" if hours else "the time"
        yield (
            "The limits on sickening acceleration and on tiring vibration depend on the frequency, "
            f"and are those for {time} on board. The frequency that is nearest to its limit counts."
        )
    cited = [
        text for key, text in _SOURCES.items() if any(c.name.startswith(key) for c in criteria)
    ]
    if cited:
        yield Items(cited, "Sources")
        yield (
            "The values were taken from Faltinsen (2005), Hydrodynamics of High-Speed Marine "
            "Vehicles, and other public transcriptions, and not from the standards themselves."
        )
    if marks := [plain(c.unconfirmed) for c in criteria if c.unconfirmed and not c.turns]:
        yield f"† No public source confirms {joined(list(dict.fromkeys(marks)), 'or')}."


def operators_limits(
    hs_m: float | None, wind_m_s: float | None, where: str = "at sea"
) -> list[list[str]]:
    """The rows of the operator's own limits on the weather."""
    own = ("Significant wave height", hs_m, "m"), ("Wind speed", wind_m_s, "m/s")
    return [
        [what, where, f"{most:g} {unit}", "the operator"]
        for what, most, unit in own
        if most is not None
    ]
