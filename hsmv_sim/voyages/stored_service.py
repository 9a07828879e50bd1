"""The `/service` group of a stored voyage: all that is needed to sail it again."""

import json
from dataclasses import asdict

import h5py

from hsmv_sim.formats.stored.in_memory import Stored
from hsmv_sim.formats.stored.run_inputs import read_vessel, write_vessel
from hsmv_sim.formats.stored.stored_file import open_stored, reading
from hsmv_sim.formats.toml.validation import validate
from hsmv_sim.formats.toml.voyage_spec import VoyageSpec
from hsmv_sim.sea.route import Stretch
from hsmv_sim.voyages.service import Service
from hsmv_sim.voyages.weather import Weather

GROUP = "service"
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
        write_vessel(group.create_group(f"vessel_{number}"), vessel)
    for weather, number in numbers.items():
        own = group.create_group(f"weather/{number}")
        own.attrs.update(longest_gap_s=weather.longest_gap, values=json.dumps([*weather.values]))
        if weather.air:
            own.attrs["air"] = numbers[weather.air]
        for name, values in {"time": weather.time, **weather.values}.items():
            own.create_dataset(name, data=values)


def read_service(stored: Stored) -> Service | None:
    """The service of a stored voyage; None if the release that stored it kept no weather."""
    with open_stored(stored) as file, reading(stored):
        if GROUP not in file:
            return None
        group, sources = file[GROUP], list[Weather]()
        texts = {key: json.loads(text) for key, text in group.attrs.items()}
        for own in (group[f"weather/{number}"] for number in range(len(group["weather"]))):
            values = {name: own[name][:] for name in json.loads(own.attrs["values"])}
            air = sources[own.attrs["air"]] if "air" in own.attrs else None
            sources.append(Weather(own["time"][:], values, float(own.attrs["longest_gap_s"]), air))
        return Service(
            validate(texts["voyage"], VoyageSpec, f"{stored}, stored voyage"),
            {
                name: read_vessel(group[f"vessel_{number}"], str(stored))
                for number, name in enumerate(texts["vessels"])
            },
            [Stretch(**each) for each in texts["stretches"]],
            [sources[number] for number in texts["stretch_weather"]],
            **{key: texts[key] for key in _PLAIN},
        )
