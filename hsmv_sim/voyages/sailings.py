"""All sailings of one vessel: each is planned, and the roughest are simulated in full.

What a full simulation shows holds for every sailing that meets the same sea at the same speed, so
those are planned again with it. So is a sailing that must wait for its vessel.
"""

import json
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hsmv_sim.assess import wording
from hsmv_sim.assess.verdict import Verdict
from hsmv_sim.cache import Arrays, digest
from hsmv_sim.constants import KNOT
from hsmv_sim.diagnostics import note, warn
from hsmv_sim.execution.engine import Engine
from hsmv_sim.voyages.departure import departure_of, unplanned
from hsmv_sim.voyages.logbook import BEYOND_THE_WEATHER, plan
from hsmv_sim.voyages.passage import Passage
from hsmv_sim.voyages.proving import Proof, prove
from hsmv_sim.voyages.roster import Roster, Turn
from hsmv_sim.voyages.sailing import NOT_JUDGED, Bar, Json, Lesson, Sailing, Sea
from hsmv_sim.voyages.stored_passage import StoredPassage
from hsmv_sim.voyages.weather import checksum_of

FAILED = "failed"
_ROUNDS = 8  # rounds of simulating and planning again: one for each default speed, and two spare
_FEW = 50  # so many late sailings are planned again sooner than workers could be started


def sail_all(
    engine: Engine, sailings: Sequence[Sailing], roster: Roster | None, store: StoredPassage | None
) -> list[Json]:
    """The results of every sailing. `store` is left with the time series of the roughest."""
    sailings, plans = list(sailings), _planned(engine, sailings)
    for _ in range(_ROUNDS):
        departures = _as_run(engine, sailings, plans, roster, store)
        proofs = _proofs(engine, sailings, departures, store)
        lessons = tuple(lesson for proof in proofs.values() for lesson in proof.lessons)
        disproved = {n for n, proof in proofs.items() if proof.lessons}
        for n in proofs.keys() - disproved:
            plans[n] = proofs[n].departure
        if not lessons and all(proof.departure["simulated"] for proof in proofs.values()):
            break
        again = sorted(disproved | {n for n, e in enumerate(plans) if _bears_on(lessons, e)})
        sailings = [replace(each, lessons=each.lessons + lessons) for each in sailings]
        for n, found in zip(again, _planned(engine, [sailings[n] for n in again]), strict=True):
            if n in disproved and found["status"] == "sailed" and _same_plan(found, plans[n]):
                found = _disproved(sailings[n], proofs[n].lessons[0])
            if store and store.holds(sailings[n]):
                store.drop()
            plans[n] = found
    else:
        text = "Simulated in full, one plan after another exceeded a limit. Ask for less speed."
        for n in (n for n in disproved if plans[n]["status"] == "sailed"):
            plans[n] = _cancelled(sailings[n], NOT_JUDGED, Verdict(doubts=(text,)))
    departures = _as_run(engine, sailings, plans, roster, store)
    for sailing, departure in zip(sailings, departures, strict=True):
        departure |= {"stored": True} if store and store.holds(sailing) else {}
    return departures


def _as_run(
    engine: Engine,
    sailings: list[Sailing],
    plans: list[Json],
    roster: Roster | None,
    store: StoredPassage | None,
) -> list[Json]:
    """The results once each sailing has waited for its vessel.

    Those whose start has moved are replaced in `sailings` and `plans`. Each round settles at least
    the earliest, since nothing before it changes.
    """
    if roster is None:
        return list(plans)
    known = {(n, each.start): plans[n] for n, each in enumerate(sailings)}
    while True:
        turns = roster.turns([each.start for each in sailings], plans)
        moved = [n for n, turn in enumerate(turns) if turn.start != sailings[n].start]
        absent = [n for n, turn in enumerate(turns) if turn.cause]
        if store and any(store.holds(sailings[n]) for n in (*moved, *absent)):
            store.drop()
        if not moved:
            return [_in_its_turn(*each) for each in zip(sailings, plans, turns, strict=True)]
        for n in moved:
            sailings[n] = replace(sailings[n], start=turns[n].start)
        new = {(n, turns[n].start): sailings[n] for n in moved if (n, turns[n].start) not in known}
        few = len(new) <= _FEW and not engine.scheduler
        found = _planned(replace(engine, jobs=1) if few else engine, list(new.values()))
        known.update(zip(new, found, strict=True))
        for n in moved:
            plans[n] = known[n, turns[n].start]


def _in_its_turn(sailing: Sailing, own: Json, turn: Turn) -> Json:
    """A sailing without a vessel is not made. If it would fail anyway, its own cause stands."""
    fails = own["verdict"] == "fail" or own["cause"] == BEYOND_THE_WEATHER
    if not turn.cause or fails or (own["cause"] and not turn.verdict.failures):
        return own
    weather = {key: own[key] for key in ("highest_hs_m", "highest_wind_m_s")}
    return _cancelled(sailing, turn.cause, turn.verdict) | weather


def _cancelled(sailing: Sailing, cause: str, verdict: Verdict) -> Json:
    return unplanned(sailing.slot, sailing.zone, "cancelled", cause, verdict)


def _roughest(departures: Sequence[Json], count: int) -> list[int]:
    """The indices of the `count` completed sailings with the highest motion sickness dose."""
    sailed = [n for n, each in enumerate(departures) if each["status"] == "sailed"]
    return sorted(sailed, key=lambda n: -departures[n]["track"][-1]["msdv"])[:count]


def _proofs(
    engine: Engine, sailings: Sequence[Sailing], departures: list[Json], store: StoredPassage | None
) -> dict[int, Proof]:
    chosen, proofs = _roughest(departures, sailings[0].spec.simulate), dict[int, Proof]()
    kept = chosen[0] if store and chosen and store.is_empty else None
    others = [n for n in chosen if n != kept and not departures[n]["simulated"]]
    found = _run(engine, _prove, [sailings[n] for n in others], "Simulating sailings")
    for n, own in zip(others, found, strict=True):
        if isinstance(own, str):
            proofs[n] = Proof(_failed(sailings[n], own), [])
        else:
            proofs[n] = Proof(own["departure"], [_lesson(*each) for each in own["lessons"]])
    if store and kept is not None:
        proofs[kept] = store.prove(sailings[kept])
    return proofs


def _lesson(speed: float, sea: list | None, used: list[list], bar: list | None) -> Lesson:
    """Rebuild a `Lesson` from its JSON form."""
    own = Sea(*sea) if sea else None
    return Lesson(speed, own, tuple(tuple(each) for each in used), Bar(*bar) if bar else None)


def _bears_on(lessons: Sequence[Lesson], departure: Json) -> bool:
    return departure["status"] == "sailed" and any(
        lesson.holds(
            own["speed_kn"] * KNOT,
            [Sea(sea["hs_m"], sea["tp_s"], sea["heading_deg"]) for sea in own["seas"]],
        )
        for lesson in lessons
        for own in departure["track"]
    )


def _same_plan(first: Json, other: Json) -> bool:
    speeds = [[(own["speed_kn"], own["tack_deg"]) for own in e["track"]] for e in (first, other)]
    return speeds[0] == speeds[1]


def _disproved(sailing: Sailing, lesson: Lesson) -> Json:
    cause = lesson.bar.cause if lesson.bar else max(lesson.used, key=lambda own: own[2])[1]
    text = lesson.bar.text if lesson.bar else f"{wording.cause(cause)} exceeds its limit."
    verdict = Verdict(failures=(text,)).within("Simulated in full")
    return _cancelled(sailing, cause, verdict)


def _failed(sailing: Sailing, why: str) -> Json:
    warn(f"A sailing could not be computed, and counts as not sailed: {why}")
    return unplanned(sailing.slot, sailing.zone, FAILED, FAILED, Verdict(doubts=(why,)))


def _planned(engine: Engine, sailings: Sequence[Sailing]) -> list[Json]:
    found = zip(sailings, _run(engine, _plan, sailings, "Planning sailings"), strict=True)
    return [_failed(sailing, own) if isinstance(own, str) else own for sailing, own in found]


def _plan(sailing: Sailing) -> Arrays:
    return {"json": np.array(json.dumps(departure_of(plan(sailing)), default=float))}


def _prove(sailing: Sailing) -> Arrays:
    return {"json": np.array(json.dumps(prove(Passage(plan(sailing)))._asdict(), default=float))}


def _run(
    engine: Engine, work: Callable[[Sailing], Arrays], sailings: Sequence[Sailing], stage: str
) -> list[Json | str]:
    """Each sailing's result, or why it failed. The workers' warnings and notes are raised here."""
    cases = {f"{work.__name__.strip('_')}-{_digest(each)}": each for each in sailings}
    found: list[Json | str] = []
    for result in engine.run(work, cases, stage).values() if cases else ():
        if isinstance(result, str):
            found.append(result)
            continue
        for kind, say in (("warnings", warn), ("notes", note)):
            for text in result[kind]:
                say(str(text))
        found.append(json.loads(str(result["json"])))
    return found


def _digest(sailing: Sailing) -> str:
    own = sailing.judgings, sailing.stretches, sailing.lessons, sailing.exposure_given
    due = sailing.slot, sailing.zone
    texts = sailing.inputs.key, sailing.spec.model_dump_json(), repr((own, due))
    return digest([*(text.encode() for text in texts), sailing.start, checksum_of(sailing.weather)])
