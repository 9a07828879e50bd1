"""The verdict on a run, a record, a study or a voyage. Doubt counts against the vessel."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from hsmv_sim.assess.criterion import Criterion
from hsmv_sim.assess.nordforsk import WITH_GRAVITY
from hsmv_sim.assess.wording import capital, joined
from hsmv_sim.diagnostics import Finding

Status = Literal["pass", "fail", "not judged"]

NEAR_LIMIT = 0.7  # a pass at this utilisation or more might fail by another source's limit
_MOST_NAMED = 3  # the most criteria that one reason lists by name
_OTHER_READING: dict[str | None, str] = {
    WITH_GRAVITY: "Set lateral_with_gravity = false under [unconfirmed] for the other reading."
}


@dataclass(frozen=True)
class Verdict:
    """The outcome of an assessment, with its reasons as sentences.

    A pass needs no failure and no doubt.

    failures : what is known to be beyond a limit.
    doubts : what could not be judged.
    remarks : what a reader should know, though it does not change the status.
    """

    failures: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()

    @property
    def status(self) -> Status:
        if self.failures:
            return "fail"
        return "not judged" if self.doubts else "pass"

    @property
    def passed(self) -> bool | None:
        return {"pass": True, "fail": False}.get(self.status)

    @property
    def reasons(self) -> tuple[str, ...]:
        """The failures, then the doubts, then the remarks."""
        return tuple(dict.fromkeys((*self.failures, *self.doubts, *self.remarks)))

    def __add__(self, other: "Verdict") -> "Verdict":
        """Combine two verdicts: the worse status holds, and the reasons of both are kept."""
        return Verdict(
            self.failures + other.failures, self.doubts + other.doubts, self.remarks + other.remarks
        )

    def within(self, part: str) -> "Verdict":
        """The same verdict, with `part`, such as "Leg 2", before each reason."""
        kinds = self.failures, self.doubts, self.remarks
        return Verdict(*(tuple(f"{part}: {text}" for text in texts) for texts in kinds))

    def to_dict(self) -> dict[str, Any]:
        return {"verdict": self.status, "reasons": list(self.reasons)}


def verdict_of(
    criteria: Iterable[Criterion], findings: Iterable[Finding] = (), measured: bool = False
) -> Verdict:
    """The verdict that follows from `criteria`, and from what was found about the simulation."""
    criteria, findings = list(criteria), list(findings)
    failed = [each for each in criteria if each.passed is False]
    failed.sort(key=lambda each: -(each.utilisation or 0.0))
    failures = [each.text for each in findings if each.kind == "unstable"]
    failures += [each.statement(measured) for each in failed]
    doubts = [each.text for each in findings if each.kind == "out of range"]
    doubts += _not_judged(criteria) if criteria else ["No criteria were chosen."]
    remarks = _unsettled(criteria, failed) + _unconfirmed(criteria, failed)
    return Verdict(tuple(dict.fromkeys(failures)), tuple(doubts), tuple(remarks))


def listed(criteria: Sequence[Criterion]) -> str:
    """The names of the first few criteria, and the number of the others."""
    names = list(dict.fromkeys(each.words.phrase for each in criteria))
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED - 1 :] = [f"{len(names) - _MOST_NAMED + 1} other criteria"]
    return joined(names)


def _not_judged(criteria: Sequence[Criterion]) -> list[str]:
    by_reason: dict[str, list[Criterion]] = {}
    for criterion in criteria:
        if criterion.reason:
            by_reason.setdefault(criterion.reason, []).append(criterion)
    return [
        f"{capital(listed(which))} could not be judged, because {why}."
        for why, which in by_reason.items()
    ]


def _unsettled(criteria: Sequence[Criterion], failed: Sequence[Criterion]) -> list[str]:
    """A remark if sampling scatter alone could reverse the verdict."""
    close = [each for each in failed or criteria if each.settled is False]
    if not close or len(close) < len(failed):
        return []
    return [
        f"A longer record may turn the verdict: the limit lies within the 95 % interval of "
        f"{listed(close)}."
    ]


def _unconfirmed(criteria: Sequence[Criterion], failed: Sequence[Criterion]) -> list[str]:
    """Remarks that name the unconfirmed values on which the verdict depends.

    A failure depends on them if every failed criterion does. A pass depends on them if such a
    criterion is close to its limit.
    """
    passed = (each for each in criteria if each.passed)
    near = [each for each in passed if each.turns or (each.utilisation or 0.0) >= NEAR_LIMIT]
    if failed:
        deciding = failed if all(each.unconfirmed for each in failed) else []
    else:
        deciding = [each for each in near if each.unconfirmed]
    return [
        f"The verdict turns on a value that no public source confirms: {value}. "
        + _OTHER_READING.get(value, "Give your own under [unconfirmed].")
        for value in dict.fromkeys(each.unconfirmed for each in deciding)
    ]
