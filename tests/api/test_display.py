"""How results show at the prompt and in a notebook, and which names are public."""

import inspect
from xml.etree import ElementTree

import pytest
from cases import ROOT, wigley

import hsmv_sim

NAME = '<script>alert("&")</script>'
BOAT = wigley("strip") | {"name": NAME}
RUN = {
    "vessel": BOAT,
    "duration_s": 20,
    "nonlinear": False,
    "sea": {"hs_m": 0.05, "tp_s": 1.5, "components": 30},
}
RUN |= {"criteria": ["own"], "set": {"name": "own", "limit": {"quantity": "heave", "max": 1e-4}}}
RUN |= {"restrain": ["surge", "sway", "roll", "yaw"]}
STUDY = {"vessel": BOAT, "tp_s": [1.5], "speeds_kn": 0, "headings_deg": 180, "domain": "frequency"}
STUDY |= {"criteria": [], "limit": {"quantity": "pitch", "max": 1}}
MAKERS = {
    "LoadedVessel": lambda: hsmv_sim.load_vessel(BOAT),
    "HydrostaticsResult": lambda: hsmv_sim.hydrostatics(BOAT),
    "RaoResult": lambda: hsmv_sim.rao(BOAT),
    "Transfer": lambda: hsmv_sim.rao(BOAT, wavelength_m=3).heave,
    "ModesResult": lambda: hsmv_sim.modes(BOAT),
    "ResistanceResult": lambda: hsmv_sim.resistance(BOAT, [1, 2]),
    "ManoeuvreResult": lambda: hsmv_sim.manoeuvre(BOAT, 2, "stop"),
    "RunResult": lambda: hsmv_sim.run(RUN),
    "Assessment": lambda: hsmv_sim.run(RUN | {"criteria": []}).assessment,
    "CompareResult": lambda: hsmv_sim.compare(
        [hsmv_sim.run(RUN), hsmv_sim.run(RUN, overrides={"name": "b"})]
    ),
    "OperabilityResult": lambda: hsmv_sim.operability(STUDY, jobs=1),
    "InspectResult": lambda: hsmv_sim.inspect(next(ROOT.glob("tests/stored/format_2/*.h5"))),
    "Example": lambda: hsmv_sim.examples()[0],
}


def parsed(result):
    return ElementTree.fromstring(result._repr_html_().replace("&nbsp;", " "))


@pytest.mark.parametrize("kind", MAKERS)
def test_a_result_shows_as_one_line_and_as_a_short_table(kind):
    result = MAKERS[kind]()
    assert type(result) is getattr(hsmv_sim, kind)
    assert repr(result).startswith(f"<{kind}: ")
    assert len(repr(result)) < 250
    assert "\n" not in repr(result)
    page = parsed(result)
    assert page.find(".//script") is None
    rows = page.findall(".//tr")
    assert 2 <= len(rows) <= 13
    assert len({len(row) for row in rows}) == 1


def test_the_verdict_comes_first_and_a_name_stays_text():
    result = hsmv_sim.run(RUN)
    page = parsed(result)
    assert next(page.itertext()) == "FAIL"
    assert NAME in "".join(page.itertext())
    (criterion,) = result.assessment.criteria
    cells = [cell.text for cell in page.findall(".//td")]
    assert cells[2:] == [f"{criterion.value:.3g} m", "0.0001 m", "FAIL"]


def test_every_public_function_names_its_arguments():
    functions = filter(inspect.isfunction, (getattr(hsmv_sim, name) for name in hsmv_sim.__all__))
    kinds = {p.kind for each in functions for p in inspect.signature(each).parameters.values()}
    assert kinds == {inspect.Parameter.POSITIONAL_OR_KEYWORD, inspect.Parameter.KEYWORD_ONLY}
