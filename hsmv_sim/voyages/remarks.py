"""Remarks that accompany the verdict on a sailing without changing it."""

from collections.abc import Iterator

from hsmv_sim.assess.nordforsk import WITH_GRAVITY
from hsmv_sim.assess.stern_seas import EVENTS, SURF_RIDING, surf_riding_mark
from hsmv_sim.assess.verdict import NEAR_LIMIT
from hsmv_sim.assess.wording import uncovered
from hsmv_sim.voyages.gauges import Key, Rule, rules_of, turning_on
from hsmv_sim.voyages.linear_ride import linear_utilisations
from hsmv_sim.voyages.logbook import Entry, Logbook
from hsmv_sim.voyages.ride import Prospect
from hsmv_sim.voyages.sailing import STERN_SEAS, deciding_group


def remarks_on(book: Logbook) -> tuple[str, ...]:
    sailing = book.sailing
    rules = {
        (group, name): rule
        for group, judging in sailing.judgings.items()
        for name, rule in rules_of(sailing.inputs, judging).judged.items()
    }
    surfing = turning_on(surf_riding_mark(sailing.inputs.judging))
    for name in EVENTS:
        rules[STERN_SEAS, name] = Rule(0, None, False, None, surfing if name == SURF_RIDING else ())
    remarks = list(_unconfirmed(book, rules))
    remarks += theory_remarks(book)
    covered = {"cog", *(rule.point for rule in rules.values())}
    points = (point for point in sailing.inputs.vessel.spec.point if point.role != "inlet")
    if names := [f'"{point.name}"' for point in points if point.name not in covered]:
        remarks.append(uncovered(names))
    return tuple(dict.fromkeys(remarks))


def theory_remarks(book: Logbook) -> list[str]:
    """The remarks on the theory's validity that a run would make, at each speed used in waves."""
    speeds = ((each.stretch, each.choice.ordered) for each in book.entries if each.choice.seas)
    steady = (Prospect(book.sailing, *each, ()).steady for each in speeds)
    return list(dict.fromkeys(text for each in steady for text in each.remarks))


def _unconfirmed(book: Logbook, rules: dict[Key, Rule]) -> Iterator[str]:
    """Remarks on the unconfirmed values of standards that the verdict depends on.

    A failure depends on them if every failing criterion does, and a pass if any near its limit
    does.
    """
    used, worst = book.doses(), dict[Key, Entry]()
    for entry in book.entries:
        for key, value in entry.choice.ride.readings.items():
            is_level = (
                key[0] in (deciding_group(entry.stretch), STERN_SEAS) and not rules[key].power
            )
            if is_level and value > used.get(key, 0.0):
                used[key], worst[key] = value, entry
    marks = [
        rules[key].remarks or (_by_gravity(book, worst[key], key) if key in worst else ())
        for key in used
        if (used[key] >= NEAR_LIMIT if book.arrives else used[key] > 1)
    ]
    if book.arrives or all(marks):
        yield from (text for own in marks for text in own)


def _by_gravity(book: Logbook, entry: Entry, key: Key) -> tuple[str, ...]:
    """A remark for a lateral acceleration whose result would change without its gravity term."""
    (group, name), choice = key, entry.choice
    if not (name.startswith("nordforsk") and "lateral acceleration" in name):
        return ()
    judging, inputs = book.sailing.judgings[group], book.sailing.inputs_on(entry.stretch)
    if not judging.unconfirmed.lateral_with_gravity:
        return ()
    values = judging.unconfirmed.model_copy(update={"lateral_with_gravity": False})
    felt, without = (
        linear_utilisations(inputs, {group: own}, choice.ordered, choice.seas)[key]
        for own in (judging, judging.model_copy(update={"unconfirmed": values}))
    )
    used = choice.ride.readings[key]
    return turning_on(WITH_GRAVITY) if (used * without > felt) != (used > 1) else ()
