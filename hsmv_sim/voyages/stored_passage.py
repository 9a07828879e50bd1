"""The run file of a voyage: the history of its roughest sailing, and all its results."""

import json
import math
from contextlib import ExitStack
from typing import Any

from hsmv_sim.assess.schema import JudgingSpec
from hsmv_sim.diagnostics import Doubt, Messages
from hsmv_sim.dynamics.attitude import sinkage
from hsmv_sim.execution.preparation import Progress
from hsmv_sim.formats.stored.in_memory import InMemory, Stored
from hsmv_sim.formats.stored.run_writer import RunWriter
from hsmv_sim.formats.stored.store import Place
from hsmv_sim.formats.toml.run_spec import RunSpec
from hsmv_sim.sea.schema import SeaSpec
from hsmv_sim.sea.waves import Waves
from hsmv_sim.voyages.linear_ride import doubts_in
from hsmv_sim.voyages.logbook import Logbook, plan
from hsmv_sim.voyages.passage import Passage, Spell
from hsmv_sim.voyages.proving import Proof, prove
from hsmv_sim.voyages.remarks import theory_remarks
from hsmv_sim.voyages.sailing import Json, Sailing, deciding_group
from hsmv_sim.voyages.service import Service
from hsmv_sim.voyages.stored_service import GROUP, write_service


class StoredPassage(ExitStack):
    """Holds the history of one sailing until `finish`. Without one, the file has no history."""

    def __init__(self, place: Place | InMemory, progress: Progress) -> None:
        super().__init__()
        self._place, self._progress = place, progress
        self._held: tuple[Passage, RunWriter] | None = None
        self._spells: list[tuple[float, float]] = []
        self._free: list[tuple[int, int]] = []  # the samples of each spell that was run free

    @property
    def is_empty(self) -> bool:
        return self._held is None

    def holds(self, sailing: Sailing) -> bool:
        """Whether the history that is held is that of this sailing's departure."""
        return self._held is not None and self._held[0].sailing.slot == sailing.slot

    def drop(self) -> None:
        self.close()
        self._held, self._spells, self._free = None, [], []

    def prove(self, sailing: Sailing) -> Proof:
        """Simulate a sailing and hold its history in place of any other, unless its plan fails."""
        self.drop()
        passage = Passage(plan(sailing))
        writer = self._writer(sailing, passage.duration, passage.step)

        def store(spell: Spell) -> None:
            before = writer.samples
            writer.append(spell.series)
            entry = passage.book.entries[spell.entries[0]]
            usual = sailing.judgings[deciding_group(entry.stretch)] == sailing.inputs.judging
            if entry.choice.seas and usual and writer.samples > before + 1:
                self._spells.append((before * passage.step, (writer.samples - 1) * passage.step))
            if spell.free and writer.samples > before + 1:
                self._free.append((before, writer.samples))
            done = writer.samples * passage.step / passage.duration
            self._progress("Simulating the passage", min(done, 1.0))

        self._progress("Simulating the passage", 0.0)
        proof = prove(passage, store)
        self._held = None if proof.lessons else (passage, writer)
        return proof

    def _writer(self, sailing: Sailing, duration: float, step: float) -> RunWriter:
        inputs = sailing.inputs
        keys = {key: getattr(inputs.judging, key) for key in JudgingSpec.model_fields}
        shared = "vessel", "speed_kn", "seed", "nonlinear", "free_running"
        keys |= {key: getattr(sailing.spec, key) for key in shared}
        sea = (SeaSpec(spectrum="calm"),)
        spec = RunSpec(**keys, duration_s=duration, sea=sea, restrain=inputs.restrain)
        none, added = Waves.joined([], math.inf), inputs.additions.for_file()
        return self.enter_context(RunWriter(self._place, inputs.vessel, spec, none, step, added))

    def finish(
        self, service: Service, sailing: Sailing, results: Json, messages: Messages
    ) -> Stored:
        """Complete the file with the whole voyage's `results`. `sailing` is any of the vessel's."""
        remarks = _voyage_remarks(results["variants"][0])
        attributes: dict[str, Any] = {"voyage": json.dumps(results, default=float)}
        if self._held is None:
            self.drop()
            attributes |= {"irregular": False, "remarks": json.dumps(remarks)}
            writer = self._writer(sailing, 1.0, 1.0)
            write_service(writer.add_group(GROUP), service)
            return writer.finish("finished", {}, messages.warnings, messages.notes, attributes)
        passage, writer = self._held
        write_service(writer.add_group(GROUP), service)
        if passage.places:
            writer.add_slams(passage.places, passage.slams())
        longest = max(passage.book.entries, key=lambda e: (not e.stretch.stay_s, e.duration))
        speed = passage.speed(longest)
        running = passage.sailing.inputs_on(longest.stretch).craft(speed).running
        attributes |= {
            "irregular": any(entry.choice.seas for entry in passage.book.entries),
            "spells_s": json.dumps(self._spells),
            "free_samples": json.dumps(self._free),
            "doubts": json.dumps(_doubts(passage.book)),
            "remarks": json.dumps([*remarks, *theory_remarks(passage.book)]),
            "running_trim_deg": math.degrees(running.attitude.trim),
            "running_sinkage_m": sinkage(running),
        }
        path = {key: [0.0] for key in ("start_s", "x_m", "y_m", "course_deg")}
        path["speed_m_s"] = [speed]
        return writer.finish("finished", path, messages.warnings, messages.notes, attributes)


def _doubts(book: Logbook) -> list[Doubt]:
    """The largest known error of each set of quantities, for judging the file by other criteria."""
    doubts = [
        doubt
        for each in book.entries
        for doubt in doubts_in(
            book.sailing.inputs_on(each.stretch),
            each.choice.ordered,
            each.choice.seas,
            each.choice.ride.free,
        )
    ]
    doubts.sort(key=lambda doubt: math.inf if doubt.error is None else doubt.error)
    return list({doubt.quantities: doubt for doubt in doubts}.values())


def _voyage_remarks(variant: Json) -> list[str]:
    """A remark with the whole voyage's verdict, which the stored history alone would hide."""
    start = next((each["start"] for each in variant["departures"] if each.get("stored")), None)
    if start and variant["verdict"] == "pass":
        return []
    held = f"only the sailing of {start}" if start else "no history, as no sailing was simulated"
    reason = variant["reasons"][0] if variant["verdict"] != "pass" else ""
    return [
        f'The file holds {held}. The voyage\'s verdict was "{variant["verdict"]}". {reason}'.strip()
    ]
