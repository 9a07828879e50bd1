"""Listing the shipped examples, and copying one to start from."""

import difflib
import os
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hsmv_sim.diagnostics import InputError
from hsmv_sim.display import Card, Displayed
from hsmv_sim.schema import spelled_as

_PACKAGE = Path(__file__).resolve().parents[1]
# The folders of examples lie inside the package in a wheel, and beside it in a checkout.
ROOT = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent
# The command that takes the files of each folder. A run hides the vessel of the same name.
COMMANDS = {"runs": "run", "studies": "operability", "voyages": "voyage", "models": "hydrostatics"}


@dataclass(frozen=True, repr=False)
class Example(Displayed):
    """A shipped run, study, voyage or vessel."""

    name: str
    description: str
    file: Path  # the path of its copy, or the path that a copy in the current folder would have

    @property
    def command(self) -> str:
        """The command line that runs this example."""
        plain = all(letter.isalnum() or letter in "/\\._-:" for letter in str(self.file))
        quote = "" if plain else '"'
        return f"hsmv {COMMANDS[self.file.parent.name]} {quote}{self.file}{quote}"

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "description": self.description,
            "file": str(self.file),
            "command": self.command,
        }

    def _card(self) -> Card:
        return Card(f"{self.name}: {self.description}", ("command",), [(self.command,)])


def examples() -> tuple[Example, ...]:
    """List all the shipped examples, with the runs first."""
    found: dict[str, Example] = {}
    for folder in COMMANDS:
        for path in sorted((ROOT / folder).glob("*.toml")):
            lines = path.read_text(encoding="utf-8").splitlines()
            description = next((line.lstrip("# ") for line in lines if line.startswith("#")), "")
            found.setdefault(path.stem, Example(path.stem, description, path.relative_to(ROOT)))
    return tuple(found.values())


def new(name: str, directory: str | Path = ".") -> Example:
    """Copy an example, and the files that it names, into folders of `directory`.

    Nothing is copied if a file of the same name, but other content, is already there.
    """
    known = {example.name: example for example in examples()}
    name = spelled_as(name, known)
    if name not in known:
        close = difflib.get_close_matches(name, known, 1)
        guess = f' Did you mean "{close[0]}"?' if close else ""
        raise InputError(f'There is no example "{name}".{guess} There are: {", ".join(known)}.')
    example, directory = known[name], Path(directory)
    contents = {directory / file: (ROOT / file).read_bytes() for file in _needed(example.file)}
    try:
        for target, content in contents.items():
            if os.path.lexists(target) and not (
                target.is_file() and target.read_bytes() == content
            ):
                raise InputError(
                    f"{target} exists and differs from the example, so nothing was copied. "
                    f"Name another folder: hsmv new {name} FOLDER."
                )
        for target, content in contents.items():
            if not target.exists():
                _create(target, content)
    except OSError as error:
        raise InputError(
            f"The example cannot be copied to {directory}: {error.strerror}. Name another folder."
        ) from None
    return Example(name, example.description, directory / example.file)


def _create(target: Path, content: bytes) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    file = target.open("xb")
    try:
        with file:
            file.write(content)
    except BaseException:
        target.unlink()
        raise


def _needed(file: Path) -> Iterator[Path]:
    """Yield `file` and every shipped file that it names, directly or not, relative to `ROOT`."""
    yield file
    if file.suffix == ".toml":
        for text in _strings(tomllib.loads((ROOT / file).read_text(encoding="utf-8"))):
            named = Path(os.path.normpath(file.parent / text))
            if named != file and named.suffix and (ROOT / named).is_file():
                yield from _needed(named)


def _strings(node: Any) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _strings(child)
