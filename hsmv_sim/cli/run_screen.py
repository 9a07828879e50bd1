"""A judged run or record, as the terminal shows it."""

from typing import Any

from rich.console import Console

from hsmv_sim.assess import terms, wording
from hsmv_sim.cli.criteria import failures, print_criteria, print_failures
from hsmv_sim.cli.screen import Screen, say
from hsmv_sim.cli.statistics import print_motions, print_statistics
from hsmv_sim.cli.tables import fixed, print_table
from hsmv_sim.parts.base.summary import reporters

Json = dict[str, Any]

_IN_BRIEF = ("propulsion", "free_running")  # the parts whose sentences tell the speed


def run_screen(result: Json, console: Console) -> Screen:
    measured = not (result["motion"] or result["running"])
    failed, governing = failures(result), result["governing"]
    said = {wording.statement(each, measured) for each in (governing, *failed) if each}

    def findings(whole: bool) -> None:
        if governing:
            band = governing["details"].get("band_hz")
            within = f" That is in the {band:g} Hz band." if band else ""
            say(console, wording.statement(governing, measured) + within, "Governing: ")
        for key in (key for key in _IN_BRIEF if result[key]):
            for sentence in reporters()[key].describe(result[key]):
                say(console, f"{sentence}.")
        if failed and failed != [governing]:
            print_failures(failed, console, whole)
        if not (result["criteria"] or whole):
            console.print()
            print_motions(result, console)

    def details() -> None:
        _print_parts(result, console)
        print_statistics(result, console)
        print_criteria(result["criteria"], console)

    cost = f" in {result['cpu_s']:.2g} s of CPU time" if result.get("cpu_s") else ""
    kind = " recorded" if measured else " simulated"
    outcome = "" if result["outcome"] == "finished" else f", then {result['outcome']}"
    return Screen(
        _counts(result["criteria"]),
        findings,
        details,
        (text for text in result["reasons"] if text not in said),
        f"{result['file']}: {result['simulated_s']:.6g} s{kind}{cost}{outcome}",
    )


def _counts(criteria: list[Json]) -> str:
    verdicts = [criterion["passed"] for criterion in criteria]
    counts = [
        f"{verdicts.count(verdict)} {label}"
        for verdict, label in ((False, "failed"), (None, "not judged"), (True, "passed"))
        if verdict in verdicts
    ]
    return f"Criteria: {', '.join(counts)}." if counts else ""


def _print_parts(result: Json, console: Console) -> None:
    if "added_resistance_n" in (running := result["running"]):
        say(
            console,
            f"Running trim {running['trim_deg']:.2f}°, sinkage {running['sinkage_m']:.3f} m; the "
            f"waves add a mean resistance of {running['added_resistance_n'] / 1e3:.3g} kN.",
        )
    described = [
        item
        for key, module in reporters().items()
        if result[key] and key not in _IN_BRIEF
        for item in module.describe(result[key])
    ]
    for sentence in (item for item in described if isinstance(item, str)):
        say(console, f"{sentence}.")
    if any(place["count"] for place in (result["slams"] or {}).values()):
        say(console, terms.IMPACTS)
    for name, point in result["points"].items():
        exposed = point.get("relative_elevation", {}).get("exposed_percent")
        if point["role"] == "inlet" and exposed:
            say(console, f"{name} is out of the water for {exposed:.2g} % of the time.")
    console.print()
    for table in (item for item in described if not isinstance(item, str)):
        rows = (
            [name, *(fixed(value, table.decimals) for value in own)] for name, own in table.rows
        )
        print_table(console, list(table.headings), rows, left=1)
        console.print()
