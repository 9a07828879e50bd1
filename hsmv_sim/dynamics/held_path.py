"""Checks of simulated motions, which must stay near the path that the vessel is held to."""

from typing import Any

import numpy as np

from hsmv_sim.constants import GRAVITY, KNOT
from hsmv_sim.diagnostics import Finding

SURF_RIDING_FROUDE = 0.3
# The waves are met along the held path, at the held heading. Beyond these, the vessel has left it.
_FAR_YAW_DEG, _FAR_SPEED_SHARE = 30.0, 0.5
_FREED_YAW_DEG, _FREED_SPEED_SHARE = 15.0, 0.3  # beyond these, "auto" lets it run free
_FAR_LINEAR_DEG = 30.0  # a linear hull is good to about 20°


def has_left_path(
    yaw_deg: Any, surge_velocity: Any, speed: float, allowed_deg: float = 0.0
) -> bool:
    """Return whether histories about a held path show that the vessel should have run free.

    `allowed_deg` is a yaw that the vessel was given at the start.
    """
    yaw, surge = (float(np.abs(each).max(initial=0.0)) for each in (yaw_deg, surge_velocity))
    return yaw > _FREED_YAW_DEG + allowed_deg or surge > _FREED_SPEED_SHARE * speed


def track_findings(
    yaw_deg: Any, surge_velocity: Any, speed: float, length: float
) -> tuple[Finding, ...]:
    """Return findings if a vessel left its held course or speed, as in a broach or surf-riding.

    yaw_deg, surge_velocity : histories about the held path, or only their extremes; m/s.
    """
    yaw, surge = (float(np.abs(each[:]).max(initial=0.0)) for each in (yaw_deg, surge_velocity))
    texts = []
    is_fast = speed > SURF_RIDING_FROUDE * np.sqrt(GRAVITY * length)
    if yaw > (limit := _FREED_YAW_DEG if is_fast else _FAR_YAW_DEG):
        texts.append(
            f"The simulation is out of range: the vessel yaws {yaw:.0f}° off its course (limit "
            f"{limit:g}°), and only free running models a broach."
        )
    if is_fast and surge > _FAR_SPEED_SHARE * speed:
        texts.append(
            f"The simulation is out of range: the speed swings {surge / KNOT:.3g} kn from the "
            f"{speed / KNOT:.3g} kn that are held (limit {_FAR_SPEED_SHARE:.0%}), and only free "
            "running models surf-riding."
        )
    return tuple(Finding("out of range", text) for text in texts)


def linear_findings(angle_deg: float) -> tuple[Finding, ...]:
    """Return a finding if the largest roll or pitch is beyond the range of a linear hull."""
    text = (
        f"The simulation is out of range: roll or pitch reaches {angle_deg:.0f}° (limit "
        f"{_FAR_LINEAR_DEG:g}°), and with nonlinear = false the vessel cannot capsize."
    )
    return (Finding("out of range", text),) if angle_deg > _FAR_LINEAR_DEG else ()
