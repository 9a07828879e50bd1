"""The list of the parts that a vessel file can describe.

A part is a folder of `hsmv_sim.parts`. The rest of the package looks for three modules in it, and
imports each only when it is needed:

- `fitting`, whose `fit(vessel)` checks the part's keys and fills in its estimates;
- `part`, whose `PART` is the subclass of `Part`;
- `summary`, with the units of its series and what is reported of them.
"""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any, Literal

# In the order in which they are built. What lifts the vessel comes before the hulls, which carry
# the rest.
PARTS = (
    "cushion",
    "foils",
    "planing",
    "hull",
    "slamming",
    "damping",
    "manoeuvring",
    "steering",
    "gyro",
    "course_keeping",
    "propulsion",
    "wind",
    "free_running",
    "user",
)


@cache
def modules(role: Literal["fitting", "part", "summary"]) -> tuple[Any, ...]:
    """Return the module of this name from each part that has one."""
    names = (f"hsmv_sim.parts.{part}.{role}" for part in PARTS)
    return tuple(import_module(name) for name in names if find_spec(name))
