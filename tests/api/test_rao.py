"""Transfer functions against other programs, and the two domains against each other."""

import json
import re

import numpy as np
import pytest
from cases import FERRY, complex_rao, knots, resolved, response, wigley, write_toml
from hull_samples import wigley_grid, write_points
from typer.testing import CliRunner

import hsmv_sim
from hsmv_sim.cli.main import app
from hsmv_sim.constants import MOTIONS
from hsmv_sim.dynamics.operating_point import OperatingPoint


@pytest.fixture(scope="module")
def strip(tmp_path_factory):
    return write_toml(tmp_path_factory.mktemp("rao") / "wigley.toml", wigley("strip"))


def peer(shared, name, froude):
    lines = (shared / f"data/peers/wigley_{name}.csv").read_text().splitlines()
    rows = [line for line in lines if not line.startswith("#")]
    table = np.genfromtxt(rows, delimiter=",", names=True, dtype=None, encoding=None)
    return table[(table["fn"] == froude) & (table["flag"] == "ok")]


@pytest.fixture(scope="module", params=[False, True], ids=["linear hull", "nonlinear hull"])
def at_rest(request, shared):
    """For each motion: our complex values, and the rows of Capytaine and of PDSTRIP."""
    capytaine, pdstrip = peer(shared, "capytaine", 0), peer(shared, "pdstrip", 0)
    craft = OperatingPoint(resolved(wigley("strip")), 0.0, nonlinear=request.param)
    found = response(craft, 3 * capytaine["lambda_over_L"], capytaine["heading_deg"])
    return dict(zip(MOTIONS, found.T, strict=True)), capytaine, pdstrip


def departures(at_rest, motion):
    """Of our amplitudes from Capytaine's, and of PDSTRIP's."""
    found, capytaine, pdstrip = at_rest
    reference = capytaine[f"{motion}_amp"]
    return np.abs(np.abs(found[motion]) - reference), np.abs(pdstrip[f"{motion}_amp"] - reference)


@pytest.mark.parametrize("motion", MOTIONS)
def test_phases_at_rest_are_those_of_capytaine(at_rest, motion):
    found, capytaine, _ = at_rest
    turn = found[motion] * np.exp(-1j * np.radians(capytaine[f"{motion}_phase_deg"]))
    assert np.abs(np.angle(turn[capytaine[f"{motion}_amp"] > 0.2], deg=True)).max() < 15


@pytest.mark.parametrize("motion", ["surge", "heave", "pitch"])
def test_vertical_plane_at_rest_is_within_0_05_of_capytaine(at_rest, motion):
    assert departures(at_rest, motion)[0].max() < 0.05


@pytest.mark.parametrize("motion", ["sway", "yaw"])
def test_sway_and_yaw_are_as_close_to_capytaine_as_pdstrip_is(at_rest, motion):
    ours, theirs = departures(at_rest, motion)
    assert np.all(ours < theirs + 0.03)


def test_roll_is_as_close_in_the_mean_but_not_beside_its_resonance(at_rest):
    """Near resonance, where roll is 5 wave slopes, it is up to 0.15 further off than PDSTRIP."""
    ours, theirs = departures(at_rest, "roll")
    assert ours.mean() < theirs.mean() + 0.03
    assert np.all(ours < theirs + 0.03 * np.maximum(np.abs(at_rest[0]["roll"]), 1) + 0.005)


def test_beam_sea_roll_against_capytaine_with_5120_panels(strip):
    roll = hsmv_sim.rao(strip, 0, 90, 3 * np.array([6, 2, 1.3, 0.9])).roll.amplitude
    assert roll == pytest.approx([1.202, 2.060, 5.279, 4.458], rel=0.04)


@pytest.mark.parametrize("domain", ["frequency", "time"])
def test_head_sea_peaks_at_speed_are_within_10_percent_of_pdstrip(shared, strip, domain):
    rows = peer(shared, "pdstrip", 0.3)
    rows = rows[(rows["heading_deg"] == 180) & (np.abs(rows["lambda_over_L"] - 1.2) < 0.35)]
    result = hsmv_sim.rao(strip, knots(0.3), 180, 3 * rows["lambda_over_L"], domain)
    assert result.heave.amplitude.max() == pytest.approx(rows["heave_amp"].max(), rel=0.1)
    assert result.pitch.amplitude.max() == pytest.approx(rows["pitch_amp"].max(), rel=0.1)


@pytest.mark.parametrize("domain", ["frequency", "time"])
@pytest.mark.parametrize(
    ("heading", "motion", "amplitude", "phase"),
    [
        (180, "heave", 0.98, 0),
        (180, "pitch", 1.0, -90),
        (90, "roll", 1.19, -90),
        (270, "roll", 1.19, 90),
    ],
)
def test_signs_in_long_waves(strip, domain, heading, motion, amplitude, phase):
    found = getattr(hsmv_sim.rao(strip, 0, heading, 18.0, domain), motion)
    assert found.amplitude[0] == pytest.approx(amplitude, abs=0.03)
    assert found.phase_deg[0] == pytest.approx(phase, abs=5)


def test_one_command_gives_the_response_at_speed(strip):
    flags = ["--speed-kn", str(knots(0.3)), "--heading-deg", "180", "--wavelength-m", "3.3"]
    result = json.loads(CliRunner().invoke(app, ["rao", str(strip), *flags, "--json"]).stdout)
    assert result["encounter_rad_s"] == pytest.approx([7.42], abs=0.005)
    assert result["heave"]["amplitude"] == pytest.approx([1.83], rel=0.1)
    assert result["pitch"]["amplitude"] == pytest.approx([1.70], rel=0.1)


@pytest.mark.parametrize("domain", ["frequency", "time"])
def test_waves_that_keep_pace_give_finite_motions_and_a_warning(domain):
    result = hsmv_sim.rao(FERRY, 20, 0, [60, 67.8, 75], domain)
    assert abs(result.encounter_rad_s[1]) < 1e-3
    assert np.all(result.heave.amplitude < 1)
    assert np.all(result.pitch.amplitude < 1)
    assert np.isfinite(result.added_resistance_n_m2).all()
    assert any("keep pace" in text and "cannot be trusted" in text for text in result.warnings)


def test_offsets_and_a_weight_are_enough_and_each_estimate_is_listed(tmp_path):
    hull = {"file": write_points(tmp_path / "hull.csv", wigley_grid())}
    tables = {"hull": [hull], "mass": {"mass_kg": 76.9, "vcg_m": 0.125}}
    result = hsmv_sim.rao(write_toml(tmp_path / "boat.toml", tables))
    assert result.heave.amplitude[-1] == pytest.approx(0.98, abs=0.03)
    for estimate in ("lcg_m", "gyradii_m", "roll damping"):
        assert any(estimate in text for text in result.notes)


def test_everything_restrained_leaves_no_motion_and_no_mode(strip):
    for domain in ("frequency", "time"):
        assert not complex_rao(hsmv_sim.rao(strip, 2, 135, [3.0], domain, MOTIONS)).any()
    result = hsmv_sim.modes(strip, 2, MOTIONS)
    assert (result.stable, result.modes) == (True, ())


def test_a_second_call_gives_the_same_messages_and_sees_a_changed_hull_file(tmp_path):
    vessel = {"hull": [{"file": "hull.csv", "method": "strip"}], "mass": {"draught_m": 0.1875}}
    file = write_toml(tmp_path / "vessel.toml", vessel)

    def beyond_strip_theory(stretch):
        write_points(tmp_path / "hull.csv", wigley_grid().reshape(-1, 3) * [1, stretch, 1])
        with pytest.warns(hsmv_sim.ValidityWarning, match="limit of strip theory"):
            return hsmv_sim.rao(file, knots(0.5), 180, [4.0], restrain=["roll"])

    first, second, wider = map(beyond_strip_theory, (1, 1, 2))
    assert first.notes
    assert second.to_dict() == first.to_dict()
    masses = [
        float(re.search(r"mass is taken as ([\d.]+)", str(own.notes))[1]) for own in (first, wider)
    ]
    assert masses[1] == pytest.approx(2 * masses[0], rel=1e-3)
