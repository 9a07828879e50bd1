"""The base of every table in an input file."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, ClassVar, Literal, get_args, get_origin

from pydantic import BaseModel, ConfigDict, model_validator

# The names that a user may give to a group or a series of the run file.
STORED_NAME = re.compile(r"\w([\w .+\-]{0,58}[\w+\-])?")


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
