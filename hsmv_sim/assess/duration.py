"""How long a record must be for its statistics to mean what they define."""

import math

from hsmv_sim.assess.events import FEWEST_COUNTED
from hsmv_sim.assess.recurring import RECURRENCE_S
from hsmv_sim.assess.schema import JudgingSpec

FEWEST_WAVES = 10  # for any verdict in an irregular sea
FEWEST_REGULAR_WAVES = 2
AMPLE_WAVES = 100  # with fewer, a criterion passes only if its whole interval does
ADVISED_WAVES = 200

_LOWEST_BAND_S = 180.0  # resolves the one-third-octave band at 0.1 Hz
_RECURRENCES = 6  # of a five-minute peak
_SLAMMING_LIMIT = 0.03  # per cycle, in NORDFORSK
# About six waves in ten give a peak above the threshold. A mean of the highest needs about 30
# peaks among them, but the highest hundredth makes do with 5, and the fit of the tail needs 90.
_WAVES = {"a_1_10": 500, "a_1_100": 850, "a_expected_max": 500, "a_max": 400, "max": 400}
_WAVES |= dict.fromkeys(("vdv", "mtvv", "crest_factor", "mii_per_min"), 400)
_WAVES |= {f"spinal_{name}": 400 for name in ("dose", "stress", "risk", "injury_percent")}
_OF_SETS = {"crew-": "a_max", "iso2631-5": "spinal_risk", "hsc-": "five_minute_peak"}
_OF_SETS |= dict.fromkeys(("eu-action-vdv", "eu-limit-vdv", "health-caution"), "vdv")


def needed_s(judging: JudgingSpec, encounter_period_s: float) -> float:
    """The length of run in an irregular sea that serves every chosen criterion, in seconds."""
    statistics = {limit.statistic for _, _, limit in judging.own_limits()} | {
        statistic
        for start, statistic in _OF_SETS.items()
        if any(name.startswith(start) for name in judging.built_in)
    }
    waves = [ADVISED_WAVES, *(_WAVES.get(statistic, 0) for statistic in statistics)]
    if {"nordforsk", "nordforsk-general"} & set(judging.built_in):
        waves.append(math.ceil(FEWEST_COUNTED / _SLAMMING_LIMIT))
    shortest = _RECURRENCES * RECURRENCE_S if "five_minute_peak" in statistics else _LOWEST_BAND_S
    return max(max(waves) * encounter_period_s, shortest)
