"""Fixed words ignore letter case; users' own names keep theirs."""

import pytest

from hsmv_sim.api.request import Request, request
from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats.toml.run_spec import RunSpec
from hsmv_sim.formats.toml.settings import parse_settings
from hsmv_sim.formats.toml.validation import validate
from hsmv_sim.formats.toml.voyage_spec import VoyageSpec
from hsmv_sim.vessel.schema import VesselSpec

SEA = {"spectrum": "JONSWAP", "hs_m": 1, "tp_s": 6}
RUN = {"vessel": "Boat.toml", "speed_kn": 10, "duration_s": 60, "sea": SEA}


def test_words_of_a_run_are_stored_plainly():
    keys = RUN | {"criteria": ["NORDFORSK"], "restrain": ["Roll"], "free_running": "AUTO"}
    own = validate(keys, RunSpec, "run").model_dump(mode="json")
    assert (own["vessel"], own["sea"][0]["spectrum"]) == ("Boat.toml", "jonswap")
    assert (own["criteria"], own["restrain"], own["free_running"]) == (
        ["nordforsk"],
        ["roll"],
        "auto",
    )


def test_words_of_a_vessel_but_not_its_names():
    hull = {"name": "Auto", "file": "Hull.STL", "unit": "MM", "up_axis": "-Y", "method": "2.5D"}
    point = {"name": "Bridge", "role": "Bridge", "at_m": [0, 0, 0]}
    spec = VesselSpec(
        category="Naval", hull=hull, point=point, manoeuvring={"reference_area": "lt"}
    )
    assert (spec.category, spec.manoeuvring.reference_area) == ("naval", "LT")
    assert [getattr(spec.hull[0], key) for key in hull] == ["Auto", "Hull.STL", "mm", "-y", "2.5d"]
    assert (spec.point[0].name, spec.point[0].role) == ("Bridge", "bridge")


def test_a_users_set_is_not_taken_for_the_built_in_one():
    keys = {"vessel": "a.toml", "route": "r.csv", "weather": "w.nc", "speed_kn": 20}
    keys |= {
        "departure": "2024-01-15T08:00:00Z",
        "set": {"name": "Nordforsk", "criteria": ["ISO2631"]},
    }
    keys |= {"criteria": ["Nordforsk"], "comfort": ["NORDFORSK"]}
    leg = {"first": 1, "on_site_h": 2, "criteria": ["Iso2631"]}
    spec = validate(keys | {"leg": leg}, VoyageSpec, "voyage")
    assert (spec.criteria, spec.comfort) == (("Nordforsk",), ("nordforsk",))
    assert spec.built_in == spec.leg[0].criteria == ("iso2631",)


def test_words_of_flags():
    asked = request("rao", Request, speed_kn=1, restrain=["YAW"], domain="Time")
    assert (asked.restrain, asked.domain) == (("yaw",), "time")
    assert parse_settings(["mass.unusual=True"]) == {"mass.unusual": True}


def test_a_keys_own_name_in_another_case_gets_the_right_one():
    with pytest.raises(InputError, match=r"unknown key Hs_m in \[sea\]. Did you mean hs_m\?$"):
        validate(RUN | {"sea": {"Hs_m": 1, "tp_s": 6}}, RunSpec, "run")
