"""The keys of an input file that say how a record is judged."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any, Literal, Self, get_args

from pydantic import Field, model_validator

from hsmv_sim.assess.unconfirmed import UnconfirmedSpec
from hsmv_sim.constants import MOTIONS
from hsmv_sim.diagnostics import InputError
from hsmv_sim.schema import Table, spelled_as
from hsmv_sim.vessel.schema import Activity, Role

CriteriaSet = Literal[
    "nordforsk", "nordforsk-general", "nordforsk-activity",
    "iso2631", "iso2631-5", "crew-patrol-boat", "crew-rescue-boat", "stanag4154",
    "hsc-level-1", "hsc-level-2", "hsc-level-3", "health-caution",
    "eu-action", "eu-limit", "eu-action-vdv", "eu-limit-vdv",
]  # fmt: skip
BUILT_IN: tuple[str, ...] = get_args(CriteriaSet)
Quantity = Literal[
    "acc_x", "acc_y", "acc_z", "relative_elevation", "relative_velocity",
    "surge", "sway", "heave", "roll", "pitch", "yaw",
]  # fmt: skip
Statistic = Literal[
    "rms", "max", "significant_amplitude", "most_probable_max", "expected_max",
    "five_minute_peak", "weighted_rms", "crest_factor", "mtvv", "vdv", "evdv", "a8",
    "msdv", "vomiting_percent", "msi_percent", "msi_1974_percent",
    "a_mean", "a_1_3", "a_1_10", "a_1_100", "a_max", "a_expected_max",
    "spinal_dose", "spinal_stress", "spinal_risk", "spinal_injury_percent",
    "mii_per_min", "exposed_percent",
]  # fmt: skip

ACCELERATIONS = ("acc_x", "acc_y", "acc_z")
PLAIN_STATISTICS = ("rms", "max", "significant_amplitude", "most_probable_max", "expected_max")
VERTICAL_STATISTICS = tuple(
    name for name in get_args(Statistic) if name.startswith(("ms", "vomiting", "a_", "spinal"))
)

# How a statistic behaves: a level is constant in a stationary sea, a dose grows with the exposure,
# a peak depends on the largest events of a record, and a count on the number of events.
Kind = Literal["level", "dose", "peak", "count"]
_PEAKS = ("max", "most_probable_max", "expected_max", "five_minute_peak", "crest_factor", "mtvv")

QUANTITY_UNITS = {
    **dict.fromkeys(ACCELERATIONS, "m/s^2"),
    **dict.fromkeys(("relative_elevation", "surge", "sway", "heave"), "m"),
    **dict.fromkeys(("roll", "pitch", "yaw"), "deg"),
    "relative_velocity": "m/s",
}
_OWN_UNITS = {  # for statistics whose unit differs from their quantity's
    "crest_factor": "",
    "vdv": "m/s^1.75",
    "evdv": "m/s^1.75",
    "msdv": "m/s^1.5",
    "vomiting_percent": "%",
    "exposed_percent": "%",
    "msi_percent": "%",
    "msi_1974_percent": "%",
    "spinal_stress": "MPa",
    "spinal_risk": "",
    "spinal_injury_percent": "%",
    "mii_per_min": "1/min",
}


def unit_of(quantity: str, statistic: str) -> str:
    """The unit in which a statistic of a quantity is reported."""
    return _OWN_UNITS.get(statistic, QUANTITY_UNITS[quantity])


def kind_of(statistic: str) -> Kind:
    if statistic in _PEAKS or statistic.startswith("a_"):
        return "peak"
    if statistic in ("mii_per_min", "exposed_percent"):
        return "count"
    return "level" if statistic in ("rms", "significant_amplitude", "weighted_rms") else "dose"


class LimitSpec(Table):
    """A limit defined by the user: one `[[limit]]` table."""

    point: str = Field(
        default="cog",
        description='Name of the point where the limit applies. A motion such as roll is at "cog".',
    )
    role: Role | None = Field(
        default=None,
        description="Applies the limit at every point with this role, in place of point.",
    )
    quantity: Quantity = Field(description="A quantity at the point, or one of the six motions.")
    statistic: Statistic = Field(default="rms", description="The statistic that is limited.")
    max: float = Field(
        gt=0,
        description="The largest value that passes, in the statistic's own unit (such as m, "
        "degrees or m/s²) or in `unit`.",
    )
    unit: Literal["g"] | None = Field(
        default=None, description='"g" if `max` is an acceleration in units of 9.80665 m/s².'
    )

    @model_validator(mode="after")
    def _check_combination(self) -> Self:
        if self.statistic in VERTICAL_STATISTICS and self.quantity != "acc_z":
            raise ValueError(
                f'statistic "{self.statistic}" exists only for quantity = "acc_z", '
                f'not "{self.quantity}"'
            )
        if self.statistic == "mii_per_min" and self.quantity not in ("acc_x", "acc_y"):
            raise ValueError('statistic "mii_per_min" needs quantity = "acc_y" or "acc_x"')
        if self.statistic == "exposed_percent":
            if self.quantity != "relative_elevation":
                raise ValueError(
                    'statistic "exposed_percent" needs quantity = "relative_elevation"'
                )
        elif self.statistic not in PLAIN_STATISTICS and self.quantity not in ACCELERATIONS:
            raise ValueError(
                f'statistic "{self.statistic}" exists only for accelerations; '
                f'for "{self.quantity}" use one of {", ".join(PLAIN_STATISTICS)}'
            )
        unit = unit_of(self.quantity, self.statistic)
        if self.unit == "g" and unit != "m/s^2":
            raise ValueError(
                f'unit = "g" does not apply to the {self.statistic} of {self.quantity}; '
                f"remove it and give max {f'in {unit}' if unit else 'as a pure number'}"
            )
        if self.role and (self.point != "cog" or self.quantity in MOTIONS):
            raise ValueError("role cannot be combined with point, or with a motion. Remove one")
        if self.quantity in MOTIONS and self.point != "cog":
            raise ValueError(
                f'"{self.quantity}" is a motion of the centre of gravity, not of point '
                f'"{self.point}"; remove point, or limit an acceleration there'
            )
        return self


class SetSpec(Table):
    """`[[set]]`: a named set of criteria defined by the user."""

    name: str = Field(
        min_length=1, max_length=60, description="The name by which `criteria` selects this set."
    )
    criteria: tuple[CriteriaSet, ...] = Field(
        default=(), description="The built-in sets of criteria that this set includes."
    )
    limit: tuple[LimitSpec, ...] = Field(
        default=(), description="The limits that this set adds to the built-in sets."
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.name in BUILT_IN:
            raise ValueError(f'name = "{self.name}" is taken by a built-in set. Choose another')
        if not (self.criteria or self.limit):
            raise ValueError(f'the set "{self.name}" is empty. Give it criteria, or a limit')
        return self


class SpineSpec(Table):
    """`[spine]`: the working life for ISO 2631-5; by default that of the standard's example."""

    sex: Literal["male", "female"] = Field(
        default="male",
        description="Sex of the person, which selects the constants of the spinal model.",
    )
    start_age: int = Field(
        default=20, ge=14, le=70, description="Age at the first exposure, in years."
    )
    years: int = Field(default=20, ge=1, le=50, description="Number of years of exposure.")
    days_a_year: float = Field(
        default=120,
        gt=0,
        le=366,
        description="Number of days of exposure in a year, each lasting `exposure_h`.",
    )


class JudgingSpec(Table):
    """The criteria, limits and exposure time against which a record is judged."""

    criteria: tuple[str, ...] = Field(
        default=("nordforsk", "iso2631"),
        description="Names of sets of criteria, or of .toml files that each define one. Give [] "
        "to apply only your own limits.",
    )
    activity: Activity = Field(
        default="transit-passengers",
        description="The activity whose NORDFORSK limits apply at passenger and work points that "
        "name none.",
    )
    exposure_h: float = Field(
        default=2.0,
        gt=0,
        le=10_000,
        description="Hours on board, for doses, expected extremes and the ISO boundaries.",
    )
    limit: tuple[LimitSpec, ...] = Field(
        default=(), description="Limits of your own, applied besides the sets of criteria."
    )
    set: tuple[SetSpec, ...] = Field(default=(), description="Named sets of criteria of your own.")
    spine: SpineSpec = Field(default=SpineSpec(), description="The working life for ISO 2631-5.")
    unconfirmed: UnconfirmedSpec = Field(
        default=UnconfirmedSpec(),
        description="Replacements for the values that no public source confirms.",
    )

    @model_validator(mode="before")
    @classmethod
    def _sets_in_any_case(cls, keys: Any) -> Any:
        """Spell the built-in sets plainly wherever they are chosen, a voyage's legs included."""
        if not isinstance(keys, Mapping) or not isinstance(sets := keys.get("set", ()), Sequence):
            return keys
        own = [
            each.get("name") if isinstance(each, Mapping) else getattr(each, "name", None)
            for each in sets
        ]

        def plain(table: Any) -> Any:
            if not isinstance(table, Mapping):
                return table
            chosen = (
                key for key in ("criteria", "comfort") if isinstance(table.get(key), list | tuple)
            )
            return {**table} | {
                key: [name if name in own else spelled_as(name, BUILT_IN) for name in table[key]]
                for key in chosen
            }

        legs = keys.get("leg")
        return plain(keys) | ({"leg": list(map(plain, legs))} if isinstance(legs, list) else {})

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        own = [each.name for each in self.set]
        if twice := [name for name in own if own.count(name) > 1]:
            raise ValueError(f'more than one set is named "{twice[0]}". Give each its own name')
        known = [*BUILT_IN, *own]
        for name in self.criteria:
            if name not in known and not is_set_file(name):
                near = get_close_matches(name.lower(), known, n=1)
                hint = f'Did you mean "{near[0]}"? ' if near else ""
                raise ValueError(
                    f'criteria has "{name}", which is no set. {hint}The sets are {", ".join(known)}'
                )
        return self

    @property
    def built_in(self) -> tuple[str, ...]:
        """The built-in sets that were chosen, directly or through one of the user's sets."""
        own = {each.name: each.criteria for each in self.set}
        return tuple(dict.fromkeys(n for name in self.criteria for n in own.get(name, (name,))))

    def own_limits(self) -> Iterator[tuple[str | None, int, LimitSpec]]:
        """The user's limits in force, as (name of the set or None, number in the set, limit)."""
        chosen = [(each.name, each.limit) for each in self.set if each.name in self.criteria]
        for name, limits in (*chosen, (None, self.limit)):
            yield from ((name, number, limit) for number, limit in enumerate(limits, start=1))


def is_set_file(name: str) -> bool:
    return name.lower().endswith(".toml")


def check_limits(judging: JudgingSpec, point_names: Iterable[str]) -> None:
    """Raise `InputError` for a limit at a point that does not exist, or a set that was not read."""
    names = list(point_names)
    if unread := [name for name in judging.built_in if name not in BUILT_IN]:
        raise InputError(
            f'criteria names the file "{unread[0]}", which is not read here. Copy it into a '
            "[[set]] table, or give it to `hsmv post --criteria`."
        )
    for owner, number, limit in judging.own_limits():
        if limit.quantity in MOTIONS or limit.role or limit.point in names:
            continue
        within = f' of the set "{owner}"' if owner else ""
        nearest = get_close_matches(spelled_as(limit.point, names), names, n=1, cutoff=0.4)
        hint = f' Did you mean "{nearest[0]}"?' if nearest else ""
        raise InputError(
            f'[[limit]] {number}{within}: there is no point "{limit.point}".{hint} '
            f"The points are: {', '.join(names) or 'none'}. A [[point]] table in the vessel "
            "file adds one."
        )
