"""The one plain name of each quantity, statistic, criterion and cause.

The terminal, the reports, the workbooks and the notebook cards all take their words from here. JSON
and stored files keep the identifiers that these tables are keyed by.
"""

from typing import NamedTuple


class Term(NamedTuple):
    """The words for one statistic.

    name : as it stands in a sentence; {} is the place of the quantity's name.
    heading : its short form, for a column.
    meaning : a sentence that explains it, for a legend.
    """

    name: str
    heading: str
    meaning: str


QUANTITIES = {
    "wave": "wave elevation",
    "acc_x": "fore-and-aft acceleration",
    "acc_y": "lateral acceleration",
    "acc_z": "vertical acceleration",
    "relative_elevation": "relative motion",
    "relative_velocity": "relative velocity",
    **{motion: motion for motion in ("surge", "sway", "heave", "roll", "pitch", "yaw")},
}


def _mean_of_highest(share: str, n: int) -> Term:
    name = f"mean of the highest {share} of the upward peaks"
    return Term(name, f"A1/{n}", f"A1/{n} is the {name} of the acceleration.")


STATISTICS = {
    "mean": Term("mean {}", "mean", "The mean is taken over the whole record."),
    "rms": Term("RMS {}", "RMS", "RMS is the root mean square about the mean."),
    "max": Term(
        "largest {}",
        "largest",
        "The largest value is the record's greatest departure from the mean, in either direction.",
    ),
    "zero_crossing_period_s": Term(
        "encounter period of the {}",
        "encounter period",
        "The encounter period is the mean time between up-crossings on board. It differs from the "
        "sea's own wave period with the speed and the heading.",
    ),
    "significant_amplitude": Term(
        "significant amplitude of the {}",
        "significant amplitude",
        "The significant amplitude is twice the root mean square.",
    ),
    "most_probable_max": Term(
        "most probable extreme {}",
        "most probable extreme",
        "The most probable extreme is the likeliest largest amplitude in the time on board.",
    ),
    "expected_max": Term(
        "expected extreme {}",
        "expected extreme",
        "The expected extreme is the mean of the largest amplitude in the time on board.",
    ),
    "five_minute_peak": Term(
        "five-minute peak of the {}",
        "five-minute peak",
        "The five-minute peak is the acceleration that is exceeded once in five minutes.",
    ),
    "weighted_rms": Term(
        "weighted RMS {}",
        "weighted RMS",
        "The weighted RMS counts each frequency by how strongly people feel it (ISO 2631-1).",
    ),
    "crest_factor": Term(
        "crest factor of the {}",
        "crest factor",
        "The crest factor is the largest weighted acceleration over its root mean square.",
    ),
    "mtvv": Term(
        "worst second of the weighted {}",
        "worst second",
        "The worst second is the maximum transient vibration value of ISO 2631-1.",
    ),
    "vdv": Term(
        "vibration dose from the {}",
        "vibration dose",
        "The vibration dose is the vibration dose value of ISO 2631-1, which stresses shocks.",
    ),
    "evdv": Term(
        "estimated vibration dose from the {}",
        "estimated vibration dose",
        "The estimated vibration dose follows from the weighted root mean square alone.",
    ),
    "a8": Term(
        "daily exposure to {}",
        "daily exposure",
        "The daily exposure, A(8), is the weighted acceleration spread over eight hours.",
    ),
    "msdv": Term(
        "seasickness dose",
        "seasickness dose",
        "The seasickness dose is the motion sickness dose value of ISO 2631-1.",
    ),
    "vomiting_percent": Term(
        "seasickness",
        "seasickness",
        "Seasickness is the share of unadapted adults who vomit in the time on board (ISO 2631-1).",
    ),
    "msi_percent": Term(
        "motion sickness incidence",
        "sickness incidence",
        "The motion sickness incidence is the share who vomit by McCauley et al. (1976).",
    ),
    "msi_1974_percent": Term(
        "two-hour motion sickness incidence",
        "two-hour sickness incidence",
        "The two-hour incidence is the share who vomit by O'Hanlon and McCauley (1974).",
    ),
    "a_mean": Term(
        "mean of the upward peaks",
        "mean peak",
        "Upward peaks are those of the vertical acceleration, once vibration is filtered out.",
    ),
    "a_1_3": _mean_of_highest("third", 3),
    "a_1_10": _mean_of_highest("tenth", 10),
    "a_1_100": _mean_of_highest("hundredth", 100),
    "a_max": Term(
        "highest upward peak",
        "highest peak",
        "The highest peak is the record's greatest upward acceleration, once vibration is filtered "
        "out.",
    ),
    "a_expected_max": Term(
        "expected highest upward peak",
        "expected highest peak",
        "The expected highest peak is the mean of the highest upward peak in the time on board.",
    ),
    "spinal_dose": Term(
        "daily dose on the spine",
        "spinal dose",
        "The spinal dose is the daily acceleration dose of ISO 2631-5.",
    ),
    "spinal_stress": Term(
        "daily stress on the spine",
        "spinal stress",
        "The spinal stress is the daily equivalent compressive stress of ISO 2631-5.",
    ),
    "spinal_risk": Term(
        "risk factor for the spine",
        "spinal risk",
        "The spinal risk is the risk factor of ISO 2631-5 over a working life.",
    ),
    "spinal_injury_percent": Term(
        "chance of a spinal injury",
        "spinal injury",
        "The chance of a spinal injury is that of ISO 2631-5 over a working life.",
    ),
    "mii_per_min": Term(
        "rate of stumbles from the {}",
        "stumbles",
        "A stumble is a motion-induced interruption: someone standing must stop work and hold on.",
    ),
    "exposed_percent": Term(
        "time out of the water",
        "out of the water",
        "The time out of the water is the share of the time for which the point lies above it.",
    ),
}

ACTIVITIES = {
    "light-manual-work": "light manual work",
    "heavy-manual-work": "heavy manual work",
    "intellectual-work": "intellectual work",
    "transit-passengers": "passengers in transit",
    "cruise-liner": "cruise passengers",
}
ROLES = {
    "passenger": "passengers",
    "work": "place of work",
    "bridge": "bridge",
    "bow": "bow",
    "slam": "slamming",
    "deck": "deck wetness",
    "inlet": "inlet",
}
# Nobody is at a point with one of these roles, so no figure on comfort or health is shown for it.
UNMANNED = ("slam", "deck", "inlet")

# Two things are counted by the hour. Only slams are judged.
SLAMS = (
    "A slam is the water rising past one point faster than Ochi's threshold speed. Slams are "
    "counted if the record has enough of them, and are otherwise estimated from the motion."
)
IMPACTS = (
    "An impact is a blow of the water anywhere on a bow, a wetdeck or a planing bottom. Impacts "
    "give the loads, and are not the slams that the criteria judge at one point."
)

# The sets of criteria, by the names that `criteria` selects them with.
SETS = {
    "nordforsk": "NORDFORSK's general and activity limits",
    "nordforsk-general": "NORDFORSK's general limits",
    "nordforsk-activity": "NORDFORSK's activity limits",
    "iso2631": "ISO 2631's boundaries of seasickness and fatigue",
    "iso2631-5": "ISO 2631-5's risk to the spine",
    "crew-patrol-boat": "the peaks that patrol boats' crews accept",
    "crew-rescue-boat": "the peaks that rescue boats' crews accept",
    "stanag4154": "STANAG 4154's limits for personnel",
    **{f"hsc-level-{n}": f"safety level {n} of the High-Speed Craft Code" for n in (1, 2, 3)},
    "health-caution": "ISO 2631-1's health caution zone",
    "eu-action": "the EU's action value for daily exposure",
    "eu-limit": "the EU's limit value for daily exposure",
    "eu-action-vdv": "the EU's action value for the vibration dose",
    "eu-limit-vdv": "the EU's limit value for the vibration dose",
}

_VERTICAL, _LATERAL = "RMS vertical acceleration", "RMS lateral acceleration"
_RMS = {"vertical acceleration": _VERTICAL, "lateral acceleration": _LATERAL, "roll": "RMS roll"}
OWN_LIMIT = "own limit"
# For each built-in criterion, by its `name`: what it limits, and whose limit it is.
CRITERIA: dict[str, tuple[str, str]] = {
    "nordforsk vertical acceleration at bow": (_VERTICAL, "NORDFORSK"),
    "nordforsk vertical acceleration at bridge": (_VERTICAL, "NORDFORSK"),
    "nordforsk lateral acceleration at bridge": (_LATERAL, "NORDFORSK"),
    "nordforsk roll": ("RMS roll", "NORDFORSK"),
    "nordforsk slamming": ("slamming", "NORDFORSK"),
    "nordforsk deck wetness": ("deck wetness", "NORDFORSK"),
    **{f"nordforsk {key}": (f"motion for {own}", "NORDFORSK") for key, own in ACTIVITIES.items()},
    **{
        f"nordforsk {key} {label}": (what, f"NORDFORSK, {activity}")
        for key, activity in ACTIVITIES.items()
        for label, what in _RMS.items()
    },
    "iso2631 sickness": ("sickening acceleration", "ISO 2631-3"),
    "iso2631 fatigue vertical": ("tiring vertical vibration", "ISO 2631-1"),
    "iso2631 fatigue horizontal": ("tiring horizontal vibration", "ISO 2631-1"),
    "iso2631-5 spinal risk": (STATISTICS["spinal_risk"].name, "ISO 2631-5"),
    **{
        f"crew {kind}-boat peak at {place}": (STATISTICS["a_max"].name, f"{kind} boats' crews")
        for kind in ("patrol", "rescue")
        for place in ("bridge", "bow")
    },
    "stanag4154 roll": ("RMS roll", "STANAG 4154"),
    "stanag4154 pitch": ("RMS pitch", "STANAG 4154"),
    "stanag4154 vertical acceleration at bridge": (_VERTICAL, "STANAG 4154"),
    "stanag4154 lateral acceleration at bridge": (_LATERAL, "STANAG 4154"),
    "stanag4154 sickness in 4 h": ("four-hour motion sickness incidence", "STANAG 4154"),
    "stanag4154 interruptions": ("rate of stumbles", "STANAG 4154"),
    **{
        f"hsc level {n} horizontal peak": (
            "five-minute peak of the horizontal acceleration",
            f"High-Speed Craft Code, level {n}",
        )
        for n in (1, 2, 3)
    },
    "hsc vertical peak": ("five-minute peak of the vertical acceleration", "High-Speed Craft Code"),
    "health caution vdv": ("vibration dose", "ISO 2631-1, caution zone"),
    "health caution rms": ("weighted RMS acceleration", "ISO 2631-1, caution zone"),
    **{
        f"eu {kind} value {statistic}": (STATISTICS[statistic].heading, f"EU {kind} value")
        for kind in ("action", "limit")
        for statistic in ("a8", "vdv")
    },
}

# What ends a search, slows a vessel or cancels a sailing, where the identifier is not plain itself.
CAUSES = {
    "capsize": "capsizing",
    "bow buried": "burying the bow",
    "stability": "instability",
    "unstable in calm water": "instability in calm water",
    "speed loss": "loss of speed",
    "steepest sea": "the steepest sea that can exist",
    "range of the model": "the end of the model's range",
    "beyond the model": "a sea beyond the model's range",
    "not judged": "a sea that could not be judged",
    "failed": "a computation that failed",
    "no weather": "a gap in the weather data",
    "before or after the weather": "a date outside the weather data",
    "power": "the engines' power",
    "dose": "the dose over the passage",
    "left its path": "leaving the held path",
    "time": "too slow a passage",
    "current": "too strong a current",
    "set of the current": "the current",
    "waves and wind": "speed lost to waves and wind",
    "vessel at the other port": "the vessel being at the other port",
    "vessel late": "the vessel's late arrival from the sailing before",
    "earlier sailing not judged": "an earlier sailing that could not be judged",
    "cause not recorded": "a cause that was not recorded",
    "wind not recorded": "a gap in the record of the wind",
    "max_hs_m": "the operator's limit on the wave height",
    "max_wind_m_s": "the operator's limit on the wind",
}
