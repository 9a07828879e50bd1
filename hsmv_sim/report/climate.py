"""The section of a study's report on its wave climate."""

import calendar
from pathlib import PurePath

import numpy as np

from hsmv_sim.assess.wording import joined
from hsmv_sim.formats.stored.study_file import StoredStudy
from hsmv_sim.report.content import Block, Grid, Section, facts
from hsmv_sim.report.phrases import PERIODS, percent, seas_from, spectrum
from hsmv_sim.sea.climate import Climate

_MOST_CLASSES = 12  # of height, and of period, in the scatter diagram


def in_brief(study: StoredStudy) -> str:
    if (climate := study.climate) is None:
        return f"Seas with a {_periods(study)}, and no climate."
    return (
        f"The wave climate in {PurePath(study.spec.climate or '').name}, in which the significant "
        f"wave height averages {climate.probability @ climate.hs:.1f} m and is above "
        f"{_exceeded(climate, 0.1):.1f} m for a tenth of the time."
    )


def climate_section(study: StoredStudy) -> Section:
    spec, climate = study.spec, study.climate
    headings = [f"{own:g}°" + f" ({seas_from(own)})" * (own % 90 == 0) for own in spec.headings_deg]
    met = ", each for the same share of the time" * bool(climate and len(headings) > 1)
    if spec.course_deg:
        met = f", as met on the compass courses {joined([f'{c:g}°' for c in spec.course_deg])}"
    elif weights := spec.heading_weights:
        met = f", for {joined([f'{100 * w / sum(weights):.0f}' for w in weights])} % of the time"
    dated = climate is not None and climate.month.any()
    months: list[int] = np.unique(climate.month).astype(int).tolist() if climate and dated else []
    given: dict[str, str | None] = {
        "Source": PurePath(spec.climate or "").name,
        "Kind": ("a dated series" if dated else "a table") + " of sea states" if climate else None,
        "Months": "all" if len(months) == 12 else joined([calendar.month_name[n] for n in months]),
        "Waves studied": _periods(study),
        "Kind of sea": spectrum(spec.spectrum, spec.peak_enhancement, spec.spreading),
        "Headings to the waves": joined(headings) + met,
        "Depth": f"{spec.depth_m:g} m" if spec.depth_m else "deep water",
    }
    blocks: list[Block] = [facts("", given)]
    blocks += [scatter_diagram(climate, PERIODS[study.period_kind])] if climate else []
    return Section("The wave climate" if climate else "The seas", blocks)


def scatter_diagram(climate: Climate, period: str) -> Grid:
    """Tabulate the share of the time in each class of height and period."""
    top = _exceeded(climate, 0.001)
    step = next(s for s in (0.05, 0.1, 0.25, 0.5, 1, 2, 5, 50) if top <= s * _MOST_CLASSES)
    edges = step * np.arange(1, max(np.ceil(top / step - 1e-3), 1) + 1)
    below = np.array([0 * climate.hs, *map(climate.below, edges), 1 + 0 * climate.hs])
    time = 100 * np.diff(below, axis=0) * climate.probability
    known = np.isfinite(climate.period)
    width = np.ceil((np.ptp(climate.period[known]) + 1) / _MOST_CLASSES) if known.any() else 1
    classes = np.floor(climate.period / width + 0.5) * width
    columns = {f"{own:g} s": classes == own for own in np.unique(classes[known])}
    columns |= {} if known.all() else {"not known": ~known}
    names = [*(f"{edge - step:g} to {edge:g}" for edge in edges), f"above {edges[-1]:g}"]
    rows = [
        [name, *(_share(own[chosen].sum()) for chosen in columns.values()), _share(own.sum())]
        for name, own in zip(names, time, strict=True)
        if own.sum() > 1e-6
    ]
    remark = f"Per cent of the time, by significant wave height (rows) and nearest {period}."
    return Grid("How often each sea occurs", ("height, m", *columns, "all"), rows, remark)


def _share(value: float) -> str:
    return "" if value < 1e-6 else "<0.1" if value < 0.05 else percent(value)


def _periods(study: StoredStudy) -> str:
    low, high = study.periods[[0, -1]]
    return f"{PERIODS[study.period_kind]} of {f'{low:.3g} to ' * bool(low < high)}{high:.3g} s"


def _exceeded(climate: Climate, share: float) -> float:
    """The significant wave height that is exceeded for this share of the time."""
    low, high = 0.0, float(climate.hs_high.max())
    for _ in range(20):
        middle = (low + high) / 2
        above = climate.probability @ (1 - climate.below(middle))
        low, high = (middle, high) if above > share else (low, middle)
    return high
