"""Finding in a report what an owner could not read: names of keys, and bare abbreviations."""

import base64
import html
import json
import re
from functools import cache

from cases import ROOT

ABBREVIATION = r"\b(?:[A-Z][A-Z0-9]*[A-Z]|[A-Z][a-z]?[0-9]+|H[sz]|T[pze]|Fn|W[dfk]|kn|nmi)\b"
# Words in capitals that are no abbreviation, and units of the SI.
WORDS = {"FAIL", "NOT", "TO", "SAIL", "BY"}
NOTATION = r"\w = \S|\[\[?[a-z_.]+\]\]?|(?<!\w)--[a-z]|`|\de[-+]\d|\b(?:None|nan|inf)\b(?! up| bef)"


def text_of(markup):
    markup = re.sub(r"<(script|style|title).*?</\1>", " ", markup, flags=re.DOTALL)
    return html.unescape(re.sub(r"<[^>]*>", " ", markup))


def prose_of(page):
    """All that a reader sees, with the text in the figures."""
    figures = re.findall(r"svg\+xml;base64,([^\"]*)", page)
    return " ".join(
        text_of(own) for own in (page, *(base64.b64decode(f).decode() for f in figures))
    )


def names_in(item):
    """Every key of some JSON, and every choice that a schema offers."""
    if isinstance(item, dict):
        yield from item
        yield from (own for own in item.get("enum", ()) if isinstance(own, str))
    for own in item.values() if isinstance(item, dict) else item if isinstance(item, list) else ():
        yield from names_in(own)


@cache
def input_names():
    schemas = (json.loads(path.read_text("utf-8")) for path in ROOT.glob("docs/schemas/*.json"))
    return {name for schema in schemas for name in names_in(schema)}


def unreadable(page, result, users_names=()):
    """The keys, the notation of files and the unexplained abbreviations in a page's prose.

    A key that is a word of English, such as "speed", cannot be told from that word.
    """
    text = prose_of(page)
    for name in sorted(users_names, key=len, reverse=True):
        text = text.replace(name, " ")
    names = input_names() | set(names_in(result.to_dict()))
    keys = {name for name in names if re.fullmatch(r"\w+_\w+|[a-z]+\d[\w-]*", name)}
    keys |= {"cog", "jonswap", "pierson-moskowitz", "nordforsk", "rms", "vdv", "msdv"}
    keys |= {name for name in input_names() if re.fullmatch(r"[a-z]+(-[a-z0-9]+)+", name)}
    keys -= {"hard-chine", "round-bilge"}  # These are the trade's own words.
    found = keys & {*re.findall(r"[\w-]+", text), *re.findall(r"\w+", text)}
    glossary = re.findall(r"<tr><td[^>]*>(.*?)</td>", page.rpartition(". Terms</h2>")[2])
    explained = WORDS | set(re.findall(r"\w+", " ".join(glossary)))
    return found | set(re.findall(NOTATION, text)) | set(re.findall(ABBREVIATION, text)) - explained
