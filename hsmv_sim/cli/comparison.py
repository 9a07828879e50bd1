"""A comparison of runs as tables for the terminal."""

from collections.abc import Iterator
from typing import Any

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from hsmv_sim.assess import wording
from hsmv_sim.cli.criteria import name_with_unit, scaled
from hsmv_sim.cli.screen import RESULTS
from hsmv_sim.cli.tables import cell
from hsmv_sim.cli.titled_tables import three_digits
from hsmv_sim.display import shown_unit

Json = dict[str, Any]
Row = tuple[str | Text, list[Text]]  # a name and a cell for each run; no cells for a subheading

WIDTH = 100
_NAME_WIDTH, _RUN_WIDTH = 22, 19  # the least room for a row's name, and for each run
_INPUTS = "Inputs that differ"
_TITLES = {"slams": "Impacts"}


def print_comparison(result: Json, console: Console) -> None:
    """Print `CompareResult.to_dict()`. Runs that do not fit follow in further tables."""
    runs = result["runs"]
    for run in runs:
        outcome = "" if run["outcome"] == "finished" else f", then {run['outcome']}"
        line = f"{run['label']}: {run['file']}, {run['simulated_s']:.6g} s{outcome}"
        console.print(Text(line), soft_wrap=True)
    waves = "met the same waves" if result["same_waves"] else "did NOT meet the same waves"
    if any(each["key"] == "source" for each in result["inputs"]):
        waves = "are not known to have met the same waves"
    inputs = "" if result["inputs"] else " Their inputs are the same."
    from hsmv_sim.api.compare import FURTHER

    console.print(Text(f"The runs {waves}.{inputs} Changes are from {runs[0]['label']}."))

    sections = {
        _INPUTS: [(each["key"], list(map(_input, each["values"]))) for each in result["inputs"]],
        "Motions, RMS": [
            (f"{name}, {motion['rms']['unit']}", _cells(motion["rms"]))
            for name, motion in result["motion"].items()
            if any(value is not None for value in motion["rms"]["values"])
        ],
        "Points": list(_points(result["points"])),
        **{
            _TITLES.get(key, key.capitalize().replace("_", " ")): [
                (n, _cells(row)) for n, row in result[key].items()
            ]
            for key in FURTHER
        },
        "Criteria": [*_criteria(result["criteria"]), _verdicts(runs)],
    }
    width = min(console.width, WIDTH)
    beside = max(1, (width - _NAME_WIDTH) // _RUN_WIDTH - 1)
    for title, rows in sections.items():
        for start in range(1, len(runs) if rows else 0, beside):
            shown = [0, *range(start, min(start + beside, len(runs)))]
            console.print()
            console.print(_table(title, runs, rows, shown), width=width)
    if any(False in criterion["settled"] for criterion in result["criteria"]):
        console.print("\n?  the 95 % interval contains the limit; a longer record narrows it")


def _table(title: str, runs: list[Json], rows: list[Row], shown: list[int]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    names = [Text(name) if isinstance(name, str) else name for name, _ in rows]
    # A dotted key cannot wrap, so its column has a fixed width and the values wrap instead.
    fixed = min(max(len(title), *map(len, names)), 40) if title == _INPUTS else None
    table.add_column(Text(title), overflow="fold", width=fixed)
    columns = []
    for i in shown:
        column = [Text(runs[i]["label"]), *(cells[i] if cells else Text() for _, cells in rows)]
        if title != _INPUTS:  # Rich's own alignment would strip the padding of a missing change.
            widest = max(text.cell_len for text in column)
            column = [Text(" " * (widest - text.cell_len)) + text for text in column]
        table.add_column(column[0], overflow="fold")
        columns.append(column[1:])
    for line in zip(names, *columns, strict=True):
        table.add_row(*line)
    return table


def _input(value: Any) -> Text:
    if isinstance(value, dict):
        return Text("given")
    return Text("none" if value == [] else cell(value))


def _cells(row: Json) -> list[Text]:
    """Each run's value, followed by its change from the first in a field of fixed width."""
    cells = [Text(three_digits(value)) for value in row["values"]]
    for text, change in zip(cells[1:], row["change_percent"][1:], strict=True):
        text.append(_percent(change).rjust(7), style="dim")
    return cells


def _percent(change: float | None) -> str:
    if change is None:
        return ""
    if abs(change) >= 999.5:
        return ">999%" if change > 0 else "<-999%"
    return f"{round(change):+d}%" if round(change) else "0%"


def _points(points: Json) -> Iterator[Row]:
    for name, point in points.items():
        yield Text(f"at {wording.point_name(name)}", style="bold"), []
        for quantity, statistics in point.items():
            for statistic, row in statistics.items():
                label = f" {wording.measure(quantity, statistic)}, {shown_unit(row['unit'])}"
                yield label, _cells(row)


def _criteria(criteria: list[Json]) -> Iterator[Row]:
    for point in dict.fromkeys(criterion["point"] for criterion in criteria):
        yield (
            Text("vessel" if point is None else f"at {wording.point_name(point)}", style="bold"),
            [],
        )
        for criterion in (each for each in criteria if each["point"] == point):
            values = [scaled(criterion, value) for value in criterion["values"]]
            yield f" {name_with_unit(criterion)}", _cells(criterion | {"values": values})
            yield (
                Text(f"   limit{wording.named(criterion['name']).credit}", style="dim"),
                _results(criterion),
            )


def _results(criterion: Json) -> list[Text]:
    cells = []
    for i, applies in enumerate(criterion["applies"]):
        word, style = RESULTS[criterion["passed"][i]]
        word += "?" if criterion["settled"][i] is False else ""
        limit = three_digits(scaled(criterion, criterion["limits"][i]))
        cells.append(Text.assemble((limit, "dim"), " ", (word, style)) if applies else Text())
    return cells


def _verdicts(runs: list[Json]) -> Row:
    results = (RESULTS[run["passed"]] for run in runs)
    return Text("Verdict", style="bold"), [Text(word.upper(), style) for word, style in results]
