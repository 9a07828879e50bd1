"""The forces, controllers and parts that a user adds to a vessel from Python."""

import copy
import inspect
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from numbers import Number, Real
from pickle import PicklingError
from types import ModuleType
from typing import Any, Self
from uuid import uuid4

import cloudpickle
import numpy as np
from numba.core.errors import NumbaError

from hsmv_sim.cache import digest
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.dynamics.control import Controller, name_of, sample_rate
from hsmv_sim.dynamics.operating_point import checked_transfer
from hsmv_sim.formats.stored.run_layout import Added
from hsmv_sim.parts.base.calling import users_entry
from hsmv_sim.parts.base.part import Command, Output, Part, State
from hsmv_sim.parts.base.summary import Quantity
from hsmv_sim.parts.base.views import flattened
from hsmv_sim.parts.user.force import Force, ForcePart
from hsmv_sim.schema import checked_name
from hsmv_sim.sea.waves import Waves

NOTE = "The vessel has these additions from Python:"
MOST_RATE_HZ = 10_000.0
_EXAMPLE = "docs/parts.md has an example."


@dataclass(frozen=True, eq=False)
class Additions:
    """What a job was given beyond its vessel. It travels to the workers with each case.

    token : differs for every job that has additions. Their code may depend on anything, so no
        result is ever taken from a cache or from an interrupted job.
    digests : of each one's code and numbers as the job began, by what it is called.
    """

    forces: tuple[Force, ...] = ()
    controllers: tuple[Controller, ...] = ()
    parts: tuple[Part, ...] = ()
    token: str = field(default="", repr=False)
    digests: dict[str, str] = field(default_factory=dict)

    @classmethod
    def checked(cls, forces: Any, controllers: Any, parts: Any) -> Self:
        """Return the additions, or raise an `InputError` that says what is wrong with one."""
        own = _listed(forces), _listed(controllers), _listed(parts)
        additions = cls(*own, token=uuid4().hex if any(own) else "")
        for force in additions.forces:
            _check_call("force", force, "t", "position", "velocity")
            if not (isinstance(step := getattr(force, "max_step_s", 1), Real) and float(step) > 0):
                raise InputError(f"forces: the max_step_s of {name_of(force)} must be above 0.")
        for controller in additions.controllers:
            _check_call("controller", controller, "t", "signals")
            _check_rate(controller)
        for part in additions.parts:
            _check_part(part)
        names = [part.name for part in additions.own_parts()]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"parts: two are named {twice[0]!r}. Give each a `name` of its own.")
        if additions:
            note(f"{NOTE} {', '.join(additions.names)}.")
        return replace(additions, digests=_digests(additions))

    def __bool__(self) -> bool:
        return bool(self.token)

    @property
    def escape_the_linear_model(self) -> bool:
        """Whether the linear model lacks any of them, even in small motions."""
        return bool(self.forces or self.controllers)

    def own_parts(self) -> list[Part]:
        """Return the parts for one operating point, with each force as one of them."""
        forces = [ForcePart(f"force {n}", each) for n, each in enumerate(self.forces, start=1)]
        return [*map(copy.copy, self.parts), *forces]

    @property
    def named(self) -> list[tuple[str, Any]]:
        """Each addition, after what messages call it."""
        return [
            *((f"the force {name_of(each)}", each) for each in self.forces),
            *((f"the controller {name_of(each)}", each) for each in self.controllers),
            *((f"the part {each.name!r}", each) for each in self.parts),
        ]

    @property
    def names(self) -> list[str]:
        return [name for name, _ in self.named]

    def for_file(self) -> Added:
        """Return what a run file keeps of them."""
        quantities = {
            f"{part.group}/{output.name}": Quantity(output.unit, output.description or output.name)
            for part in self.own_parts()
            for output in part.outputs
        }
        return Added(self.digests, quantities)

    def check_for_campaign(self, domain: str, label: str) -> None:
        """Refuse what a study or a voyage cannot use."""
        for name, each in self.named:
            try:
                cloudpickle.dumps(each)
            except (TypeError, PicklingError) as error:
                raise InputError(
                    f"{label}: each simulation needs a copy of {name}, which cannot be made "
                    f"({error}). Keep open files, locks and the like out of it."
                ) from None
        if domain == "frequency" and self.escape_the_linear_model:
            raise InputError(
                f'{label}: domain = "frequency" uses the linear model alone, which cannot include '
                f"{self.names[0]}. Remove that key, so that the seas are simulated."
            )

    def check_repeats(self, stored: dict[str, str], label: str) -> None:
        """Refuse to simulate a stored result again without what was added to it."""
        if stored and not self:
            raise InputError(
                f"{label} was made with {', '.join(stored)}, whose code it does not hold. Repeat "
                "it from Python, and pass them again as forces, controllers and parts."
            )


NO_ADDITIONS = Additions()


def _listed(given: Any) -> tuple[Any, ...]:
    if given is None:
        return ()
    return tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)


def _check_call(kind: str, function: Any, *arguments: str) -> None:
    wanted = f"A {kind} is called as f({', '.join(arguments)}). {_EXAMPLE}"
    if not callable(function) or isinstance(function, type):
        raise InputError(f"{kind}s: {function!r:.80} is not a function or an instance. {wanted}")
    try:
        signature = inspect.signature(function)
    except ValueError:  # Some compiled functions do not tell.
        return
    try:
        signature.bind(*arguments)
    except TypeError:
        raise InputError(f"{kind}s: {name_of(function)} takes {signature}. {wanted}") from None


def _check_rate(controller: Controller) -> None:
    try:
        rate = sample_rate(controller)
    except (TypeError, ValueError):
        rate = math.nan
    if not 0 < rate <= MOST_RATE_HZ:
        raise InputError(
            f"controllers: the sample_rate_hz of {name_of(controller)} must be a number above 0 "
            f"and at most {MOST_RATE_HZ:g}."
        )


def _check_part(part: Any) -> None:
    if not isinstance(part, Part):
        raise InputError(f"parts: {part!r:.80} is not an instance of hsmv_sim.Part. {_EXAMPLE}")
    label = f"parts: {type(part).__name__}"
    if missing := [key for key in ("name", "kernel") if not hasattr(part, key)]:
        raise InputError(f"{label} has no `{missing[0]}`. Give it one; {_EXAMPLE}")
    for key, kind in (("states", State), ("outputs", Output), ("commands", Command)):
        listed = getattr(part, key)
        if not isinstance(listed, list | tuple) or not all(isinstance(e, kind) for e in listed):
            raise InputError(f"{label}: `{key}` must be a list of hsmv_sim.{kind.__name__}.")
    outputs = [output.name for output in part.outputs]
    for name in (part.name, *outputs):
        if not isinstance(name, str) or outputs.count(name) > 1:
            raise InputError(f"{label}: {name!r} cannot name a series. Use each text once.")
        try:
            checked_name(name)
        except ValueError as error:
            raise InputError(f"{label}: {error}.") from None
    if not (part.max_step_s > 0 and all(0 < state.scale < math.inf for state in part.states)):
        raise InputError(f"{label}: max_step_s and the scale of each state must be above 0.")
    checked_transfer(part, Waves.unit(np.array([0.5, 1.0]), np.pi))
    try:
        if not hasattr(part.parameters, "_fields"):
            raise TypeError(f"it is a {type(part.parameters).__name__}")
        layout = flattened(part.parameters)[0]
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{label}: `parameters` must be a named tuple of real numbers and arrays ({error})."
        ) from None
    try:
        users_entry(part.kernel, layout)
    except (NumbaError, TypeError) as error:
        raise InputError(
            f"{label}: numba cannot compile its `kernel(parameters, body, own)`. It may use "
            f"numbers, arrays, math, and functions marked with numba.njit.\n{error}"
        ) from None


def _digests(additions: Additions) -> dict[str, str]:
    found: dict[str, str] = {}
    for number, (name, each) in enumerate(additions.named, start=1):
        found[f"{name} ({number})" if name in found else name] = digest(_described(each, 4))[:12]
    return found


def _described(value: Any, depth: int) -> Iterator[Any]:
    """Yield the source and the numbers of a function or an object, to a `depth` of references."""
    if isinstance(value, str | Number | np.ndarray):
        yield value.tobytes() if isinstance(value, np.ndarray) else repr(value)
        return
    if not depth or isinstance(value, ModuleType | type):
        return
    held: list[Any] = []
    if isinstance(value, Mapping | list | tuple):
        held += value.values() if isinstance(value, Mapping) else value
    elif isinstance(value, partial):
        held += [value.func, value.args, value.keywords]
    elif inspect.ismethod(value):
        held += [value.__func__, value.__self__]
    elif inspect.isfunction(value := inspect.unwrap(value)):
        code, uses = value.__code__, inspect.getclosurevars(value)
        yield from (code.co_code, repr([c for c in code.co_consts if not inspect.iscode(c)]))
        held += [*uses.nonlocals.values(), *uses.globals.values(), value.__defaults__]
    elif callable(value) or isinstance(value, Part):
        classes = (vars(kind) for kind in type(value).__mro__ if kind not in (object, Part))
        held += [own for table in classes for key, own in table.items() if key != "__module__"]
    for each in (*held, *getattr(value, "__dict__", {}).values()):
        yield from _described(each, depth - 1)
