"""The files of waves under shared/failing, each with the answer that its table gives."""

import numpy as np
import pytest
from pytest import approx

import hsmv_sim
from hsmv_sim import InputError

SERIES = {
    "era5_with_rain.nc": {"records": 8, "hs_mean_m": 1.478, "te_mean_s": 7.812, "tp_mean_s": None},
    "open_meteo_local.csv": {"start": "2021-03-14T10:00:00Z"},
    "buoy_flag_column.txt": {"records": 10, "hs_mean_m": 1.655, "tp_mean_s": 8.090},
    "era5_download.nc": {"grid": [3, 3], "records": 6 * 9, "hs_mean_m": 1.138},
    "era5_expver.nc": {"grid": [3, 3], "records": 6 * 9},
    "insitu_buoy.nc": {"records": 12, "hs_mean_m": 2.002, "tp_mean_s": 8.250},
    "waves.grib2": {"grid": [3, 3], "hs_mean_m": 1.5},
    "hour_after_dash.txt": {
        "records": 12,
        "hs_mean_m": 1.951,
        "tz_mean_s": 8.250,
        "start": "2021-03-14T00:00:00Z",
        "end": "2021-03-14T11:00:00Z",
    },
    "spotter.json": {"records": 4, "hs_mean_m": 1.680, "tp_mean_s": 7.725},
    "pairs_without_time.csv": {"total": 12, "hs_mean_m": 1.875},
    "clusters.csv": {"period": "te", "hs_mean_m": 1.088, "period_mean_s": 6.182},
    "buoy_wdir.csv": {"hs_mean_m": 1.802, "tp_mean_s": 8.183, "passed_over": ["WDIR_BUOY (deg)"]},
    "spotter.csv": {"records": 12, "hs_mean_m": 1.749, "tp_mean_s": 8.150},
    "wavenet.csv": {"records": 12, "hs_mean_m": 1.644, "tp_mean_s": 7.967, "mean_from_deg": 255.9},
    "scatter_in_cm.csv": {"hs_m": [0.2, 0.4, 0.6, 0.8]},
    "dir_rel_to_north.csv": {"mean_from_deg": 270},
    "radians.csv": {"mean_from_deg": 270},
    "components.csv": {"wind_mean_m_s": 20 * 1852 / 3600, "current_mean_m_s": None},
    "mph.csv": {"wind_mean_m_s": 20 * 0.44704},
    "swell_first.csv": {"hs_mean_m": 2.0},
    "qc_first.nc": {"hs_mean_m": 3.5},
}
CASES = [
    *((name, {}, known) for name, known in SERIES.items()),
    ("era5_download.nc", {"position_deg": [51.5, 2.5]}, {"te_mean_s": 6.967}),
    ("era5_expver.nc", {"position_deg": [52, 3]}, {"hs_mean_m": 1.678, "te_mean_s": 7.883}),
    ("waves.grib2", {"position_deg": [51.2, 2.7]}, {"tp_mean_s": 7, "mean_from_deg": 260}),
    ("scatter_no_names.csv", {"period": "tp"}, {"hs_mean_m": 1.416, "period_mean_s": 6.916}),
    ("dir_from_north.csv", {"directions": "to"}, {"mean_from_deg": 270}),
    ("wind_to.csv", {"directions": "to"}, {"mean_from_deg": 270, "wind_from_deg": 270}),
    (
        "buoy_wdir.csv",
        {"map": {"direction": "WDIR_BUOY"}, "directions": "from"},
        {"mean_from_deg": 263.9},
    ),
]


@pytest.fixture
def files(shared):
    return shared / "failing/files"


@pytest.mark.parametrize(("name", "keys", "known"), CASES)
def test_a_file_gives_its_known_figures(files, name, keys, known):
    """The table prints four figures."""
    found = hsmv_sim.inspect(files / name, waves=keys).to_dict()
    for key, value in known.items():
        is_figure = np.asarray(value).dtype.kind in "fi"
        assert found.get(key) == (approx(value, rel=4e-4) if is_figure else value), key


@pytest.mark.parametrize(
    ("name", "words"),
    [("scatter_hmax.csv", "of 'Hmax / Tp', and not"), ("scatter_no_names.csv", "scatter diagram")],
)
def test_a_diagram_is_not_taken_for_a_hull(files, name, words):
    with pytest.raises(InputError, match=words):
        hsmv_sim.inspect(files / name)


def test_rain_is_not_the_peak_period(files, tmp_path):
    """The vomiting in the table is that of the first release, whose motions differ a little."""
    found = hsmv_sim.voyage(files / "rain.toml", tmp_path / "rain.h5", jobs=1)
    (passage,) = found.to_dict()["departures"]
    assert (passage["duration_h"], passage["delay_min"]) == approx((0.77, 0), abs=0.005)
    assert passage["vomiting_percent"] == approx(14.1, abs=0.5)


def test_a_grid_runs_on_across_greenwich(files):
    keys = {"position_deg": [50.5, -0.25]}
    assert hsmv_sim.inspect(files / "greenwich_0_360.nc", waves=keys).hs_mean_m == approx(1.3)


def test_times_under_ice_are_said_to_be_left_out(files, tmp_path):
    keys = {"headings_deg": [180]}
    found = hsmv_sim.operability(files / "ice.toml", tmp_path / "ice.h5", overrides=keys, jobs=1)
    said = " ".join(found.notes)
    assert "3 of the 12 times have no waves" in said
    assert "January, February, March" in said
