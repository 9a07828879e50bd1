"""What a report says: how far to trust it, its messages and its terms."""

import re
import tomllib
from types import SimpleNamespace

import numpy as np
import pytest
from cases import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st
from prose import unreadable

from hsmv_sim.diagnostics import quiet
from hsmv_sim.formats.toml.loaded_vessel import open_vessel
from hsmv_sim.report import trust
from hsmv_sim.report.climate import scatter_diagram
from hsmv_sim.report.messages import each_once, plain
from hsmv_sim.report.phrases import percent, seas_from
from hsmv_sim.sea.climate import Climate

VALIDATION = (ROOT / "docs/validation.md").read_text("utf-8")


def test_the_scores_on_the_first_page_are_the_recorded_ones():
    recorded = tomllib.loads((ROOT / "benchmarks/validation/recorded.toml").read_text("utf-8"))
    quoted = {key: score.percent for key, score in trust.SCORES.items()}
    assert quoted == {
        key: round(100 * recorded[case]["auto"]["scores"][name][0])
        for key, (case, name, _) in trust.SCORES.items()
    }


def test_the_tested_speeds_and_the_gaps_are_those_of_the_manual():
    rows = dict(re.findall(r"^\| (.*?) \| (.*) \|$", VALIDATION, re.MULTILINE))
    for kind in ("monohull", "catamaran"):
        assert "Fn {:g} to {:g}".format(*trust.TESTED[kind]) in rows[f"heave and pitch of {kind}s"]
    assert "are Fn {:.2f}, 1.19 and {:.2f}".format(*trust.TESTED["planing boat"]) in VALIDATION
    assert "deadrise 10° to 30°, head seas" in rows["planing"]
    for model in ("surf-riding, broaching, bow-diving", "foils and struts", "air cushion"):
        assert "**no measure" in rows[model]
    assert "order of magnitude only" in rows["slams on wetdecks"]


@pytest.mark.parametrize(
    ("model", "knots", "heading", "said", "unsaid"),
    [
        ("rib_10m", 40, 180, ["For planing boats", "Froude number is 2.17"], "Roll"),
        ("rib_10m", 3, 20, ["For monohulls", "broaching"], "faster"),
        ("ses_40m", 40, 90, ["For surface effect ships", "not been checked", "Roll"], "broach"),
    ],
)
def test_trust_is_for_this_kind_of_craft_and_this_case(model, knots, heading, said, unsaid):
    """The RIB's waterline is 9.17 m long, so 40 kn is 20.58 / √(9.81 × 9.17) = 2.17."""
    with quiet():
        vessel = open_vessel(ROOT / f"models/{model}.toml", None)[0]
    text = str(trust.trust([vessel], [knots], [heading]))
    assert [words for words in (*said, unsaid) if words in text] == said


@pytest.mark.parametrize(
    ("stored", "shown"),
    [
        ('It is an estimate. Set domain = "auto" to simulate.', "It is an estimate."),
        ("Overrides: duration_s=900", ""),
        ("wind_m_s = 9.67 is assumed; 0 gives none.", "A wind of 9.67 m/s is assumed."),
        ("It is cut by [planing] heel_yaw_limit.", "It is cut by the limit on that moment."),
        (
            "It is at [7.792, -1, -0.2] m.",
            "It is at 7.79 m from the stern, 1 m to starboard and 0.2 m below the baseline.",
        ),
        ("Fn 0.52 exceeds 0.4.", "Froude number 0.52 exceeds 0.4."),
        ('No criterion covers "hs_m. Set". Give it a role.', 'No criterion covers "hs_m. Set".'),
        ("my_hs_m.csv is the weather of one place.", "my_hs_m.csv is the weather of one place."),
        ("It is 120% of nordforsk roll (cog).", "It is 120% of RMS roll (NORDFORSK)."),
    ],
)
def test_a_message_loses_its_cure_and_its_keys_but_no_name(stored, shown):
    assert plain(stored) == shown


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.text("ab_ .=[]'$<Set Hs1", max_size=12))
def test_a_quoted_name_is_never_reworded(name):
    assert plain(f'The point "{name}" is wet.') == f'The point "{name}" is wet.'


def test_notes_that_differ_only_in_their_figures_become_one():
    notes = [f"Damping is {ratio} % at 10°." for ratio in (1.4, 0.44, 0.78, 1.4)]
    notes += ['"seat 1" is low.', '"seat 2" is low.', "It is 167 m².", "It is 167.1 m²."]
    assert each_once(notes) == ["Damping is 0.44 to 1.4 % at 10°.", *notes[4:7]]


def test_the_check_of_prose_finds_what_it_is_for():
    result = SimpleNamespace(to_dict=lambda: {"foils": {"lift_mean_n": 7630}})
    page = "<p>lift_mean_n, heading_deg, jonswap, VDV, RMS</p><h2>7. Terms</h2><tr><td>RMS</td>"
    assert unreadable(page, result) == {"lift_mean_n", "heading_deg", "jonswap", "VDV"}


def test_the_scatter_diagram_counts_the_time():
    hs, period = np.array([0.4, 0.45, 2.2, 2.2]), np.array([5.2, 4.9, 7.0, np.nan])
    table = scatter_diagram(Climate.of_points(hs, period, np.array([1, 4, 3, 2])), "peak period")
    assert table.headings[1:] == ("5 s", "7 s", "not known", "all")
    assert table.rows == [
        ["0.25 to 0.5", "50.0", "", "", "50.0"],
        ["2 to 2.25", "", "30.0", "20.0", "50.0"],
    ]


def test_headings_and_shares_in_words():
    assert [seas_from(heading) for heading in (180, 135, -90, 330, 360)] == [
        "head seas",
        "seas on the starboard bow",
        "beam seas from port",
        "seas on the port quarter",
        "following seas",
    ]
    assert [percent(share) for share in (0, 0.01, 99.99, 100)] == ["0", "0.1", "99.9", "100"]
