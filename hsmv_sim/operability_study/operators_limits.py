"""The operator's own limits on the wave height and the wind, in each sea state of a climate."""

import math

import numpy as np

from hsmv_sim.calm_water.air import sea_of_wind
from hsmv_sim.formats.toml.study_spec import StudySpec
from hsmv_sim.operability_study.allowed import Allowed
from hsmv_sim.sea.climate import Climate

MAX_HS = "max_hs_m"
MAX_WIND = "max_wind_m_s"
NO_WIND = "wind not recorded"
_ROUNDING = 1 + 1e-6  # a record equal to its limit is within it, also in single precision


def operators_limits(spec: StudySpec, climate: Climate) -> Allowed:
    """The Hs up to which the operator sails in each sea state: 0 if its wind is too strong.

    A record that lacks its wind is not operable. A climate that has no wind at all is given that
    which raises each sea, as a voyage is.
    """
    count = len(climate.hs)

    def limit(hs: float, cause: str) -> Allowed:
        causes = np.full(count, cause, dtype=object)
        return Allowed(np.full(count, hs), causes, np.ones(count, bool), np.full(count, np.inf))

    found = limit(spec.max_hs_m or math.inf, MAX_HS)
    equal = (climate.hs_low == climate.hs_high) & (climate.hs <= found.hs * _ROUNDING)
    found.hs[equal] = np.maximum(found.hs, climate.hs)[equal]
    if spec.max_wind_m_s is None:
        return found
    if not len(climate.wind):
        return found.narrowed_by(limit(sea_of_wind(spec.max_wind_m_s), MAX_WIND))
    found = found.where(np.isnan(climate.wind) & (climate.hs <= found.hs), limit(0.0, NO_WIND))
    return found.where(climate.wind > spec.max_wind_m_s * _ROUNDING, limit(0.0, MAX_WIND))
