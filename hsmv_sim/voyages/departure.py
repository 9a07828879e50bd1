"""The results of one sailing as JSON: its outcome, delay, fuel, doses and track."""

import math
from collections import defaultdict
from collections.abc import Iterator
from datetime import UTC, datetime, tzinfo

import numpy as np

from hsmv_sim.assess.nordforsk import ROLL
from hsmv_sim.assess.terms import UNMANNED
from hsmv_sim.assess.verdict import Verdict, verdict_of
from hsmv_sim.calm_water.cushion import fan_power
from hsmv_sim.constants import KNOT
from hsmv_sim.formats.toml.timetable_spec import WEEKDAYS, Slot
from hsmv_sim.operability_study.shares import may_broach
from hsmv_sim.sea.climate import stamp
from hsmv_sim.sea.route import MILE
from hsmv_sim.vessel.vessel import Vessel
from hsmv_sim.voyages.gauges import WF_RMS, WK_RMQ, WK_RMS, events_among, in_words, rules_of
from hsmv_sim.voyages.itinerary import scheduled_s, wanted_speed
from hsmv_sim.voyages.local_time import clock_words, local_stamp
from hsmv_sim.voyages.logbook import BEYOND_THE_WEATHER, NO_WEATHER, Entry, Logbook
from hsmv_sim.voyages.master import Choice
from hsmv_sim.voyages.remarks import remarks_on, theory_remarks
from hsmv_sim.voyages.sailing import COMFORT, LATE_VESSEL, Json, Sailing

CURRENT, SPEED_LOSS = "set of the current", "waves and wind"  # causes of delay
_WORKING_DAY_S = 8 * 3600
_HIGHER_AT_STOP = 1.2  # a stop gets a caveat if its Hs is this many times any under way
CAVEATS = {
    "linear": 'The linear model is not enough in these seas. Remove domain = "frequency".',
    "guessed": "A sea has no period or no direction, and is given the worst that it could have.",
    "steep": "A sea is steeper than real seas, and is given the worst period up to that at which "
    "it could exist. Check which period the weather holds.",
    "category": "The vessel has no category, so it is held to the strictest of NORDFORSK's general "
    'limits. Give it one: "merchant", "naval" or "fast-small-craft".',
    "wind": "The operator's limit is held against a wind that is assumed from the waves. Give "
    "weather with a real one, or remove max_wind_m_s.",
    "astern": "Seas come from astern at speed, and the vessel is held to its path, so "
    'surf-riding, broaching and bow diving are not assessed. Set free_running = "auto", '
    "with the nonlinear simulation and a vessel that steers.",
    "slowed": "It is slowed where the speed that is asked for cannot be judged. The real delay "
    "may be less.",
    "stop": "The sea at a stop is higher than any under way, and a stop counts as in port. Give "
    "on_site_h in place of stop_min if it is at sea.",
}
_DOUBTS = ("linear", "category", "wind")  # the caveats with which a sailing cannot pass


def unplanned(slot: Slot, zone: tzinfo, status: str, cause: str | None, verdict: Verdict) -> Json:
    """The results of a departure with every key present but no figures, as when it is cancelled."""
    figures = ("arrival", "duration_h", "delay_min", "fuel_kg", "co2_kg", "worst_leg", "comfort")
    return {
        "start": stamp(slot.time),
        "start_local": local_stamp(slot.time, zone),
        "weekday": WEEKDAYS[datetime.fromtimestamp(slot.time, zone).weekday()],
        "direction": "back" if slot.back else "out",
        "status": status,
        "cause": cause,
        "reason": None if status == "sailed" else verdict.reasons[0],
        **verdict.to_dict(),
        "passed": verdict.passed,
        "simulated": False,
        "on_time": False,
        **dict.fromkeys((*figures, "vomiting_percent", "free_running")),
        **dict.fromkeys(("left", "left_local", "arrival_local", "wait_min", "late_by")),
        **dict.fromkeys(("highest_hs_m", "highest_wind_m_s")),
        **{key: {} for key in ("slams", "points", "doses", "delay_by_min")},
        "unmanned_points": [],
        "caveats": [],
        "remarks": list(verdict.remarks),
        "track": [],
    }


def departure_of(book: Logbook) -> Json:
    """The results of a planned sailing. Delay, fuel and doses are given only if it arrives."""
    sailing, spec = book.sailing, book.sailing.spec
    status, cause, verdict = _outcome(book)
    verdict += Verdict(remarks=remarks_on(book))
    found = unplanned(sailing.slot, sailing.zone, status, cause, verdict) | _highest(book)
    track = list(_track(book))
    worst = max(track, key=lambda own: (own["utilisation"], own["hs_m"]), default=None)
    worst = track[-1] if track and not book.entries[-1].choice.is_open else worst
    keys = ("leg", "hs_m", "utilisation", "governing", "speed_kn")
    found |= {"worst_leg": worst and {key: worst[key] for key in keys}, "track": track}
    found["caveats"] = [CAVEATS[key] for key, holds in _caveats(book).items() if holds]
    found["caveats"] += theory_remarks(book)
    if not book.arrives:
        return found
    delay = round((book.end - sailing.slot.time - scheduled_s(spec, sailing.stretches)) / 60, 4)
    delays, on_time = _delays(book), delay <= spec.on_time_min
    known = all(own["fuel_kg_h"] is not None for own in track)
    fuel = sum(own["fuel_kg_h"] * own["duration_s"] for own in track) / 3600 if known else None
    points = {point.name: _doses_at(book, point.name) for point in sailing.inputs.vessel.spec.point}
    places = _passenger_points(sailing.inputs.vessel)
    return found | {
        "left": stamp(sailing.start),
        "left_local": local_stamp(sailing.start, sailing.zone),
        "arrival": stamp(book.end),
        "arrival_local": local_stamp(book.end, sailing.zone),
        "wait_min": (sailing.start - sailing.slot.time) / 60,
        "duration_h": (book.end - sailing.start) / 3600,
        "delay_min": delay + 0.0,
        "delay_by_min": delays,
        "on_time": on_time,
        "late_by": None if on_time else next(iter(delays), None),
        "fuel_kg": fuel,
        "co2_kg": None if fuel is None else fuel * spec.co2_kg_per_kg,
        "comfort": _comfort(book),
        "vomiting_percent": max(points[name]["vomiting_percent"] for name in places),
        "slams": {
            name: sum(each.duration * each.choice.ride.slams[name] for each in book.entries)
            for name in book.entries[0].choice.ride.slams
        },
        "points": points,
        "unmanned_points": [p.name for p in sailing.inputs.vessel.spec.point if p.role in UNMANNED],
        "doses": {name: used for (_, name), used in sorted(book.doses().items(), key=_by_value)},
    }


def _highest(book: Logbook) -> Json:
    """The highest sea and the strongest given wind, as far as the sailing gets."""
    met = [entry.conditions for entry in book.entries]
    winds = (abs(each.wind) for each in met if not each.wind_assumed)
    return {
        "highest_hs_m": max((each.highest_hs for each in met), default=None),
        "highest_wind_m_s": max(winds, default=None),
    }


def _delays(book: Logbook) -> dict[str, float]:
    """The minutes of delay by cause, the largest first. What gains time counts as negative."""
    sailing, lost = book.sailing, defaultdict[str, float](float)
    lost[LATE_VESSEL] = sailing.start - sailing.slot.time
    for entry in (each for each in book.entries if not each.stretch.stay_s):
        choice, wanted = entry.choice, wanted_speed(sailing.spec, entry.stretch)
        steered = choice.speed * math.cos(math.radians(choice.tack_deg))
        made_good = choice.over_ground
        if entry.conditions.current:
            made_good = steered * choice.ride.made_good
        for cause, loss in (
            (_slowed_by(choice) or SPEED_LOSS, wanted - steered),
            (SPEED_LOSS, steered - made_good),
            (CURRENT, made_good - choice.over_ground),
        ):
            lost[cause] += entry.duration * loss / wanted
    minutes = ((cause, round(seconds / 60, 4)) for cause, seconds in lost.items())
    return {cause: own for cause, own in sorted(minutes, key=_by_value, reverse=True) if own}


def _by_value(item: tuple[object, float]) -> float:
    return item[1]


def _outcome(book: Logbook) -> tuple[str, str | None, Verdict]:
    """The status, the cause of a cancellation, and the verdict."""
    if book.arrives:
        return "sailed", None, _verdict_if_sailed(book)
    if book.bar and book.bar.cause in (NO_WEATHER, BEYOND_THE_WEATHER):
        return NO_WEATHER, book.bar.cause, Verdict(doubts=(book.bar.text,))
    if book.bar:
        return "cancelled", book.bar.cause, Verdict(failures=(book.bar.text,))
    entry = book.entries[-1]
    choice, bar, stretch = entry.choice, entry.choice.bar, entry.stretch
    zone = book.sailing.zone
    moment = stamp(entry.time) if zone is UTC else f"{clock_words(entry.time, zone)}, local time"
    where = (
        f"{'On site before' if stretch.stay_s else 'On'} leg {stretch.leg}, at "
        f"{stretch.latitude:.2f}° N, {stretch.longitude:.2f}° E and {moment}"
    )
    if bar is None or (bar.is_doubt and choice.utilisation > 1):
        hs = f"Hs {entry.conditions.hs:.2g} m"
        best = f"no speed keeps the criteria in {hs}. At the best, {choice.speed / KNOT:.3g} kn,"
        how = f"{hs} is too much:" if stretch.stay_s else best
        used = in_words(book.sailing, str(choice.governing), choice.utilisation)
        # In a sea beyond the highest that can be simulated, the value is only a lower bound.
        text = f"{where}, {how} {used}." + " The true value may be higher." * bool(bar)
        return "cancelled", choice.governing, Verdict(failures=(text,))
    verdict = Verdict(doubts=(bar.text,)) if bar.is_doubt else Verdict(failures=(bar.text,))
    return "cancelled", bar.cause, verdict.within(where)


def _unjudgeable(sailing: Sailing, comfort: bool) -> Verdict:
    """Doubts about the criteria that no simulation of this vessel could judge."""
    doubts: list[str] = []
    for group, judging in sailing.judgings.items():
        rules = rules_of(sailing.inputs, judging)
        lacking = (*rules.unjudged, *rules.omitted)
        if (group == COMFORT) == comfort and (lacking or not rules.judged):
            doubts += verdict_of(lacking).doubts
    return Verdict(doubts=tuple(doubts))


def _verdict_if_sailed(book: Logbook) -> Verdict:
    caveats = _caveats(book)
    doubts = tuple(CAVEATS[key] for key in _DOUBTS if caveats[key])
    return _unjudgeable(book.sailing, False) + Verdict(doubts=doubts)


def _comfort(book: Logbook) -> Json | None:
    """The verdict on comfort: each level on its worst stretch, and each dose over the passage."""
    sailing = book.sailing
    if not sailing.spec.comfort:
        return None
    own = defaultdict[str, list[float | None]](list)
    for entry in book.entries:
        for name in rules_of(sailing.inputs, sailing.judgings_on(entry.stretch)[COMFORT]).judged:
            own[name].append(entry.choice.ride.readings.get((COMFORT, name)))
    used = {name: max(value or 0.0 for value in values) for name, values in own.items()}
    used |= {name: value for (_, name), value in book.doses(comfort=True).items()}
    governing = max(used, key=used.__getitem__, default=None)
    verdict = _unjudgeable(sailing, True) + Verdict(
        tuple(f"{name} is at {used[name]:.0%} of its limit." for name in used if used[name] > 1),
        tuple(f"{name} is not judged on every stretch." for name in own if None in own[name]),
    )
    return {
        "verdict": verdict.status,
        "utilisation": used[governing] if governing else None,
        "governing": governing if governing and used[governing] else None,
    }


def _caveats(book: Logbook) -> dict[str, bool]:
    """Whether each of `CAVEATS` applies to this sailing."""
    entries, spec, length = book.entries, book.sailing.spec, book.sailing.inputs.vessel.length
    sailed = entries if book.arrives else []
    highest = max((each.conditions.hs for each in entries), default=0.0)
    judgings = (own for group, own in book.sailing.judgings.items() if group != COMFORT)
    deciding = (rules_of(book.sailing.inputs, own).judged for own in judgings)
    return {
        "linear": any(each.choice.ride.basis == "linear estimate" for each in sailed),
        "guessed": not all(sea.is_known for each in entries for sea in each.conditions.seas),
        "steep": any(sea.is_too_steep for each in entries for sea in each.conditions.seas),
        "category": book.sailing.inputs.vessel.spec.category is None
        and any(name.startswith(ROLL) for names in deciding for name in names),
        "wind": {spec.max_wind_m_s, *(leg.max_wind_m_s for leg in spec.leg)} != {None}
        and any(each.conditions.wind_assumed for each in entries),
        "astern": any(
            may_broach(each.choice.speed / KNOT, max(each.choice.seas).heading_deg, length)
            for each in sailed
            if each.choice.ride.basis != "linear" and not each.choice.ride.free
        ),
        "slowed": any(each.choice.wanted and each.choice.wanted.is_in_doubt for each in sailed),
        "stop": book.highest_at_stop > _HIGHER_AT_STOP * highest,
    }


def _passenger_points(vessel: Vessel) -> list[str]:
    """The names of the passengers' points, or else the centre of gravity."""
    return [point.name for point in vessel.spec.point if point.role == "passenger"] or ["cog"]


def _integral(entry: Entry, group: str, point: str, power: int) -> float:
    return entry.duration * entry.choice.ride.readings.get((group, point), 0.0) ** power


def _doses_at(book: Logbook, point: str) -> Json:
    """The motion sickness dose, vibration dose value and A(8) at a point over the passage."""
    sickness, shocks, vibration = (
        sum(_integral(entry, group, point, power) for entry in book.entries)
        for group, power in ((WF_RMS, 2), (WK_RMQ, 4), (WK_RMS, 2))
    )
    doses = {
        "msdv": math.sqrt(sickness),
        "vomiting_percent": min(math.sqrt(sickness) / 3, 100.0),
        "vdv": shocks**0.25,
        "a8": math.sqrt(vibration / _WORKING_DAY_S),
    }
    return {key: round(float(value), 9) for key, value in doses.items()}


def _track(book: Logbook) -> Iterator[Json]:
    places = _passenger_points(book.sailing.inputs.vessel)
    sickness = np.zeros(len(places))
    for entry in book.entries:
        stretch, choice = entry.stretch, entry.choice
        sickness += [_integral(entry, WF_RMS, place, 2) for place in places]
        yield {
            "leg": stretch.leg,
            "on_site": bool(stretch.stay_s),
            "time_h": (entry.time - book.sailing.start) / 3600,
            "duration_s": entry.duration,
            "distance_nmi": entry.distance / MILE,
            "latitude_deg": stretch.latitude,
            "longitude_deg": stretch.longitude,
            "hs_m": entry.conditions.hs,
            "seas": [
                {
                    "hs_m": sea.hs,
                    "tp_s": sea.tp,
                    "from_deg": round(180 + choice.course_deg - sea.heading_deg, 6) % 360,
                    "heading_deg": sea.heading_deg,
                }
                for sea in choice.seas
            ],
            "msdv": float(np.sqrt(sickness.max())),
            "speed_kn": choice.speed / KNOT,
            "over_ground_kn": choice.over_ground / KNOT,
            "course_deg": choice.course_deg,
            "tack_deg": choice.tack_deg,
            "utilisation": choice.utilisation,
            "governing": choice.governing,
            "slowed_by": _slowed_by(choice),
            "basis": choice.ride.basis,
            "stern_seas": {n: used for (_, n), used in events_among(choice.ride.readings).items()},
            **powering(book.sailing, entry),
        }


def _slowed_by(choice: Choice) -> str | None:
    if (wanted := choice.wanted) is None:
        return "power" if choice.at_full_power else None
    if wanted.utilisation > 1 and not (wanted.bar and wanted.bar.of_speed):
        return wanted.governing
    return wanted.bar.cause if wanted.bar else "dose"


def powering(sailing: Sailing, entry: Entry) -> Json:
    """The engine power and fuel rate of one entry. Keeping station on site is counted as zero."""
    inputs, choice = sailing.inputs_on(entry.stretch), entry.choice
    curve = inputs.curve()
    if curve is None or not choice.is_open:
        return {"power_kw": None, "fuel_kg_h": None}
    if entry.stretch.stay_s:
        return {"power_kw": 0.0, "fuel_kg_h": 0.0}
    power = curve.drive.most_power
    if not choice.at_full_power:
        calm = curve.exact(choice.speed)
        pushes = curve.drive.effects(calm.running.attitude)[:, 0]
        power = curve.drive.power_for(choice.speed, pushes, calm.total + choice.added_drag)
    fuel = curve.drive.fuel_rate(np.array(power), fan_power(inputs.vessel))
    return {"power_kw": power / 1e3, "fuel_kg_h": float(fuel)}
