"""A vessel in any of the forms that a user may give: a file, a mapping, or one already loaded."""

import pickle
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, WithJsonSchema

from hsmv_sim.cache import digest, memory_cache
from hsmv_sim.diagnostics import InputError, collect
from hsmv_sim.display import Card, Displayed, number
from hsmv_sim.formats import archive
from hsmv_sim.formats.toml.document import Document, Input, document_of
from hsmv_sim.formats.toml.mappings import as_toml_types
from hsmv_sim.formats.toml.overrides import Override, Overrides, note_overrides, overridden
from hsmv_sim.formats.toml.validation import Place
from hsmv_sim.formats.toml.vessel_file import data_files, resolve_vessel
from hsmv_sim.vessel.schema import VesselSpec
from hsmv_sim.vessel.vessel import Vessel


@dataclass(frozen=True)
class _Recipe:
    """The keys that a vessel is made from: its tables, and the overrides to apply to them.

    checksums : of the data files that an earlier loading read, which must not have changed since.
    """

    document: Document
    overrides: tuple[Override, ...] = ()
    checksums: tuple[tuple[Path, str], ...] = ()

    @property
    def label(self) -> str:
        changes = " ".join(map(str, self.overrides))
        return f"{self.document} with {changes}" if changes else str(self.document)

    def spec(self) -> VesselSpec:
        spec, file = overridden(self.document, VesselSpec, self.overrides), self.document.file
        return spec.model_copy(update={"name": spec.name or (file.stem if file else "vessel")})

    def build(self) -> Vessel:
        spec, folder = self.spec(), self.document.folder
        for file, checksum in self.checksums:
            if file in data_files(spec, folder) and _checksum(file) != checksum:
                raise InputError(
                    f"{self.label}: {file} has changed or gone since the vessel was loaded, and "
                    "an override needs to read it again. Load the vessel again."
                )
        return resolve_vessel(spec, folder, self.label)


@dataclass(frozen=True, repr=False)
class LoadedVessel(Displayed):
    """A vessel that has been read, checked and floated. Make one with `load_vessel`.

    It cannot be changed, and it serves wherever a vessel file does. `warnings` and `notes` hold
    what the loading warned of and estimated; every result that uses the vessel repeats them.
    """

    name: str
    mass_kg: float
    length_m: float  # on the waterline
    draught_m: float  # amidships, at rest
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    # Both are pickled, so that no array or table in them can be reached and changed.
    _vessel: bytes  # the `Vessel`, and the `Messages` of its loading
    _recipe: bytes

    @property
    def spec(self) -> VesselSpec:
        """A copy of the vessel's keys, with every estimate filled in. It is not an input."""
        spec: VesselSpec = pickle.loads(self._vessel)[0].spec
        return spec

    def _card(self) -> Card:
        spec = self.spec
        headline = (
            f"{self.name}, {number(self.length_m)} m on the waterline, {number(self.mass_kg)} kg, "
            f"draught {number(self.draught_m)} m"
        )
        rows = [(point.name, point.role or "", *point.at_m) for point in spec.point]
        return Card(headline, ("point", "role", "x, m", "y, m", "z, m"), rows)


VesselInput = Input | LoadedVessel


def load_vessel(vessel: VesselInput, *, overrides: Mapping[str, Any] | None = None) -> LoadedVessel:
    """Read a vessel and float it once, for use in any number of calls.

    vessel : a vessel file, a mapping with its keys, or a vessel that is already loaded.
    overrides : new values by dotted key, as {"mass.vcg_m": 3}; None removes a key. They apply to
        the keys as the user gave them, and every estimate is then made again.
    """
    changes = Overrides(overrides, VesselSpec).all
    if isinstance(vessel, LoadedVessel) and not changes:
        return vessel
    recipe = _recipe_of(vessel, changes)
    with collect() as messages:
        note_overrides(recipe.overrides)
        built = recipe.build()
    folder = recipe.document.folder.absolute()
    checksums = tuple((file, _checksum(file)) for file in data_files(recipe.spec(), folder))
    recipe = _Recipe(replace(recipe.document, folder=folder), recipe.overrides, checksums)
    return LoadedVessel(
        str(built.spec.name),
        float(built.mass),
        float(built.length),
        float(built.rest.draught),
        tuple(messages.warnings),
        tuple(messages.notes),
        pickle.dumps((replace(built), messages)),  # `replace` leaves out what it has cached
        pickle.dumps(recipe),
    )


def open_vessel(vessel: VesselInput, overrides: Mapping[str, Any] | None) -> tuple[Vessel, str]:
    """Return the vessel that a public function was given, and its label for messages."""
    changes = Overrides(overrides, VesselSpec).all
    note_overrides(changes)
    return _opened(vessel, changes)


def vessel_of_job(
    named: Any,
    job: Document,
    overrides: Overrides,
    further: Sequence[Override] = (),
    place: Place = ("vessel",),
) -> tuple[Vessel, str]:
    """Return the vessel of a run, a study or a voyage, and its label for messages.

    named : the value of the key `vessel`, which lies at `place` in the document `job`.
    further : overrides that apply after the job's own, such as a variant's.
    """
    replaced = overrides.new_vessel if place == ("vessel",) else None
    if isinstance(named, str):
        named = _find(named, job, replaced)
    elif isinstance(named, Mapping) and job.file and not replaced:
        named = job.table(named, place)
    return _opened(named, (*overrides.of_vessel, *further))


def stored_name(named: Any) -> str:
    """Return the text that a stored result holds as the key `vessel`. It also holds the vessel."""
    if isinstance(named, LoadedVessel) and (file := pickle.loads(named._recipe).document.file):
        return str(file.as_posix().encode(errors="backslashreplace").decode())
    return named if isinstance(named, str) else "inline vessel"


def _find(name: str, job: Document, override: Override | None) -> Path:
    if (file := job.folder / name).exists():
        return file
    if override is None:
        start = f"the folder of the {job.kind} file" if job.file else "the current folder"
        raise InputError(
            f'{job}: vessel = "{name}" names {file}, which does not exist. Give the path from '
            f"{start}."
        )
    if not Path(name).exists():
        beside = f"beside {job} or " if job.file else ""
        raise InputError(
            f"{override}: there is no such file, {beside}in the current folder. Check its name."
        )
    return Path(name)


def _opened(vessel: VesselInput | Document, changes: Sequence[Override]) -> tuple[Vessel, str]:
    recipe = _recipe_of(vessel, changes)
    if not isinstance(vessel, LoadedVessel):
        return recipe.build(), recipe.label
    if changes:
        note_overrides(recipe.overrides[: -len(changes)])
        return recipe.build(), recipe.label
    return memory_cache("vessel", vessel._vessel, lambda: _unpickled(vessel._vessel)), recipe.label


def _recipe_of(vessel: VesselInput | Document, changes: Sequence[Override]) -> _Recipe:
    if isinstance(vessel, LoadedVessel):
        recipe: _Recipe = pickle.loads(vessel._recipe)
        return replace(recipe, overrides=(*recipe.overrides, *changes))
    document = vessel if isinstance(vessel, Document) else document_of(vessel, "vessel")
    return _Recipe(document, tuple(changes))


def _unpickled(content: bytes) -> Vessel:
    """Return a loaded vessel's own copy of the `Vessel`, and raise its messages again."""
    vessel, said = pickle.loads(content)
    said.repeat()
    return vessel


def _checksum(file: Path) -> str:
    file = archive.holder(file) or file
    return digest([file.read_bytes()]) if file.is_file() else ""


def _checked(value: Any) -> Any:
    value = as_toml_types(value)
    if isinstance(value, dict | LoadedVessel):
        return value
    if not (isinstance(value, str) and value):
        raise ValueError("give the path of a vessel file, or a table with the vessel's keys")
    if "\0" in value:
        raise ValueError("a path cannot hold a null character")
    return value.replace("\\", "/")


# The type of the key `vessel`: a path, a table of the vessel's keys, or a `LoadedVessel`.
VesselKey = Annotated[
    Any,
    AfterValidator(_checked),
    WithJsonSchema({"anyOf": [{"type": "string", "minLength": 1}, {"type": "object"}]}),
]
