"""Parsing and formatting the `--set key=value` arguments of the command line."""

import json
import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from hsmv_sim.diagnostics import InputError

_PART = r"""\s*(?:"([^"]+)"|'([^']+)'|([^."'\s](?:[^."]*[^."\s])?))\s*"""
_TOKEN = re.compile(r""""(?:\\.|[^"\\])*"|'[^']*'|[^\s\[\]{},="'][^\[\]{},="]*""")
_SETTING = re.compile(r"""((?:(?:^|\.)\s*(?:"[^"]*"|'[^']*')|[^=])*)(=?)(.*)""", re.DOTALL)
_BRACKETED_NAME = re.compile(r"\[[^\[\],]*\][^\[\],]+")  # as "[aft] seat", which is no list
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


class Settings(dict[str, Any]):
    """Overrides that came from the command line, so that messages about them speak of `--set`."""


def parse_settings(arguments: Iterable[str] | None) -> Settings:
    """The value of each dotted key, in the order given; None for `key=`."""
    settings = Settings()
    for argument in arguments or ():
        key, equals, text = (part.strip() for part in _SETTING.findall(argument)[0])
        if not (key and equals):
            raise InputError(
                f"--set {argument}: write key=value, as --set sea.hs_m=4, with no space around =."
            )
        settings.pop(key, None)
        try:
            settings[key] = _value(text) if text else None
        except ValueError:
            raise InputError(
                f"--set {argument}: the value is not valid TOML. Check its brackets, commas and "
                "quotes, and put the whole argument in quotes if it holds spaces."
            ) from None
    return settings


def split_key(key: str) -> tuple[str, ...]:
    """The parts of a dotted key, or () if it is malformed. A part in quotes may hold dots."""
    if not re.fullmatch(rf"{_PART}(\.{_PART})*", key):
        return ()
    return tuple("".join(groups) for groups in re.findall(_PART, key))


def join_key(parts: Iterable[str]) -> str:
    """The dotted key that `split_key` takes apart into `parts`."""

    def quoted(part: str) -> str:
        if "=" not in part and split_key(part) == (part,):
            return part
        return f"'{part}'" if '"' in part else f'"{part}"'

    return ".".join(map(quoted, parts))


def written(value: Any) -> str:
    """Format a value as text that `parse_settings` reads back."""
    if value is None:
        return ""
    if isinstance(value, str):
        bare = re.fullmatch(r"[\w./\-]+", value) and isinstance(_value(value), str)
        return value if bare else json.dumps(value, ensure_ascii=False)
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{key}={written(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{','.join(map(written, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _value(text: str) -> Any:
    """Parse a TOML value. Bare words are strings, also in lists, since a shell strips quotes."""
    if text[0] in "[{" and not _BRACKETED_NAME.fullmatch(text):
        return _toml(_TOKEN.sub(lambda token: _as_toml(token[0].strip()), text))
    return _toml(_as_toml(text))


def _as_toml(word: str) -> str:
    if word[0] in "\"'":
        return word
    if word.lower() in ("true", "false"):
        return word.lower()
    try:
        if isinstance(_toml(word), int | float) and "#" not in word:
            return word
    except ValueError:
        if _NUMBER.fullmatch(word):  # .5, 5. and 045, which TOML refuses
            return repr(float(word))
    return json.dumps(word, ensure_ascii=False)


def _toml(text: str) -> Any:
    try:
        (value,) = tomllib.loads(f"value = {text}").values()
    except RecursionError:
        raise ValueError("the brackets are too deep") from None
    return value
