"""The result of a manoeuvre."""

from dataclasses import dataclass
from typing import Any

from hsmv_sim.api.plain import plain
from hsmv_sim.arrays import Array
from hsmv_sim.assess.manoeuvrability import Standard
from hsmv_sim.display import Card, Displayed, number, verdict_word
from hsmv_sim.parts.manoeuvring.stability import Derivatives

_TITLES = {
    "turning": "Turning circle",
    "zigzag": "Zig-zag",
    "spiral": "Spiral",
    "stop": "Crash stop",
}
_HEADINGS = ("figure", "value", "in lengths", "IMO's limit", "")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ManoeuvreResult(Displayed):
    """One manoeuvre. A figure is None if it belongs to another test, or was never reached.

    Distances are those of the centre of gravity from the place of the order, and are positive on
    either side. Angles are right-handed: a positive heel has the starboard side down, which is
    outward in a turn to port.
    """

    test: str
    speed_kn: float  # of the approach
    angle_deg: float
    length_m: float  # of the waterline, by which the standards are scaled
    # "completed", "capsized", "bow buried", "spun out", "cannot turn", "cannot check its turn" or
    # "cannot stop". The first of the reasons explains any but the first.
    outcome: str
    verdict: str
    reasons: tuple[str, ...]
    standards: tuple[Standard, ...]
    advance_m: float | None = None  # at a heading of 90°
    transfer_m: float | None = None  # likewise
    tactical_diameter_m: float | None = None  # at 180°
    steady_radius_m: float | None = None
    steady_speed_kn: float | None = None
    speed_loss_percent: float | None = None
    rate_deg_s: float | None = None
    drift_deg: float | None = None  # steady; the bow points so far to port of the track
    heel_deg: float | None = None  # steady
    overshoots_deg: tuple[float, ...] = ()
    initial_turning_m: float | None = None  # sailed before the helm is first reversed
    spiral: dict[str, Array] | None = None  # angle_deg, rate_deg_s and speed_kn, as sailed
    loop_width_deg: float | None = None
    loop_height_deg_s: float | None = None
    stopping_distance_m: float | None = None  # along the track
    stopping_time_s: float | None = None
    max_heel_deg: float  # the largest at any time, with its sign
    max_drift_deg: float | None = None
    least_speed_kn: float | None = None
    derivatives: Derivatives
    directionally_stable: bool  # with the helm fixed
    histories: dict[str, Array]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """The result in JSON types, as `--json` prints it."""
        return dict(plain(self))

    @property
    def _headline(self) -> str:
        side = "port" if self.angle_deg > 0 else "starboard"
        helm = f" with {abs(self.angle_deg):g}° of helm to {side}" if self.angle_deg else ""
        if self.test == "spiral":
            helm = f" with up to {abs(self.angle_deg):g}° of helm"
        outcome = "" if self.outcome == "completed" else f": {self.outcome}"
        return f"{_TITLES[self.test]} from {self.speed_kn:g} kn{helm}{outcome}"

    def _card(self) -> Card:
        return Card(self._headline, _HEADINGS, self._rows(), self.verdict, self.reasons)

    def _rows(self) -> list[tuple[str, str, str, str, str]]:
        """The figures as text, each beside its standard if it has one."""
        ordinals = "first", "second", "third", "fourth"
        overshoots = zip(ordinals, self.overshoots_deg, strict=False)
        figures = [
            ("advance", self.advance_m, " m"),
            ("transfer", self.transfer_m, " m"),
            ("tactical diameter", self.tactical_diameter_m, " m"),
            ("steady radius", self.steady_radius_m, " m"),
            ("steady speed", self.steady_speed_kn, " kn"),
            ("speed loss", self.speed_loss_percent, " %"),
            ("rate of turn", self.rate_deg_s, "°/s"),
            ("drift angle", self.drift_deg, "°"),
            ("steady heel", self.heel_deg, "°"),
            *((f"{which} overshoot", value, "°") for which, value in overshoots),
            ("initial turning", self.initial_turning_m, " m"),
            ("width of the loop", self.loop_width_deg, "°"),
            ("height of the loop", self.loop_height_deg_s, "°/s"),
            ("stopping distance", self.stopping_distance_m, " m"),
            ("stopping time", self.stopping_time_s, " s"),
            ("largest heel", None if self.test == "stop" else self.max_heel_deg, "°"),
            ("least speed", None if self.test == "turning" else self.least_speed_kn, " kn"),
        ]
        limits, rows = {each.name: each for each in self.standards}, []
        for name, value, unit in figures:
            if value is None:
                continue
            text = f"{number(value)}{unit}"
            if name.endswith("heel") and self.test == "turning" and number(value) != "0":
                text += " outward" if value * self.angle_deg > 0 else " inward"
            lengths, judged = number(value / self.length_m) if unit == " m" else "", ("", "")
            if own := limits.get(name):
                limit = f"{own.limit:.3g}{' L' if own.unit == 'L' else '°'}"
                judged = limit, verdict_word(own.passed)
            rows.append((name, text, lengths, *judged))
        return rows
