"""The closing sections of a report: the method, the warnings and the assumptions."""

from collections.abc import Iterable, Iterator, Sequence

from hsmv_sim import __version__
from hsmv_sim.display import counted
from hsmv_sim.report.content import Block, Items, Section
from hsmv_sim.report.messages import each_once
from hsmv_sim.report.trust import kind_of
from hsmv_sim.vessel.vessel import Vessel

_MOST_ON_THE_FIRST_PAGE = 5
_THEORIES = {
    "auto": "strip theory at low speed and by 2.5D theory at high speed",
    "strip": "strip theory",
    "2.5d": "2.5D theory",
}
IN_TIME = (
    "A simulation follows the vessel through the waves step by step in time, as a model is "
    "followed in a tank."
)


def forces(vessels: Iterable[Vessel], speed_kn: float) -> Iterator[str]:
    """Say how the forces on each vessel are found at its highest speed."""
    for vessel in vessels:
        methods = dict.fromkeys(hull.method for hull in vessel.lines.hulls)
        if kind_of(vessel, speed_kn) == "planing boat":
            yield (
                "When the hull planes, its forces are those of its cross-sections entering the "
                "water, which includes slams and leaving the water."
            )
        else:
            yield from (
                f"The hull is cut into cross-sections, whose forces are found by {theory}."
                for theory in filter(None, map(_THEORIES.get, methods))
            )
        if vessel.cushion:
            yield "The air cushion is modelled with its fans, its leaks and its pressure waves."
        if vessel.spec.surfaces:
            yield "Each fin, foil or tab adds its own lift and drag."
        yield "The hull is taken as rigid. Its strength is not assessed."


def method(blocks: Sequence[Block], computed_by: str | None = None) -> Section:
    """The section on the method. `computed_by` is the release that stored the result."""
    older = computed_by not in (None, __version__)
    text = (
        f"The result was computed by release {computed_by} of the program. The first page tells "
        f"how release {__version__} compares with measurements."
    )
    return Section("Method", [*blocks, text * older])


def small_print(warnings: Iterable[str], notes: Iterable[str]) -> list[Section]:
    warned = each_once(warnings)
    assumed = [text for text in each_once(notes) if text not in warned]
    remark = (
        "These were not given, or follow from how the program works. A range covers the cases "
        "that were computed."
    )
    return [
        Section("Warnings", [Items(warned)]),
        Section("Assumptions", [remark * bool(assumed), Items(assumed)]),
    ]


def to_read(warnings: Iterable[str], notes: Iterable[str]) -> str:
    """A sentence for the first page that points to the warnings and the assumptions."""
    counts = (len(each_once(warnings)), "warning"), (len(each_once(notes)), "assumption")
    listed = " and ".join(counted(*own) for own in counts if own[0])
    return f"The end of this report lists {listed}." if listed else ""


def foremost(texts: Iterable[str], title: str) -> tuple[Items, Items]:
    """Split reasons into the few that fit the first page, and all of them if there are more."""
    said = list(dict.fromkeys(filter(None, texts)))
    if len(said) <= _MOST_ON_THE_FIRST_PAGE + 1:
        return Items(said), Items(())
    rest = said[_MOST_ON_THE_FIRST_PAGE:]
    more = f"The results give {len(rest)} more."
    return Items([*said[:_MOST_ON_THE_FIRST_PAGE], more]), Items(rest, title)
