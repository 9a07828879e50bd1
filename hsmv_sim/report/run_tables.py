"""The tables of results in the report of a run or a record."""

from collections.abc import Iterator, Sequence

from hsmv_sim.api.run_result import RunResult
from hsmv_sim.assess import terms
from hsmv_sim.assess.criterion import PEOPLE, Criterion
from hsmv_sim.assess.wording import amount, capital, event_rate, point_name, scaled_unit
from hsmv_sim.constants import STANDARD_GRAVITY
from hsmv_sim.display import number, verdict_word
from hsmv_sim.parts.base.summary import SummaryTable, reporters
from hsmv_sim.report.content import Block, Grid, Items, without_blanks

_FELT = ("heave", "roll", "pitch")  # The others hold the slow wander about the path.
_OF_MOTIONS = ("rms", "max", "zero_crossing_period_s")
_OF_PEOPLE = {"weighted_rms": "m/s²", "vdv": "m/s^1.75", "vomiting_percent": "%"}
_ON_THE_COURSE = ("free_running", "steering")  # These stand with the figure of the course.


def against_limits(criteria: Sequence[Criterion]) -> Grid:
    """Set each value beside its limit: failures first, then what was not judged."""
    ranked = sorted(
        criteria, key=lambda c: (c.passed is not False, c.passed is True, -(c.utilisation or 0))
    )
    remark = (
        "A question mark means that the limit lies within the interval, so that a longer record "
        "could turn the result."
    ) * any(each.settled is False for each in criteria)
    if any(c.passed and c.kind == "level" and number(c.value) == "0" for c in criteria):
        remark += " An RMS of 0 means that this sea does not test that motion."
    headings = ("what is limited", "where", "value", "95 % interval", "limit", "result")
    return without_blanks(Grid("Values against limits", headings, list(map(_row, ranked)), remark))


def _row(criterion: Criterion) -> list[str]:
    words, found, unit = criterion.words, criterion.estimate, criterion.unit
    ends = [number(scaled_unit(unit)[0] * end) for end in (found.low, found.high)] if found else []
    happened = "event" in criterion.details and not criterion.limit
    return [
        capital(words.what),
        point_name(words.point) if words.point else "whole vessel",
        "it happened" if happened else amount(criterion.value, unit),
        " to ".join(ends) * (len(set(ends)) > 1),
        "never" if happened else amount(criterion.limit, unit),
        verdict_word(criterion.passed) + "?" * (criterion.settled is False),
    ]


def measurements(result: RunResult) -> Iterator[Block]:
    """Tabulate the motions, the accelerations where someone may be, and the slams."""
    found = result.assessment.to_dict()
    moving = {"wave": found["wave"], **{n: found["motion"].get(n) for n in _FELT}}
    rows = [
        [
            f"{capital(terms.QUANTITIES[name])}, {own['unit'].replace('deg', 'degrees')}",
            *(number(own.get(key)) for key in _OF_MOTIONS),
        ]
        for name, own in moving.items()
        if own and number(own["rms"]) not in ("0", "–")
    ]
    headings = [terms.STATISTICS[key].heading + ", s" * key.endswith("_s") for key in _OF_MOTIONS]
    yield Grid("Motions", ("", *headings), rows, _meanings(_OF_MOTIONS[1:]))

    points = {
        name: own
        for name, own in found["points"].items()
        if "acc_z" in own and own["role"] not in terms.UNMANNED
    }
    rows = [
        [
            point_name(name),
            _in_g(own["acc_z"]["rms"]),
            *(number(own["acc_z"][key]) for key in ("rms", "max")),
            number(own.get("acc_y", {}).get("rms")),
        ]
        for name, own in points.items()
    ]
    headings = ["where", "vertical RMS, g", "the same, m/s²", "vertical, largest, m/s²"]
    remark = "The largest value is unfiltered, so with slams it is far above a filtered peak."
    yield without_blanks(Grid("Accelerations", [*headings, "lateral RMS, m/s²"], rows, remark))
    manned = [name for name, own in points.items() if own["activity"] or own["role"] in PEOPLE]
    rows = [
        [point_name(name), *(number(points[name]["acc_z"].get(key)) for key in _OF_PEOPLE)]
        for name in manned or points
    ]
    headings = [f"{terms.STATISTICS[key].heading}, {unit}" for key, unit in _OF_PEOPLE.items()]
    title = f"Comfort in {number(found['exposure_h'])} h on board, from the vertical motion"
    yield without_blanks(Grid(title, ("where", *headings), rows, _meanings(list(_OF_PEOPLE))))

    rates = [
        f"{capital(each.words.phrase)}: {event_rate(each.details)}."
        for each in result.assessment.criteria
        if each.details.get("per_hour") is not None and "counted" in each.details
    ]
    yield Items(rates, "Slams and water on deck")
    yield terms.SLAMS * bool(rates)


def _in_g(value: float | None) -> str:
    return number(None if value is None else value / STANDARD_GRAVITY)


def _meanings(keys: Sequence[str]) -> str:
    return " ".join(terms.STATISTICS[key].meaning for key in keys)


def equipment(result: RunResult) -> Iterator[Block]:
    """What each part says of itself, in the words that the terminal also uses."""
    said = [
        item
        for key, module in reporters().items()
        if result.summaries.get(key) and not (key in _ON_THE_COURSE and result.free_running)
        for item in module.describe(result.summaries[key])
    ]
    yield Items(
        [f"{text}." for text in said if isinstance(text, str)], "Power, equipment and loads"
    )
    yield terms.IMPACTS * any(own["count"] for own in result.slams.values())
    yield from (_as_grid(table) for table in said if isinstance(table, SummaryTable))


def _as_grid(table: SummaryTable) -> Grid:
    """A heading of two lines shares its first with the columns that follow it."""
    headings, above = [], ""
    for heading in table.headings:
        first, _, last = heading.rpartition("\n")
        above = first or above
        headings.append(f"{above}: {last}" if above else last)
    rows = [
        [name, *("–" if own is None else f"{own:z.{table.decimals}f}" for own in values)]
        for name, values in table.rows
    ]
    return without_blanks(Grid(f"Each {headings[0]}", headings, rows))
