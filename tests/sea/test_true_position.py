"""The wave channels at any position and heading, against the direct sum."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hsmv_sim.sea.channels import elevation_transfer, orbital_transfer
from hsmv_sim.sea.polar_table import PolarTable
from hsmv_sim.sea.realisation import realise
from hsmv_sim.sea.schema import SeaSpec
from hsmv_sim.sea.true_position import Components, FreeSea, water_along

X, Y = np.array([0.0, 12.0, -12.0, 5.0]), np.array([0.0, 3.0, -3.0, 0.0])
SEAS = {
    "long-crested": [SeaSpec(hs_m=2, tp_s=6, heading_deg=45, components=400)],
    "short-crested": [SeaSpec(hs_m=2, tp_s=6, heading_deg=45, spreading=2, components=600)],
    "regular and swell": [
        SeaSpec(spectrum="regular", height_m=1, period_s=4, heading_deg=200),
        SeaSpec(spectrum="regular", height_m=2, period_s=11, heading_deg=-30),
    ],
}


def transfer(waves):
    return np.hstack([elevation_transfer(waves, X, Y), *orbital_transfer(waves, X, Y, 0.5 + 0 * X)])


def summed_directly(waves, time, x, y, yaw):
    ahead = x * np.cos(waves.heading) + y * np.sin(waves.heading)
    phasors = np.exp(1j * (waves.omega * time - waves.wavenumber * ahead + waves.phase))
    return (waves.amplitude * phasors @ transfer(replace(waves, heading=waves.heading - yaw))).real


def sea_of(name, depth=np.inf):
    waves = realise(SEAS[name], 1, depth)
    waves = waves.select(waves.omega < 4.5)
    return waves, FreeSea(waves, PolarTable(transfer, 4 * len(X), waves.omega, depth, 12.5, 0.0))


@pytest.mark.parametrize("depth", [np.inf, 8.0])
@pytest.mark.parametrize("name", SEAS)
def test_every_channel_is_within_one_percent_through_two_full_turns(name, depth):
    waves, sea = sea_of(name, depth)
    time = np.linspace(0, 300, 90)
    yaw = time / 300 * 4 * np.pi
    track = np.column_stack([time, 200 * np.sin(yaw), 200 * (1 - np.cos(yaw)), yaw])
    exact = np.array([summed_directly(waves, *place) for place in track])
    found = np.array([sea.at(*place) for place in track])
    assert np.all((found - exact).std(axis=0) < 0.01 * exact.std(axis=0))


WAVES, SEA = sea_of("long-crested")


@given(st.floats(0, 3e6), st.floats(-1e7, 1e7), st.floats(-1e5, 1e5), st.floats(-50, 50))
def test_the_height_at_the_centre_is_exact_anywhere(time, x, y, yaw):
    exact = summed_directly(WAVES, time, x, y, yaw)[0]
    assert SEA.at(time, x, y, yaw)[0] == pytest.approx(exact, abs=1e-4)  # single precision


def test_the_table_is_computed_only_near_the_headings_that_are_met():
    _, sea = sea_of("long-crested")
    assert 0 < np.mean(sea.synthesis.rows >= 0) < 0.25


def test_the_rate_at_a_moving_point_is_the_derivative_of_its_height():
    time = np.linspace(0, 20, 4001)
    place, velocity = np.outer([7.0, -2.0], time), np.outer([7.0, -2.0], 1 + 0 * time)
    height, rate = water_along(Components.of(WAVES), time, place, velocity)
    assert height[100] == pytest.approx(summed_directly(WAVES, 0.5, 3.5, -1, 0)[0], abs=1e-5)
    assert np.gradient(height, time)[1:-1] == pytest.approx(rate[1:-1], abs=2e-3)
