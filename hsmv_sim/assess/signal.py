"""One time history and its statistics, each group of which is computed on first use."""

import math
from collections.abc import Callable, Sequence
from dataclasses import fields
from functools import cached_property

from hsmv_sim.assess import incidence
from hsmv_sim.assess.balance import Interruptions
from hsmv_sim.assess.bands import Band, bands_of
from hsmv_sim.assess.channel import Channel, UnusableSeries
from hsmv_sim.assess.confidence import Estimate
from hsmv_sim.assess.exposure import Exposure, exposure_of
from hsmv_sim.assess.impacts import Peaks, peaks_of
from hsmv_sim.assess.incidence import Incidence, incidence_of, msi_1974, msi_1976
from hsmv_sim.assess.record import Series
from hsmv_sim.assess.recurring import RECURRENCE_S, Recurring, recurring_of
from hsmv_sim.assess.schema import ACCELERATIONS, QUANTITY_UNITS
from hsmv_sim.assess.spectrum import Spectrum, spectrum_of
from hsmv_sim.assess.spine import PERSONS, Spine, spine_of
from hsmv_sim.assess.statistics import Conditions, Statistics, statistics_of
from hsmv_sim.assess.terms import QUANTITIES, STATISTICS
from hsmv_sim.assess.vibration import Sickness, Vibration, share_beyond, sickness_of, vibration_of
from hsmv_sim.assess.weighting import WF
from hsmv_sim.diagnostics import Doubt

# The groups of statistics, by attribute of `Signal`: their class, and the quantities they are for.
PARTS: dict[str, tuple[type, Sequence[str]]] = {
    "statistics": (Statistics, (*QUANTITY_UNITS, "wave")),
    "exposure": (Exposure, ("relative_elevation",)),
    "recurring": (Recurring, ACCELERATIONS),
    "vibration": (Vibration, ACCELERATIONS),
    "sickness": (Sickness, ACCELERATIONS),
    "incidence": (Incidence, ("acc_z",)),
    "peaks": (Peaks, ("acc_z",)),
    "spine": (Spine, ("acc_z",)),
    "interruptions": (Interruptions, ("acc_x", "acc_y")),
}
_PART_OF = {field.name: name for name, (kind, _) in PARTS.items() for field in fields(kind)}
_PEAKS_NEEDED = {"a_mean": 1, "a_1_3": 3, "a_1_10": 10, "a_1_100": 100, "a_expected_max": 90}
HIGHEST_WAVE_HZ = 2.0  # the highest encounter frequency for a vessel that carries people
# The bandwidth that each group needs. Wk weights most from 4 Hz up, and Wf up to 0.5 Hz. Peaks are
# low-passed at 10 Hz, and the spine responds up to that frequency.
_BAND_NEEDED_HZ = {"vibration": 4.0, "peaks": 10.0, "spine": 10.0, "recurring": HIGHEST_WAVE_HZ}
_BAND_NEEDED_HZ |= {"sickness": 0.5, "incidence": 0.5}


class Signal:
    """The statistics of one time history, in the groups listed in `PARTS`.

    A group is None if it does not apply to the quantity, or if it cannot be measured; in the latter
    case `reason` says why.

    tipping : a function that returns the motion-induced interruptions, which also need other
        histories.
    """

    def __init__(
        self,
        quantity: str,
        series: Series,
        rate_hz: float,
        conditions: Conditions,
        block: int | None = None,
        joins: Sequence[int] = (),
        drifts: bool = False,
    ) -> None:
        self.quantity, self.conditions = quantity, conditions
        self.unit = "m" if quantity == "wave" else QUANTITY_UNITS[quantity]
        self.tipping: Callable[[], Interruptions | None] | None = None
        self._source: tuple[Series, float, int | None, tuple[int, ...]] | None
        self._source = (series, rate_hz, block, tuple(joins))
        self._duration_s = len(series) / rate_hz
        self._fault = f"the {quantity} drifts without bound in free running" if drifts else None

    def finish(self) -> "Signal":
        """Compute every group of statistics, and release the history."""
        for name in (*PARTS, "bands", "waves", "_share_above_nyquist"):
            getattr(self, name)
        self._source = self.tipping = None
        self.__dict__.update(_scanned=None)
        return self

    @cached_property
    def _scanned(self) -> tuple[Channel, Spectrum] | None:
        assert self._source is not None
        if self._fault:
            return None
        try:
            channel = Channel.scan(*self._source)
        except UnusableSeries as fault:
            self._fault = f"the {QUANTITIES[self.quantity]} {fault}"
            return None
        return channel, spectrum_of(channel)

    def _of(self, *quantities: str) -> tuple[Channel, Spectrum] | None:
        return self._scanned if self.quantity in quantities else None

    @cached_property
    def statistics(self) -> Statistics | None:
        return self._scanned and statistics_of(*self._scanned, self.conditions)

    @cached_property
    def exposure(self) -> Exposure | None:
        scanned = self._of("relative_elevation")
        return scanned and exposure_of(scanned[0], self.conditions)

    @cached_property
    def recurring(self) -> Recurring | None:
        scanned = self._of(*ACCELERATIONS)
        if scanned is None or self.statistics is None:
            return None
        return recurring_of(scanned[0], self.statistics, self.conditions)

    @cached_property
    def waves(self) -> int:
        """Number of waves encountered: the history's cycles, less those of any noise on it."""
        if self._scanned is None or self.statistics is None:
            return 0
        hertz = self._scanned[1].mean_frequency_below(HIGHEST_WAVE_HZ)
        return min(self.statistics.cycles, round(hertz * self._duration_s))

    @cached_property
    def vibration(self) -> Vibration | None:
        scanned = self._of(*ACCELERATIONS)
        return scanned and vibration_of(*scanned, self.quantity, self.conditions)

    @cached_property
    def _share_above_nyquist(self) -> float:
        scanned = self._of(*ACCELERATIONS)
        nyquist_hz = self.conditions.nyquist_hz
        return share_beyond(scanned[1], self.quantity, nyquist_hz) if scanned else 0.0

    @cached_property
    def bands(self) -> tuple[Band, ...]:
        scanned = self._of(*ACCELERATIONS)
        return bands_of(*scanned, self.conditions) if scanned else ()

    @cached_property
    def sickness(self) -> Sickness | None:
        scanned = self._of("acc_z")
        return scanned and sickness_of(*scanned, self.conditions)

    @cached_property
    def incidence(self) -> Incidence | None:
        if self.sickness is None or self._scanned is None:
            return None
        return incidence_of(*self._scanned, self.sickness.form_factor, self.conditions)

    @cached_property
    def peaks(self) -> Peaks | None:
        scanned = self._of("acc_z")
        return scanned and peaks_of(*scanned, self.conditions)

    @cached_property
    def spine(self) -> Spine | None:
        scanned = self._of("acc_z")
        return scanned and spine_of(*scanned, self.conditions)

    @cached_property
    def interruptions(self) -> Interruptions | None:
        return self.tipping() if self.tipping else None

    @property
    def fault(self) -> str | None:
        """The reason why no statistic can be taken from the history, or None."""
        return None if self._scanned else self._fault

    @property
    def reason(self) -> str | None:
        if self.fault or self.quantity not in ACCELERATIONS:
            return self.fault
        settled = self.vibration and (self.sickness or self.quantity != "acc_z")
        return None if settled else self._unsettled

    @property
    def _unsettled(self) -> str:
        return f"a record of {self._duration_s:.3g} s is too short for the weighting to settle"

    def estimate(self, statistic: str) -> Estimate | None:
        """Look up a statistic by its name in a `[[limit]]` table; None if it has no value."""
        return getattr(getattr(self, _PART_OF[statistic]), statistic, None)

    def lack_of(self, statistic: str) -> str:
        """The reason why `estimate` gives no value for a statistic."""
        if self.fault:
            return self.fault
        name = STATISTICS[statistic].heading
        if statistic in _PEAKS_NEEDED and self.peaks:
            needed = _PEAKS_NEEDED[statistic]
            if self.peaks.peak_count >= needed:
                return "the time on board is too short for that statistic"
            return f"it needs {needed} peaks, and the record has {self.peaks.peak_count}"
        if statistic == "five_minute_peak":
            return f"a peak exceeded once in 5 min needs a record of {RECURRENCE_S:g} s"
        if _PART_OF[statistic] == "interruptions":
            return "stumbles depend on the vertical acceleration too"
        if getattr(self, _PART_OF[statistic]) is None:
            return self._unsettled
        return f"the {QUANTITIES[self.quantity]} is constant, and so has no {name}"

    def too_coarse_for(self, statistic: str) -> Doubt | None:
        """The doubt, if any, that a low logging rate makes a measured statistic too small."""
        part, nyquist_hz = _PART_OF[statistic], self.conditions.nyquist_hz
        needed_hz = _BAND_NEEDED_HZ.get(part, 0.0)
        logged = f"the record was logged at {2 * nyquist_hz:.3g} Hz"
        if self.conditions.regular:
            return None
        if nyquist_hz < 0.98 * needed_hz:
            text = f"{logged}, and that statistic needs {2 * needed_hz:g} Hz or more"
            return Doubt(text, (self.quantity,))
        if part != "vibration" or not self._share_above_nyquist:
            return None
        # A shock's height grows with the bandwidth, and an RMS with its square root.
        power = 0.5 if statistic in ("weighted_rms", "a8", "evdv") else 1.0
        text = f"{logged}, and vibration above {nyquist_hz:.3g} Hz could reach the limit"
        return Doubt(text, (self.quantity,), (1 + self._share_above_nyquist) ** power - 1)

    def needs_s(self, statistic: str) -> float | None:
        """The record length, s, that a missing statistic needs; None if no length would help."""
        if self.fault or _PART_OF[statistic] == "interruptions":
            return None
        if statistic == "five_minute_peak":
            return RECURRENCE_S
        if statistic in _PEAKS_NEEDED and self.peaks:
            found, needed = self.peaks.peak_count, _PEAKS_NEEDED[statistic]
            return 1.25 * self._duration_s * needed / found if 0 < found < needed else None
        settled = getattr(self, _PART_OF[statistic]) is not None
        return None if settled else max(2 * self._duration_s, 3 * WF.settling_s)

    def utilisation(self, statistic: str, limit: float, minutes: float = 0.0) -> float | None:
        """The ratio of the motion to the motion that meets `limit`, for a nonlinear statistic.

        Returns None for a statistic that is proportional to the motion. `minutes` is the time on
        board, if it differs from the exposure.
        """
        if statistic == "mii_per_min" and (found := self.interruptions):
            rate, chances = found.mii_per_min.value, found.mii_cycles_per_min
            if 0 < rate < chances and limit < chances:
                return math.sqrt(math.log(limit / chances) / math.log(rate / chances))
        if statistic.startswith("msi") and (sick := self.incidence) and self.sickness:
            rms, hertz, form = sick.msi_rms.value, sick.msi_frequency_hz, self.sickness.form_factor
            time = minutes or self.conditions.exposure_s / 60
            if statistic == "msi_percent":
                return incidence.utilisation(lambda k: msi_1976(k * rms, hertz, time), limit)
            return incidence.utilisation(lambda k: msi_1974(k * form * rms, hertz), limit)
        if statistic == "spinal_injury_percent" and self.spine and limit < 100:
            person = PERSONS[self.conditions.spine.sex]
            return self.spine.spinal_risk.value / person.risk_factor_at(limit)
        return None
