"""From a file's columns or variables to sea states: the rules that tables and grids share."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note, warn
from hsmv_sim.formats.quantities.choice import Choice, ColumnMap, choose, label_of
from hsmv_sim.formats.quantities.headings import Evidence, Label, Match, recognise
from hsmv_sim.formats.quantities.table import QUANTITIES, SYSTEMS, group
from hsmv_sim.formats.quantities.values import in_si
from hsmv_sim.formats.waves.climate_options import ClimateOptions

WAVES = group("waves")
KINDS = ("tp", "tz", "t1", "te")
PERIODS = (*KINDS, "period")
HEIGHTS = ("hs", *(f"{prefix}hs" for prefix in SYSTEMS))
BREAKING = 1 / 7  # the height over the length of the steepest wave
ICE_COVER = 0.3  # the concentration above which ECMWF's wave model gives no waves

_ECMWF_PERIODS = {"mwp", "pp1d", "mp1", "mp2"}
_LIKE_A_PERIOD_OR_DIRECTION = re.compile(r"period|dir|heading|[(\[](s|sec|deg|°)[)\]]", re.I)
# A wind higher than 25 m, or on a level of pressure, is not that which the vessel meets.
_ALOFT = re.compile(
    r"(?<![\d.])(2[6-9]|[3-9]\d|\d{3,})[ _]?(m\b|m_|met|hpa|mb)|\b[uv]100\b|100[uv]", re.IGNORECASE
)
_NEEDS = {  # the quantities that are of no use without another
    "wind_direction": "wind_speed",
    "wind_east": "wind_north",
    "wind_north": "wind_east",
    "current_speed": "current_direction",
    "current_direction": "current_speed",
    "current_east": "current_north",
    "current_north": "current_east",
}


def recognised(labels: Sequence[Label]) -> list[Match | None]:
    """What each label names, in the light of the others."""
    found = [recognise(label, WAVES) for label in labels]
    names = {label.name.lower() for label in labels}
    sure = {match.key for match in found if match and match.evidence > Evidence.WEAK}
    for i, match in enumerate(found):
        if match and match.key.startswith("wind") and _ALOFT.search(" ".join(labels[i][::2])):
            found[i] = None
        if match is None or match.stated_unit or match.evidence > Evidence.NAMED:
            continue
        is_rain = labels[i].name == "tp" and names & _ECMWF_PERIODS  # ECMWF's total precipitation
        is_vague = match.evidence is Evidence.WEAK and match.key in KINDS and sure & {*KINDS}
        if is_rain or is_vague:
            found[i] = None
    for i, (before, match) in enumerate(zip([None, *found], found, strict=False)):
        bare = match and match.key == "direction" and match.evidence is Evidence.WEAK
        if match and bare and before and before.key.endswith("_speed"):  # as in "Wind, Direction"
            own = before.key.replace("speed", "direction")
            if not any(other and other.key == own for other in found):
                found[i] = replace(match, quantity=QUANTITIES[own])
    return found


def choose_waves(
    path: Path,
    labels: Sequence[Label],
    options: ClimateOptions,
    found: Sequence[Match | None] | None = None,
    are_equal: Callable[[int, int], bool] = lambda a, b: False,
) -> Choice:
    """Choose the columns or variables of the waves, wind and current."""
    found = recognised(labels) if found is None else found
    choice = choose(path, labels, WAVES, options.column_map, found, are_equal, ("time", "flag"))
    mapped = {key for key, match in choice.matches.items() if match.evidence is Evidence.MAPPED}
    for prefix in ("", *SYSTEMS):
        mean, peak = f"{prefix}direction", f"{prefix}peak_direction"
        if peak in choice:
            # A bare "direction" beside a named one may be anything's, unless it says "mean".
            vague = mean in choice and choice.matches[mean].evidence is Evidence.WEAK
            vague = vague and "mean" not in labels[choice.columns[mean]].name.lower()
            wins = mean not in choice or (mean not in mapped and (vague or peak in mapped))
            choice.rename(peak, mean) if wins else choice.drop(peak)
    if "fp" in choice and "tp" in choice:
        choice.drop("tp" if "fp" in mapped and "tp" not in mapped else "fp")
    if own := mapped & {*PERIODS, "fp"}:
        for key in {*PERIODS, "fp"} & choice.columns.keys() - own - {options.period}:
            choice.drop(key)
    for key, needed in _NEEDS.items():
        if key in choice and needed not in choice:
            name = choice.name(choice.columns[key])
            note(
                f"{path.name}: {name!r} is passed over, as the {QUANTITIES[key].label} without the "
                f"{QUANTITIES[needed].label}. If it is something else, name it, as with "
                f"{choice.mapping.line('direction' if 'direction' in key else 'KEY', name)}."
            )
            choice.drop(key)
    systems = [key for key in HEIGHTS[1:] if key in choice]
    if "hs" not in choice and not ("sea_hs" in systems and len(systems) > 1):
        error = choice.missing("hs", QUANTITIES["hs"])
        if systems:
            name = choice.name(choice.columns[systems[0]])
            error = InputError(
                f"{path}: {name!r} is the {label_of(choice.matches[systems[0]])}, and the whole "
                "sea's is missing. Add that, or both wind sea and swell; or if this is all the "
                f"sea, say so with {choice.mapping.line('hs', name)}."
            )
        raise error
    unknown = [
        repr(label.name)
        for label, match in zip(labels, found, strict=True)
        if not match and _LIKE_A_PERIOD_OR_DIRECTION.search(f"{label.name} {label.long_name}")
    ]
    if unknown and not ("direction" in choice and choice.columns.keys() & {*PERIODS, "fp"}):
        key = "tp" if "direction" in choice else "direction"
        note(
            f"{path.name}: {', '.join(unknown[:8])} may hold the waves' period or direction, and "
            f"is passed over. To read it, name it, as with {choice.mapping.line(key, 'NAME')}."
        )
    if "hs" not in choice:
        note(f"{path.name}: Hs is the root of the sum of the squares of wind sea and swell.")
    return choice


def no_periods(path: Path, passed_over: Sequence[str]) -> InputError:
    others = f" It has {', '.join(map(repr, passed_over[:30]))}." if passed_over else ""
    return InputError(
        f"{path} has no wave periods that are known.{others} Head their column Tp, Tz, T1 or Te, "
        f"or name it with {ColumnMap().line('tp', 'NAME in s')}."
    )


def settle_conventions(choice: Choice, options: ClimateOptions) -> bool:
    """Give each direction its sense, and note what is assumed. Return whether the waves' is known.

    The user's key holds over the file's word, and that over the usual convention.
    """
    keys = {"wind": "wind_directions", "current": "current_directions"}
    whole, known = choice.matches.get("direction"), True
    for key, match in choice.matches.items():
        name = f"{choice.path.name}: {choice.labels[choice.columns[key]].name!r}"
        if match.quantity.dimension == "speed" and not match.stated_unit:
            note(
                f"{name} states no unit, and is taken in m/s. If it is not, set "
                f"{choice.mapping.line(key, 'in kn')}."
            )
        if not match.quantity.is_direction:
            continue
        option = keys.get(key.partition("_")[0], "directions")
        asked, usual = getattr(options, option), match.quantity.sense
        said = match.sense or match.defined_sense
        if asked and said and asked != said:
            warn(
                f'{name} seems to be "{said}", but is read as "{asked}", since {option} '
                "says so. Remove that key unless the file is wrong."
            )
        sense = asked or said or usual or (whole.sense or whole.defined_sense if whole else None)
        known &= sense is not None or (whole is not None and key != "direction")
        choice.matches[key] = replace(match, sense=sense)
    return known


def converted(choice: Choice, key: str, stored: Array, place: Callable[[int], str]) -> Array:
    """A quantity in SI units, NaN where it is missing, and a direction as "from" if that is known.

    place : where in the file the value with a flat index lies, for a message.
    """
    match = choice.matches[key]
    values, wild = in_si(stored, match)
    column, given = choice.columns[key], np.abs(stored[np.isfinite(values)])

    def refusal(index: int, fault: str, unit: str) -> InputError:
        line = choice.mapping.line(key, f"{choice.name(column)} in {unit}")
        return InputError(
            f"{place(index)}: {choice.labels[column].name or choice.name(column)!r} is "
            f"{stored.flat[index]:g}, {fault}. Check its unit, and leave a missing value blank. "
            f"Another unit is given with {line}."
        )

    if wild.any():
        raise refusal(int(wild.argmax()), f"which no {label_of(match)} is, in {match.unit}", "UNIT")
    if not match.quantity.is_direction:
        is_plausible = (stored > 1) & (stored * match.size < match.quantity.range[1])
        if (lost := stored[np.isnan(values) & is_plausible & ~np.isin(stored, match.marks)]).size:
            name = choice.labels[column].name
            note(f"{choice.path.name}: {lost[0]:g} in {name!r} is taken to mark a missing value.")
        return values
    if not match.stated_unit and given.size > 2 and given.max() < 6.3 and (given % 1).any():
        raise refusal(int(np.isfinite(values).argmax()), "and may be in degrees or radians", "rad")
    values = 90 - values if match.cartesian else values
    return np.asarray((values + 180 * (match.sense == "to")) % 360)


def completed(given: Mapping[str, Array]) -> dict[str, Array]:
    """Add what follows from the quantities given, and keep those that a `WaveSeries` holds."""
    values = dict(given)
    if "fp" in values:
        frequency = values.pop("fp")
        values["tp"] = 1 / np.where(frequency * QUANTITIES["tp"].range[1] > 1, frequency, np.nan)
    if "swell1_hs" in values:  # a plain swell is then the sum of the numbered ones
        parts = ["sea_", "swell_"] if "swell_hs" in values else list(SYSTEMS)
    else:
        parts = list(SYSTEMS)
    parts = [prefix for prefix in parts if f"{prefix}hs" in values]
    if "hs" not in values:
        values["hs"] = np.sqrt(sum(values[f"{prefix}hs"] ** 2 for prefix in parts))
    for names in (PERIODS, ("direction",)):
        if len(parts) > 1 and not values.keys() & {*names}:
            values |= _of_highest_system(values, parts, names)
    if "swell_hs" not in values:
        values |= {k.replace("swell1", "swell"): v for k, v in values.items() if "swell1" in k}
    if {"current_speed", "current_direction"} <= values.keys() and "current_east" not in values:
        towards = -values["current_speed"] * np.exp(1j * np.radians(values["current_direction"]))
        values["current_north"], values["current_east"] = towards.real, towards.imag
    if "ice" in values:
        values["hs"] = np.where(values["ice"] > ICE_COVER, np.nan, values["hs"])
    unused = (*list(SYSTEMS)[2:], "current_speed", "current_direction", "ice", "share")
    return {key: own for key, own in values.items() if not key.startswith(unused)}


def _of_highest_system(
    values: Mapping[str, Array], parts: Sequence[str], names: Sequence[str]
) -> dict[str, Array]:
    """The first of `names` that two wave systems give, from the higher of them at each time."""
    for name in names:
        if len(own := [prefix for prefix in parts if prefix + name in values]) > 1:
            heights = np.nan_to_num([values[f"{prefix}hs"] for prefix in own])
            return {name: np.choose(heights.argmax(axis=0), [values[p + name] for p in own])}
    return {}
