"""What the package tells its user: errors, warnings, notes, and findings that bar a pass."""

import copy
import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple


class InputError(ValueError):
    """Bad input. The message names the file, the place and the cure."""


class ComputationError(RuntimeError):
    """The input was acceptable, but the computation or the writing of its result failed."""


class CallersError(Exception):
    """Carries a fault of the caller's own code past the handlers of this package's errors."""

    def __reduce__(self) -> tuple[Any, ...]:
        """Let it come back from a worker, even if its class takes other arguments than it holds."""
        error = self.args[0]
        try:
            return CallersError, (copy.deepcopy(error),)
        except Exception:
            return _carrier, (type(error), str(error), getattr(error, "__notes__", []))


def _carrier(kind: type[Exception], message: str, notes: list[str]) -> CallersError:
    error = kind.__new__(kind)
    error.args, error.__notes__ = (message,), notes
    return CallersError(error)


class raising_callers_errors:
    """Raises the exception that a `CallersError` carries, at the edge of the package.

    It is no generator, which would turn a `StopIteration` into another error.
    """

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> None:
        if isinstance(error, CallersError):
            raise error.args[0] from error.args[0].__cause__


class ValidityWarning(UserWarning):
    """A method was used outside its range, or a result is less sure than it looks."""


class Finding(NamedTuple):
    """Why a simulation cannot give a pass, whatever its motions.

    kind : an unstable vessel fails, and a case far outside a method's range is not judged.
    text : a whole sentence, with the value and the limit.
    """

    kind: Literal["unstable", "out of range"]
    text: str


# Among a doubt's quantities: only the peaks and the doses of the vertical acceleration.
VERTICAL_SHOCKS = "shocks of acc_z"
# Likewise: only those of its statistics that tell up from down.
UPWARD_PEAKS = "upward peaks of acc_z"
# Likewise: the events that only a vessel which runs free can show.
STERN_SEA_EVENTS = "surf-riding and broaching"


class Doubt(NamedTuple):
    """A reason why some histories may be too low. A limit on them passes only with a margin.

    text : a clause that can follow "because".
    quantities : the motions, and the quantities at points, that it concerns.
    error : the share by which they may be too low; None if nothing bounds it.
    """

    text: str
    quantities: tuple[str, ...]
    error: float | None = None


@dataclass
class Messages:
    """The messages of one job, each listed once, in the order in which they were raised."""

    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def repeat(self) -> None:
        """Raise them all again, for a job that reuses the result that they came with."""
        for items, tell in (
            (self.warnings, warn),
            (self.notes, note),
            (self.findings, bar_pass),
            (self.doubts, cast_doubt),
            (self.remarks, remark),
        ):
            for item in items:
                tell(item)  # type: ignore[arg-type]


# Text in quotation marks is a name, and so is a word with a digit in it.
_NUMBER = re.compile(r"""(?<!\w)(?:"[^"]*"|'[^']*')|(?<![\w.-])(-?\d+(?:\.\d+)?)(?![\w:-]|\.\w)""")


def with_ranges(notes: Iterable[str]) -> tuple[str, ...]:
    """Join the notes of a sweep that differ only in their numbers, and give those as ranges."""
    groups: dict[str, list[list[str]]] = {}
    for text in notes:
        form = _NUMBER.sub(lambda found: "\0" if found[1] else found[0], text)
        groups.setdefault(form, []).append(list(filter(None, _NUMBER.findall(text))))
    joined = []
    for form, rows in groups.items():
        for group in [[row] for row in rows] if "\0 to \0" in form else [rows]:
            text = form
            for values in zip(*group, strict=True):
                ends = dict.fromkeys((min(values, key=float), max(values, key=float)))
                text = text.replace("\0", " to ".join(ends), 1)
            joined.append(text)
    return tuple(dict.fromkeys(joined))


_collectors: ContextVar[tuple[Messages, ...]] = ContextVar("collectors", default=())


@contextmanager
def collect() -> Iterator[Messages]:
    """Gather the messages raised inside the block. Enclosing blocks receive them too."""
    messages = Messages()
    token = _collectors.set((*_collectors.get(), messages))
    try:
        yield messages
    finally:
        _collectors.reset(token)


@contextmanager
def quiet() -> Iterator[None]:
    """Discard the messages of a trial computation whose result the user never sees."""
    token = _collectors.set(())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)
            yield
    finally:
        _collectors.reset(token)


def warn(text: str) -> None:
    """Raise a `ValidityWarning`. `text` gives the value, the limit and what to do."""
    collectors = _collectors.get()
    unaware = [messages for messages in collectors if text not in messages.warnings]
    for messages in unaware:
        messages.warnings.append(text)
    if len(unaware) == len(collectors):
        warnings.warn(text, ValidityWarning, stacklevel=2)


def note(text: str) -> None:
    """Record an estimate or an assumption, with the value used."""
    for messages in _collectors.get():
        if text not in messages.notes:
            messages.notes.append(text)


def bar_pass(finding: Finding) -> None:
    """Record a finding, which the verdict on the job then follows."""
    for messages in _collectors.get():
        if finding not in messages.findings:
            messages.findings.append(finding)


def out_of_range(what: str) -> None:
    """Bar a pass, since the case lies far outside a method's range. `what` is a clause."""
    bar_pass(Finding("out of range", f"The method is out of range: {what}."))


def cast_doubt(doubt: Doubt) -> None:
    """Record a doubt, which the criteria of the job then allow for."""
    for messages in _collectors.get():
        if doubt not in messages.doubts:
            messages.doubts.append(doubt)


def remark(text: str) -> None:
    """Record a sentence that whoever relies on the job's verdict must read with it."""
    for messages in _collectors.get():
        if text not in messages.remarks:
            messages.remarks.append(text)
