"""The values that no public source confirms, each of which the user may replace."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from hsmv_sim.schema import Table

Positive = Annotated[float, Field(gt=0, le=1e4)]
ONE_HOUR_AT_LEAST = 0.71  # m/s²: the 1 h vertical fatigue limit must exceed this one for 2.5 h


class UnconfirmedSpec(Table):
    """`[unconfirmed]`: replacements for the limits and rules that no public source confirms."""

    fatigue_vertical_m_s2: tuple[Positive, Positive, Positive, Positive] = Field(
        (2.80, 2.12, 1.80, 1.18),
        description="Vertical fatigue limits at 4-8 Hz for 1, 16, 25 and 60 min.",
    )
    fatigue_horizontal_m_s2: tuple[Positive, ...] = Field(
        (2.00, 1.50, 1.25, 0.85, 0.50, 0.355, 0.224, 0.150, 0.100),
        min_length=9,
        max_length=9,
        description="Horizontal fatigue limits at 1-2 Hz, for the nine times from 1 min to 24 h.",
    )
    lateral_with_gravity: bool = Field(
        True, description="Whether NORDFORSK's lateral acceleration includes g sin(roll)."
    )
    vomiting_range_percent: float = Field(
        70.0,
        gt=0,
        le=100,
        description="The largest percentage of people vomiting for which the estimate MSDV/3 is "
        "valid.",
    )
    caution_zone_m_s2: tuple[Positive, Positive] = Field(
        (3.0, 6.0),
        description="Lower and upper edge of the health caution zone at 10 min, as weighted RMS, "
        "in its square-root form.",
    )
    fore_aft_tipping: Positive = Field(
        0.17,
        description="Fore-and-aft tipping coefficient: half the stance length divided by the "
        "height of the body's centre of gravity.",
    )
    mii_risk_per_min: tuple[Positive, Positive, Positive, Positive, Positive] = Field(
        (0.1, 0.5, 1.5, 3.0, 5.0),
        description="Rates of motion-induced interruptions from which the risk is possible, "
        "probable, serious, severe and extreme.",
    )
    stanag_msi_percent: float = Field(
        20.0,
        gt=0,
        lt=100,
        description="STANAG 4154's limit on the percentage of people who vomit within 4 h.",
    )
    stanag_mii_per_min: Positive = Field(
        1.0, description="STANAG 4154's limit on the rate of motion-induced interruptions."
    )
    stanag_lateral_g: Positive = Field(
        0.1, description="STANAG 4154's limit on the RMS lateral acceleration at the bridge."
    )
    hsc_peak_factor: Positive = Field(
        3.0,
        description="Ratio of the five-minute peak to the RMS, for the estimate shown when a "
        "record is too short to count peaks.",
    )
    hsc_level_2_g: Positive = Field(
        0.35,
        description="The HSC Code's limit on the horizontal peak acceleration at safety level 2 "
        "(major effect).",
    )
    hsc_level_3_g: Positive | None = Field(
        None,
        description="The HSC Code's limit on the horizontal peak acceleration at safety level 3 "
        "(hazardous effect), which is the craft's own design load.",
    )
    peak_filter_hz: float = Field(
        10.0,
        ge=0.5,
        le=1000,
        description="Corner frequency of the low-pass filter applied before peaks are picked.",
    )
    peak_threshold_rms: float = Field(
        1.0, ge=0, le=100, description="A peak must exceed this many times the filtered RMS."
    )
    peak_separation_s: float = Field(
        0.5,
        ge=0,
        le=60,
        description="Least time between two peaks. Of two that are closer, only the larger is "
        "kept.",
    )
    spine_high_pass_hz: float | None = Field(
        None,
        ge=0.01,
        le=1,
        description="Corner frequency of a high-pass filter applied before the spine's transfer "
        "function. By default only the mean is removed.",
    )
    spine_injury_percent: float = Field(
        10.0,
        gt=0,
        lt=100,
        description='The largest probability of spinal injury that passes "iso2631-5".',
    )
    surf_riding_percent: float = Field(
        10.0,
        gt=0,
        le=100,
        description="The largest share of the time that a vessel which runs free may surf-ride. "
        "The default is this program's own assumption; 100 allows any.",
    )
    surf_riding_slope: float = Field(
        0.04,
        ge=0,
        le=1,
        description="The wave's slope, as a mean over the hull, from which surf-riding counts "
        "against that share. The default is this program's own assumption; 0 counts all.",
    )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        falling = {
            "fatigue_vertical_m_s2": (*self.fatigue_vertical_m_s2, ONE_HOUR_AT_LEAST),
            "fatigue_horizontal_m_s2": self.fatigue_horizontal_m_s2,
        }
        for key, values in falling.items():
            if any(first <= second for first, second in pairwise(values)):
                end = f", and stay above {ONE_HOUR_AT_LEAST}" if "vertical" in key else ""
                raise ValueError(f"{key} must fall from each time to the next{end}")
        for key in ("caution_zone_m_s2", "mii_risk_per_min"):
            if any(first >= second for first, second in pairwise(getattr(self, key))):
                raise ValueError(f"{key} must rise from each value to the next")
        return self

    def mark(self, text: str, *keys: str) -> str | None:
        """Return `text` as a mark of unconfirmed values, or None if any of `keys` is replaced."""
        return None if self.replaced().keys() & set(keys) else text

    def behind(self, quantity: str, statistic: str) -> str | None:
        """The mark for one of the user's limits whose statistic depends on unconfirmed values."""
        if statistic.startswith("a_"):
            keys = ("peak_filter_hz", "peak_threshold_rms", "peak_separation_s")
            return self.mark("the rules by which peaks are picked", *keys)
        if (quantity, statistic) == ("acc_x", "mii_per_min"):
            return self.mark("the fore-and-aft tipping coefficient", "fore_aft_tipping")
        return None

    def replaced(self) -> dict[str, object]:
        """The values that differ from their defaults, by key."""
        fields = type(self).model_fields
        return {key: value for key, value in self if value != fields[key].default}
