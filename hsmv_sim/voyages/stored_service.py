"""The `/service` group of a stored voyage: all that is needed to sail it again."""

import json
from collections.abc import Sequence
from dataclasses import asdict

import h5py
import numpy as np

from hsmv_sim.formats.stored.in_memory import Stored
from hsmv_sim.formats.stored.run_inputs import read_vessel, write_vessel
from hsmv_sim.formats.stored.run_layout import describe
from hsmv_sim.formats.stored.stored_file import open_stored, reading
from hsmv_sim.formats.toml.validation import validate
from hsmv_sim.formats.toml.voyage_spec import VoyageSpec
from hsmv_sim.parts.base.summary import Quantity
from hsmv_sim.sea.route import Stretch
from hsmv_sim.voyages.service import Service
from hsmv_sim.voyages.weather import Weather

GROUP = "service"
_UNITS = {"hs": "m", "tp": "s", "direction": "1", "wind": "m/s", "current": "m/s"}
_UNITS["time"] = "seconds since 1970-01-01"
_PLAIN = ("exposure_given", "set_files", "route", "warnings", "notes")


def write_service(group: h5py.Group, service: Service) -> None:
    sources = [own for each in service.weather for own in (each.air, each) if own]
    numbers = {weather: n for n, weather in enumerate(dict.fromkeys(sources))}
    texts = {key: getattr(service, key) for key in _PLAIN} | {
        "voyage": service.spec.model_dump(mode="json", exclude_none=True),
        "vessels": list(service.vessels),
        "stretches": [asdict(each) for each in service.stretches],
        "stretch_weather": [numbers[each] for each in service.weather],
    }
    group.attrs.update({key: json.dumps(value, default=float) for key, value in texts.items()})
    for number, vessel in enumerate(service.vessels.values()):
        write_vessel(group.create_group(f"variants/{number}/inputs"), vessel)
    for weather, number in numbers.items():
        own = group.create_group(f"weather/{number}")
        _write_weather(own, weather)
        if weather.air:
            own.attrs["air"] = numbers[weather.air]


def _write_weather(group: h5py.Group, weather: Weather) -> None:
    """A vector is stored as its parts north and east. Weather that never changes has no time."""
    group.attrs.update(longest_gap_s=weather.longest_gap, values=json.dumps([*weather.values]))
    columns = {"time": weather.time} if len(weather.time) else {}
    for name, own in weather.values.items():
        parts = {f"{name}_north": own.real, f"{name}_east": own.imag}
        columns |= parts if np.iscomplexobj(own) else {name: own}
    scale = group.create_dataset("record", data=range(max(map(len, columns.values()), default=0)))
    describe(scale, None, Quantity("1", "number of the record"))
    for name, own in columns.items():
        unit = next(_UNITS[word] for word in name.split("_") if word in _UNITS)
        describe(
            group.create_dataset(name, data=own), scale, Quantity(unit, name.replace("_", " "))
        )


def _read_weather(group: h5py.Group, earlier: Sequence[Weather]) -> Weather:
    def values(name: str) -> np.ndarray:
        if name in group:
            return np.asarray(group[name])
        north, east = (group[f"{name}_{part}"][:] for part in ("north", "east"))
        vector = north.astype(np.result_type(north, np.complex64))
        vector.imag = east
        return np.asarray(vector)

    return Weather(
        values("time") if "time" in group else np.zeros(0),
        {name: values(name) for name in json.loads(group.attrs["values"])},
        float(group.attrs["longest_gap_s"]),
        earlier[group.attrs["air"]] if "air" in group.attrs else None,
    )


def read_service(stored: Stored) -> Service | None:
    """The service of a stored voyage; None if the release that stored it kept no weather."""
    with open_stored(stored) as file, reading(stored):
        if GROUP not in file:
            return None
        group, sources = file[GROUP], list[Weather]()
        texts = {key: json.loads(text) for key, text in group.attrs.items()}
        for number in range(len(group["weather"])):
            sources.append(_read_weather(group[f"weather/{number}"], sources))
        return Service(
            validate(texts["voyage"], VoyageSpec, f"{stored}, stored voyage"),
            {
                name: read_vessel(group[f"variants/{number}/inputs"], str(stored))
                for number, name in enumerate(texts["vessels"])
            },
            [Stretch(**each) for each in texts["stretches"]],
            [sources[number] for number in texts["stretch_weather"]],
            **{key: texts[key] for key in _PLAIN},
        )
