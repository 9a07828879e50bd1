"""The place in a stored run of a series whose path holds a name that the user chose.

The name stands as it is, unless HDF5 or netCDF would read it as something else. The offending
character is then written as in a URL: "a/b" is stored as "a%2Fb".
"""

import re
from urllib.parse import quote, unquote

_NAMED = re.compile(r"(points|foils|gyros|impacts|propulsion|parts)/(.+)/([^/]+)", re.DOTALL)
_SPECIAL = re.compile(r"/|%(?=[0-9A-Fa-f]{2})|[\u0300-\u036f]")  # netCDF recomposes loose accents
_RESERVED = (".", "..", "time")
_TOTALS = ("speed", "thrust", "power", "fuel_rate")  # datasets beside the propulsors' groups


def stored_path(series: str) -> str:
    """The path of the dataset that holds a series, such as "points/a/b/acc_z"."""
    if not (found := _NAMED.fullmatch(series)):
        return series
    group, name, leaf = found.groups()
    beside = _TOTALS if group == "propulsion" else ()
    return f"{group}/{_escaped(name, beside)}/{_escaped(leaf)}"


def series_name(path: str) -> str:
    """The inverse of `stored_path`."""
    return unquote(path)


def _escaped(name: str, taken: tuple[str, ...] = ()) -> str:
    if name in (*_RESERVED, *taken):
        return f"{name[:-1]}%{ord(name[-1]):02X}"
    return _SPECIAL.sub(lambda found: quote(found[0], safe=""), name)
