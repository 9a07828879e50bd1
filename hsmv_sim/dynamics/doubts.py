"""A doubt about a motion reaches all that follows from that motion at the points."""

from hsmv_sim.diagnostics import Doubt, cast_doubt

_VERTICAL = ("acc_z", "relative_elevation", "relative_velocity")
_FOLLOWING = {"heave": _VERTICAL, "roll": ("acc_y", *_VERTICAL), "pitch": ("acc_x", *_VERTICAL)}


def doubt_motion(name: str, text: str, error: float | None = None) -> None:
    """Record that the motion `name` may be too low by the share `error`; None if by any."""
    cast_doubt(Doubt(text, (name, *_FOLLOWING.get(name, ())), error))
