"""The values that no public source confirms, each of which the user may replace."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from hsmv_sim.schema import Table

Positive = Annotated[float, Field(gt=0, le=1e4)]
ONE_HOUR_AT_LEAST = 0.71  # m/s², the confirmed vertical fatigue limit for 2.5 h


class UnconfirmedSpec(Table):
    """`[unconfirmed]`: the defaults are the values in use."""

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
        True, description="false takes g sin(roll) out of NORDFORSK's lateral acceleration."
    )
    vomiting_range_percent: float = Field(
        70.0, gt=0, le=100, description="The largest share for which MSDV/3 holds."
    )
    caution_zone_m_s2: tuple[Positive, Positive] = Field(
        (3.0, 6.0), description="The health caution zone for 10 min, in its square-root form."
    )
    fore_aft_tipping: Positive = Field(
        0.17, description="Half the stance over the height of the body's centre, fore and aft."
    )
    mii_risk_per_min: tuple[Positive, Positive, Positive, Positive, Positive] = Field(
        (0.1, 0.5, 1.5, 3.0, 5.0),
        description="Interruptions that are a possible, probable, serious, severe, extreme risk.",
    )
    stanag_msi_percent: float = Field(20.0, gt=0, lt=100, description="Who vomit within 4 h.")
    stanag_mii_per_min: Positive = Field(1.0, description="Motion-induced interruptions.")
    stanag_lateral_g: Positive = Field(0.1, description="RMS at the bridge.")
    hsc_peak_factor: Positive = Field(
        3.0,
        description="The five-minute peak over the RMS, shown for a record too short to count in.",
    )
    hsc_level_2_g: Positive = Field(0.35, description="Horizontal peak of a major effect.")
    hsc_level_3_g: Positive | None = Field(
        None, description="Horizontal peak of a hazardous effect: the craft's own design load."
    )
    peak_filter_hz: float = Field(10.0, ge=0.5, le=1000, description="Low-pass before peaks.")
    peak_threshold_rms: float = Field(
        1.0, ge=0, le=100, description="A peak must exceed this many times the filtered RMS."
    )
    peak_separation_s: float = Field(
        0.5, ge=0, le=60, description="Of two peaks nearer than this, the larger is kept."
    )
    spine_high_pass_hz: float | None = Field(
        None,
        ge=0.01,
        le=1,
        description="Before the spine's response; by default only the mean goes.",
    )
    spine_injury_percent: float = Field(
        10.0, gt=0, lt=100, description='The probability of injury that passes "iso2631-5".'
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
        """`text`, for a verdict that rests on `keys`, unless the user has replaced one of them."""
        return None if self.replaced().keys() & set(keys) else text

    def behind(self, quantity: str, statistic: str) -> str | None:
        """The mark for a limit of the user's own, if its statistic rests on one of these values."""
        if statistic.startswith("a_"):
            keys = ("peak_filter_hz", "peak_threshold_rms", "peak_separation_s")
            return self.mark("the rules by which peaks are picked", *keys)
        if (quantity, statistic) == ("acc_x", "mii_per_min"):
            return self.mark("the fore-and-aft tipping coefficient", "fore_aft_tipping")
        return None

    def replaced(self) -> dict[str, object]:
        fields = type(self).model_fields
        return {key: value for key, value in self if value != fields[key].default}
