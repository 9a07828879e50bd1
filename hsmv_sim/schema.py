"""The base of every table in an input file."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, ClassVar, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, field_validator, model_validator

_LONGEST_NAME = 60  # in characters of up to four bytes; a name in netCDF may have 256
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")


class Table(BaseModel):
    """A TOML table: immutable, with no unknown keys and no NaN or infinity."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    # Whether a part with these keys answers differently to seas from port and from starboard,
    # wherever it lies, as one that spins does.
    is_handed: ClassVar[bool] = False

    @model_validator(mode="before")
    @classmethod
    def _words_in_any_case(cls, keys: Any) -> Any:
        """Give its plain spelling to each value that is one of a fixed set of words."""
        if not isinstance(keys, Mapping) or not (words := _words_by_key(cls)):
            return keys
        return {k: spelled_as(v, words[k]) if k in words else v for k, v in keys.items()}

    @field_validator("name", check_fields=False)
    @classmethod
    def _name_is_text(cls, name: str | None) -> str | None:
        if name and _CONTROL.search(name):
            raise ValueError(f"{name!r} holds a control character; remove it")
        return name


def checked_name(name: str) -> str:
    """Return a name that series are stored under, or raise a `ValueError` with the cure."""
    if not name or name != name.strip() or re.search(r"[\x00-\x1f]", name):
        raise ValueError(f"{name!r} is no name; give one line of text, with no space at either end")
    if len(name) > _LONGEST_NAME:
        raise ValueError(f"{name!r} is too long; shorten it to {_LONGEST_NAME} characters")
    return name


def spelled_as(value: Any, words: Iterable[str]) -> Any:
    """The one of `words` that `value` is but for letter case, or else `value`. Lists likewise."""
    words = tuple(words)
    if isinstance(value, list | tuple):
        return type(value)(spelled_as(item, words) for item in value)
    if not isinstance(value, str) or value in words:
        return value
    return next((word for word in words if word.lower() == value.lower()), value)


@cache
def _words_by_key(table: type[Table]) -> dict[str, tuple[str, ...]]:
    return {
        key: words
        for name, field in table.model_fields.items()
        if (words := _words_in(field.annotation))
        for key in (name, field.alias or name)
    }


def _words_in(annotation: Any) -> tuple[str, ...]:
    if get_origin(annotation) is Literal:
        return tuple(word for word in get_args(annotation) if isinstance(word, str))
    return tuple(word for own in get_args(annotation) for word in _words_in(own))


def given(value: Any) -> Any:
    """Return the value of an optional key that has since been estimated."""
    assert value is not None
    return value
