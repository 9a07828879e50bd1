"""What a study finds of one variant: its figures, the caveats on them, and its verdict."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from hsmv_sim.assess import wording
from hsmv_sim.assess.criterion import CAPSIZE
from hsmv_sim.assess.stern_seas import EVENTS
from hsmv_sim.assess.verdict import Verdict
from hsmv_sim.constants import BOW_BURIED
from hsmv_sim.formats.stored.study_file import Case, StoredStudy
from hsmv_sim.operability_study.allowed import Envelope, Seas
from hsmv_sim.operability_study.limits import UNSTABLE
from hsmv_sim.operability_study.operators_limits import NO_WIND
from hsmv_sim.operability_study.shares import (
    BEYOND,
    LINEAR,
    Shares,
    case_summary,
    is_judged,
    withheld,
)
from hsmv_sim.operability_study.trials import OFF_COURSE, RANGE
from hsmv_sim.sea.climate import LEAST_HS

Json = dict[str, Any]

_NOTABLE_PERCENT = 1.0  # a smaller percentage of the time gets no caveat
_MUCH_UNRECORDED_PERCENT = 10.0
_UNMODELLED = {
    RANGE: "the sea is above the model's range",
    NO_WIND: "the wind is not recorded",
    OFF_COURSE: "the vessel leaves the course or speed that it is held to",
}
_SIMULATE = 'Set domain = "auto" to simulate.'
_LOSSES = {
    CAPSIZE: ("capsizes", "Check the loading"),
    BOW_BURIED: ("buries its bow", "Check the freeboard"),
}


def variant_summary(study: StoredStudy, variant: int) -> tuple[Json, Verdict]:
    """One variant's limits, caveats and verdict; with a climate, also its operability."""
    cases = [case for case in study.cases if case.variant == variant]
    rows = [case_summary(study, case) for case in cases]
    summary: Json = {"name": study.names[variant]}
    summary |= dict.fromkeys(("operability_percent", "by_basis", "windows"))
    doubts = [*_unjudged(cases), *_format_1_doubts(study), *_wind_doubts(study)]
    caveats: list[str]
    lost = {cause: _speeds_limited(rows, cause, study.spec.max_hs_m) for cause in _LOSSES}
    if not any(is_judged(study, case) for case in cases):
        summary |= withheld() if study.climate else {}
        verdict, caveats = Verdict(doubts=("Nothing can be judged, so there is no figure.",)), []
    elif study.climate is None:
        verdict, caveats = _envelope_verdict(study, cases, rows)
    else:
        shares = Shares(study, variant, Seas.of(study, study.climate))
        summary |= shares.summary()
        for case, row in zip(cases, rows, strict=True):
            row |= shares.of_case(case) if is_judged(study, case) else {"interval_percent": None}
        verdict, caveats = _operability_verdict(study, summary, shares)
        lost = {cause: own and shares.speeds_limited_by(cause) for cause, own in lost.items()}
    doubts += [*_texts(cases, "omitted"), *_stern_sea_doubts(cases, rows)]
    dangers = tuple(_dangers(cases, lost))
    verdict += Verdict(dangers, tuple(dict.fromkeys(doubts)), tuple(_remarks(study, cases)))
    caveats = [
        *dangers,
        *verdict.doubts,
        *caveats,
        *_texts(cases, "caveats"),
    ]
    return summary | verdict.to_dict() | {"caveats": caveats, "cases": rows}, verdict


def comfort_summary(study: StoredStudy, variant: int) -> Json | None:
    """A variant's summary for the time in which the `comfort` criteria are met as well."""
    if not study.spec.comfort:
        return None
    summary, _ = variant_summary(replace(study, cases=study.comfort), variant)
    kept = {key: v for key, v in summary.items() if key not in ("name", "verdict", "reasons")}
    kept["cases"] = [row | {"stern_seas": None} for row in kept["cases"]]  # They are the study's.
    return {"sets": list(study.spec.comfort), **kept}


def _texts(cases: Sequence[Case], key: str) -> list[str]:
    return list(dict.fromkeys(str(text) for case in cases for text in case.arrays.get(key, ())))


def _speeds(cases: Sequence[Case]) -> str:
    return ", ".join(f"{speed:g}" for speed in sorted({case.speed_kn for case in cases})) + " kn"


def _unjudged(cases: Sequence[Case]) -> Iterator[str]:
    for text in _texts(cases, "unjudged"):
        own = [case for case in cases if text in case.arrays.get("unjudged", ())]
        where = f" That is so at {_speeds(own)}, and those seas count as not operable."
        yield text + where * (len(own) < len(cases))
    if failed := [case for case in cases if case.error]:
        yield (
            f"{len(failed)} of {len(cases)} cases failed, at {_speeds(failed)}, and count as never "
            "operable."
        )


def _format_1_doubts(study: StoredStudy) -> Iterator[str]:
    if study.version == 1:
        yield (
            "The study is stored in format 1, whose limits need not have been survived or lie "
            "within the model's range. Run it again for a verdict."
        )
    if study.spec.climate and study.climate is None:
        yield (
            "There is no figure, since format 1 stored a record of waves by its rows and not by "
            "its hours. Run the study again from its files."
        )
    elif study.left_out:
        counted = ", and which counts as not operable" * (study.version > 1)
        yield (
            f"The stored climate lacks {100 * study.left_out:.2g} % of the time, in which its seas "
            f"were steep{counted}. Run the study again from its files to judge them."
        )


def _wind_doubts(study: StoredStudy) -> Iterator[str]:
    if study.climate and study.spec.max_wind_m_s and not len(study.climate.wind):
        yield (
            "The climate has no wind, so the operator's limit on it is held against the wind that "
            "would raise each sea. Give a climate with a real one."
        )


def _speeds_limited(rows: Sequence[Json], cause: str, max_hs: float | None) -> list[float]:
    """The speeds at which `cause` sets a limit below the operator's own."""
    return [
        row["speed_kn"]
        for row in rows
        for hs, governing in zip(row["limiting_hs_m"], row["governing"], strict=True)
        if governing == cause and (max_hs is None or hs < max_hs)
    ]


def _dangers(cases: Sequence[Case], lost: Mapping[str, Collection[float]]) -> Iterator[str]:
    """Failures that no operability makes up for: instability in calm water, and loss of the vessel.

    `lost` holds the speeds at which each of the `_LOSSES` sets a limit.
    """
    if unstable := [case for case in cases if case.arrays.get("unstable")]:
        yield f"At {_speeds(unstable)} the vessel is {UNSTABLE}, and never operable."
    for cause, (fate, cure) in _LOSSES.items():
        if own := [case for case in cases if case.speed_kn in lost[cause]]:
            yield (
                f"At {_speeds(own)} the vessel {fate} in seas that no criterion bars. They are "
                f"above its limit, and it has no margin below them. {cure}, or drop that speed."
            )


def _remarks(study: StoredStudy, cases: Sequence[Case]) -> Iterator[str]:
    """The cases' remarks. They concern any limit, even one that the climate never reaches."""
    for text in _texts(cases, "remarks"):
        yield text.replace("The verdict turns on", "At least one limiting wave height turns on")
    if names := [f'"{name}"' for name in _texts(cases, "uncovered")]:
        yield wording.uncovered(names, "operating limit" if study.spec.comfort else "criterion")


def _envelope_verdict(
    study: StoredStudy, cases: Sequence[Case], rows: Sequence[Json]
) -> tuple[Verdict, list[str]]:
    """The verdict and caveats of a study without a climate."""
    if not any(max(row["limiting_hs_m"]) for row in rows):
        return Verdict(failures=("The vessel meets its criteria in no sea.",)), []
    envelopes = [Envelope(study, case) for case in cases]
    if any(np.any(~own.simulated & (own.least[0] > own.linear_up_to)) for own in envelopes):
        text = f"The limits are linear estimates, which slams or capsizes may overturn. {_SIMULATE}"
        return Verdict(doubts=(text,)), []
    linear = any(np.any(~own.simulated & (own.least[0] > 0)) for own in envelopes)
    return Verdict(), [f"The limits are linear estimates. {_SIMULATE}"] * linear


def _operability_verdict(
    study: StoredStudy, summary: Json, shares: Shares
) -> tuple[Verdict, list[str]]:
    """The verdict and caveats on the operability in a climate."""
    percent, required = summary["operability_percent"], study.spec.required_percent
    verdict, caveats = Verdict(), list(_climate_caveats(study, shares.seas))
    if percent == 0:
        cause = wording.cause(summary["days_lost"][0]["criterion"])
        verdict = Verdict(failures=(f"No sea of the climate is operable, mostly for {cause}.",))
    elif required is None:
        verdict = Verdict(
            remarks=(
                "No operability is required, so its size is not judged. Set required_percent.",
            )
            * (percent < 100)
        )
    elif percent < required:
        text = f"The vessel is operable {percent:.1f} % of the time; {required:g} % is required."
        verdict = Verdict(failures=(text,))
    elif (gaps := _unrecorded(shares.seas)) and percent * (1 - gaps / 100) < required:
        text = f"The {required:g} % that is required turns on the gaps in the climate. Fill them."
        verdict = Verdict(doubts=(text,))
    elif summary["interval_percent"][0] < required:
        text = f"More seeds may turn the verdict: {required:g} % lies within the figure's interval."
        verdict = Verdict(remarks=(text,))
    if linear := summary["by_basis"][LINEAR]:
        text = f"{linear:.3g} % of the operable time is a linear estimate"
        if shares.unproven_percent > 1e-6:
            text += ", which misses slams, planing, saturation and capsizes that can matter here"
            verdict += Verdict(doubts=(f"{text}. {_SIMULATE}",))
        else:
            caveats.append(f"{text}. {_SIMULATE}")
    if (beyond := summary["by_basis"][BEYOND]) >= _NOTABLE_PERCENT:
        caveats.append(
            f"{beyond:.3g} % of the operable time is in seas beyond the model's range. "
            + (
                "They are steeper than real seas, and pass at every period that they might have."
                if study.version > 1
                else "Do not rely on them."
            )
        )
    lost = {each["criterion"]: each["days_a_year"] for each in summary["days_lost"]}
    for cause, what in _UNMODELLED.items():
        if (share := 100 * lost.get(cause, 0.0) / summary["days_covered"]) >= _NOTABLE_PERCENT:
            caveats.append(
                f"In {share:.3g} % of the time {what}. That cannot be judged, and counts as not "
                "operable."
            )
    return verdict, caveats


def _unrecorded(seas: Seas) -> float:
    """The gaps in a wave record as a percentage of its span; 0 if they are too few to matter."""
    gaps = float(seas.climate.unrecorded.sum())
    percent = 100 * gaps / (1 + gaps)
    return percent if percent >= _MUCH_UNRECORDED_PERCENT else 0.0


def _climate_caveats(study: StoredStudy, seas: Seas) -> Iterator[str]:
    climate = seas.climate
    for name, values in (("period", seas.period), ("direction", seas.direction)):
        unknown = (np.isnan(values) & (seas.parts > 0)).any(axis=1) & (climate.hs_high >= LEAST_HS)
        percent = 100 * climate.probability[unknown].sum()
        if percent >= _NOTABLE_PERCENT and (name == "period" or study.spec.course_deg):
            yield f"{percent:.3g} % of the climate has no {name}, and is judged at the worst one."
    percent = 100 * climate.probability[climate.unbounded.nonzero()].sum()
    if percent >= _NOTABLE_PERCENT:
        yield (
            f"{percent:.3g} % of the climate is in a class of heights that has no upper end, and "
            "counts as not operable. Give the class one."
        )
    if percent := _unrecorded(seas):
        yield (
            f"The climate has no wave height for {percent:.0f} % of the time that it spans. The "
            "figure is for the rest, and is too high if the gaps fell in storms."
        )


def _stern_sea_doubts(cases: Sequence[Case], rows: Sequence[Json]) -> Iterator[str]:
    if own := [case for case, row in zip(cases, rows, strict=True) if row["not_assessed"]]:
        names = [name for name in EVENTS if any(name in row["not_assessed"] for row in rows)]
        yield (
            f"At {_speeds(own)} the vessel did not run free in seas from abaft the beam, so its "
            f"limits there may be too high. Not assessed: {', '.join(names)}. Run the study with "
            "the default domain, nonlinear, free_running and restrain."
        )
