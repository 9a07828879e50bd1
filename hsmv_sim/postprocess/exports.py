"""A judged run as a spreadsheet, a CSV file or an xarray dataset."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hsmv_sim.assess.channel import spans
from hsmv_sim.assess.terms import QUANTITIES, STATISTICS
from hsmv_sim.assess.wording import measure, statement
from hsmv_sim.formats.stored.series_paths import stored_path
from hsmv_sim.formats.tables.spreadsheet import write_csv, write_workbook
from hsmv_sim.postprocess.subject import Subject

if TYPE_CHECKING:
    import xarray

SUFFIXES = (".csv", ".xlsx")
MOST_CELLS = 1_000_000  # the most samples of all histories that a workbook takes
_CRITERION_COLUMNS = ("name", "point", "value", "limit", "unit", "passed", "margin", "reason")


def export(subject: Subject, result: dict[str, Any], path: Path) -> None:
    """Write the histories as CSV, or `result` as a workbook with the histories if they fit."""
    if path.suffix.lower() == ".csv":
        write_csv(path, _histories(subject))
        return
    about = [
        ("subject", subject.name),
        *((key, result[key]) for key in ("duration_s", "exposure_h", "passed", "verdict")),
    ]
    about += [
        (kind[:-1], text) for kind in ("reasons", "warnings", "notes") for text in result[kind]
    ]
    criteria = (
        [*(each.get(key) for key in _CRITERION_COLUMNS), statement(each, not subject.runs)]
        for each in result["criteria"]
    )
    sheets: dict[str, Any] = {
        "about": about,
        "criteria": [(*_CRITERION_COLUMNS, "in words"), *criteria],
        "statistics": _statistics(result),
    }
    if subject.samples * len(subject.series) <= MOST_CELLS:
        sheets["histories"] = _histories(subject)
    else:
        about.append(("note", "The histories are too long for a workbook. Export them as .csv."))
    write_workbook(path, sheets)


def _histories(subject: Subject) -> Iterator[list[Any]]:
    yield ["time (s)", *(f"{name} ({subject.quantity(name).units})" for name in subject.series)]
    for start, stop in spans(0, subject.samples, 4096):
        block = np.column_stack([own[start:stop] for own in subject.series.values()])
        for time, row in zip(subject.times(start, stop), block.tolist(), strict=True):
            yield [round(float(time), 9), *(float(f"{value:.7g}") for value in row)]


def _statistics(result: dict[str, Any]) -> Iterator[tuple[Any, ...]]:
    yield "point", "quantity", "statistic", "value", "in words"
    for point, signals in [("cog", result["motion"]), *result["points"].items()]:
        for name, signal in signals.items():
            for key, value in signal.items() if isinstance(signal, dict) else ():
                if isinstance(value, int | float):
                    is_named = name in QUANTITIES and key in STATISTICS
                    yield point, name, key, value, measure(name, key) if is_named else None


def to_xarray(subject: Subject) -> "xarray.Dataset":
    import xarray

    def variable(name: str, values: np.ndarray) -> tuple[str, np.ndarray, dict[str, str]]:
        return "time", values, subject.quantity(name)._asdict()

    return xarray.Dataset(
        {
            stored_path(name).replace("/", "."): variable(name, own[:])
            for name, own in subject.series.items()
        },
        {"time": variable("time", subject.times(0, subject.samples))},
    )
