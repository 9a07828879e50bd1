"""Grids of weather as services write them, on fields that are linear so that values are known."""

import sys
import zipfile

import numpy as np
import pytest
import xarray
from pytest import approx

import hsmv_sim
from hsmv_sim import InputError
from hsmv_sim.formats.waves import datasets
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.hindcast import open_hindcast
from hsmv_sim.formats.waves.wave_file import read_waves

HOURS = {"units": "hours since 2024-02-28 00:00"}
PLACE = (51.25, 2.25)


@pytest.fixture(autouse=True)
def no_trial(monkeypatch):
    """These files are sound, and to try each in another process takes longer than the test."""
    monkeypatch.setattr(datasets, "_open_in_subprocess", lambda path: None)


def grid(hours=(0, 6, 12), latitudes=(52, 51.5, 51), longitudes=(2, 2.5, 3)):
    """Hs is 1 m at the first node, and rises by 0.1 m an hour and 0.4 m a column."""
    data = xarray.Dataset(coords={"time": ("time", list(hours), HOURS)})
    data = data.assign_coords(lat=list(latitudes), lon=list(longitudes))
    columns = xarray.DataArray(np.arange(len(longitudes)), dims="lon")
    hs = (1 + 0.1 * data.time + 0 * data.lat + 0.4 * columns).transpose("time", "lat", "lon")
    return data.assign(swh=(hs.dims, hs.values), pp1d=(hs.dims, np.full(hs.shape, 8.0)))


def saved(tmp_path, data, name="waves.nc", **keys):
    data.to_netcdf(tmp_path / name, engine="netcdf4", **keys)
    return tmp_path / name


def series(path, position=PLACE, **keys):
    return read_waves(path, ClimateOptions(position_deg=position, **keys))


def hours_of(found):
    return list((found.time - np.datetime64("2024-02-28", "s").astype(float)) / 3600)


@pytest.mark.parametrize(
    ("longitudes", "longitude", "hs"),
    [
        ((0, 0.5, 359.5), -0.25, 1.4),  # between the last column and the first
        ((-180, -179.5, 179.5), 179.75, 1.4),
        ((179.5, 180, 180.5), -179.75, 1.6),
        ((0, 120, 240), -60, 1.4),  # round the earth
        ((3, 2.5, 2), 2.25, 1.6),
    ],
)
def test_longitudes_wrap(tmp_path, longitudes, longitude, hs):
    path = saved(tmp_path, grid(longitudes=longitudes))
    assert series(path, (51.25, longitude)).values["hs"][0] == approx(hs)


def test_the_far_side_of_a_box_across_greenwich_is_outside_it(tmp_path):
    with pytest.raises(InputError, match="does not cover"):
        series(saved(tmp_path, grid(longitudes=(0, 0.5, 359.5))), (51.25, 100))


def test_a_track_crosses_the_seam_of_a_global_grid_the_short_way(tmp_path):
    path = saved(tmp_path, grid(longitudes=range(0, 360, 60)))
    with open_hindcast(path, ClimateOptions()) as hindcast:
        places = hindcast.along(np.full(3, 51.25), np.array([-6, 1.5, 6]), slice(None))
    assert [each.values["hs"][0] for each in places] == approx([1.01, 1.2, 1, 1.01, 1.04])


@pytest.mark.parametrize(
    ("value", "attributes", "encoding"),
    [
        (-999, {"valid_min": 0.0}, {}),
        (35, {"valid_range": [0.0, 30.0]}, {}),
        (9.969209968386869e36, {}, {}),
        (-32767 * 1e-3 + 40, {}, {"dtype": "i2", "scale_factor": 1e-3, "add_offset": 40.0}),
        (0, {}, {}),
    ],
    ids=["valid_min", "valid_range", "default fill", "default fill, packed", "zeros"],
)
@pytest.mark.filterwarnings("ignore:saving variable")
def test_land_is_masked_however_it_is_written(tmp_path, value, attributes, encoding):
    data = grid()
    data["swh"] += 8 * bool(encoding)
    data["swh"][:, :, 0], data["pp1d"][:, :, 0] = value, 0
    data["swh"].attrs = attributes
    path = saved(tmp_path, data, encoding={"swh": {"_FillValue": None, **encoding}})
    assert series(path).values["hs"][0] == approx(1.4 + 8 * bool(encoding))
    with open_hindcast(path, ClimateOptions()) as hindcast:
        dry = hindcast.land(np.full(2, 51.5), np.array([2.1, 2.6]), slice(None))[1]
    assert list(dry) == [True, False]


def test_a_sea_under_ice_is_missing_and_not_calm(tmp_path):
    data = grid()
    data["swh"][1] = 0
    data["ice"] = (90 * (data.swh == 0)).assign_attrs(units="%", long_name="sea ice concentration")
    assert list(np.isnan(series(saved(tmp_path, data)).values["hs"])) == [False, True, False]


def test_wavewatchs_names_and_units_are_converted(tmp_path):
    data = grid().rename(swh="hs", pp1d="fp")
    data["fp"] = (1 / data.fp).assign_attrs(units="s-1")
    for name, value, unit in (("wnd", 20, "knots"), ("cur", 50, "cm/s")):
        for part, share in (("u", 0.6), ("v", 0.8)):
            data[part + name] = xarray.full_like(data.hs, share * value).assign_attrs(units=unit)
    found = hsmv_sim.inspect(saved(tmp_path, data), waves={"position_deg": PLACE})
    figures = found.tp_mean_s, found.wind_mean_m_s, found.current_mean_m_s, found.current_to_deg
    assert figures == approx((8, 20 * 1852 / 3600, 0.5, 36.87), rel=1e-4)


def test_of_variables_with_one_standard_name_the_plain_one_is_read(tmp_path):
    data = grid().rename(swh="VAVH")
    data["VHM0"] = data.VAVH + 1
    for name, speed in (("wind_speed_100m", 15), ("wind_speed_10m", 10)):
        data[name] = xarray.full_like(data.VAVH, speed).assign_attrs(standard_name="wind_speed")
    for name in ("VAVH", "VHM0"):
        data[name].attrs["standard_name"] = "sea_surface_wave_significant_height"
    values = series(saved(tmp_path, data)).values
    assert (values["hs"][0], values["wind_speed"][0]) == approx((2.2, 10))


@pytest.mark.parametrize(
    ("flags", "meanings"),
    [
        ([7, 8, 7], {"flag_values": [7, 8], "flag_meanings": "good_data bad_data"}),
        ([1, 2, 1], {"flag_values": "1, 2", "flag_meanings": "good not_good"}),
        ([0, 6, 0], {"flag_masks": [1, 2, 4], "flag_meanings": "spike flat_line gap"}),
    ],
)
def test_values_that_a_variable_of_flags_calls_bad_are_left_out(tmp_path, flags, meanings):
    data = grid().isel(lat=0, lon=0)
    data["check"] = ("time", flags, meanings | {"standard_name": "status_flag"})
    data["swh"].attrs["ancillary_variables"] = "check"
    values = series(saved(tmp_path, data), None).values
    assert (list(np.isnan(values["hs"])), values["tp"][1]) == ([False, True, False], 8)


@pytest.mark.parametrize(("calendar", "hours"), [("noleap", [0, 48]), ("standard", [0, 24])])
def test_a_climate_models_calendar_is_read(tmp_path, calendar, hours):
    data = grid(hours=(0, 24))
    data.time.attrs["calendar"] = calendar
    assert hours_of(series(saved(tmp_path, data))) == hours


def test_a_classic_file_that_is_cut_short_is_not_read_as_a_calm(tmp_path):
    path = saved(tmp_path, grid(hours=range(100)), format="NETCDF3_CLASSIC")
    path.write_bytes(path.read_bytes()[:-8])
    with pytest.raises(InputError, match="cut short"):
        series(path)


def test_further_attributes_give_units_senses_and_zones(tmp_path):
    data = grid().assign(mwd=lambda data: (0 * data.swh + 90).assign_attrs(comment="going to"))
    data["swh"].attrs["Units"] = "ft"
    data["time"].attrs["time_zone"] = "UTC+10"
    found = series(saved(tmp_path, data))
    first = hours_of(found)[0], found.values["hs"][0], found.values["direction"][0]
    assert first == approx((-10, 1.2 * 0.3048, 270))


def test_a_spread_or_partitions_are_not_the_sea_and_a_wind_aloft_is_not_its_wind(tmp_path):
    spread = grid().assign(swh=grid().swh.assign_attrs(cell_methods="time: standard_deviation"))
    for n, data in enumerate((spread, xarray.concat([grid(), grid()], "partition"))):
        with pytest.raises(InputError, match="nothing in it is known as the significant"):
            series(saved(tmp_path, data, f"{n}.nc"))
    aloft = grid().assign(wind_speed=grid().swh.expand_dims(height=[80, 100]))
    assert "wind_speed" not in series(saved(tmp_path, aloft)).values


def test_times_are_sorted(tmp_path):
    found = series(saved(tmp_path, grid(hours=(12, 0, 6))))
    assert (hours_of(found), found.values["hs"]) == ([0, 6, 12], approx([1.2, 1.8, 2.4]))


def test_of_overlapping_forecasts_the_latest_is_read(tmp_path):
    early, late = (grid().rename(time="step") + n for n in (0, 10))
    data = xarray.concat([early, late], "time").assign_coords(time=("time", [0, 6], HOURS))
    data.step.attrs = {"units": "hours"}
    found = series(saved(tmp_path, data))
    assert (hours_of(found), found.values["hs"]) == (
        [0, 6, 12, 18],
        approx([1.2, 11.2, 11.8, 12.4]),
    )
    assert hours_of(series(saved(tmp_path, data.isel(time=1), "one.nc"))) == [6, 12, 18]


def test_era5s_two_releases_fill_each_other(tmp_path):
    data = grid()
    data = xarray.concat([data.where(data.time < 12), data.where(data.time == 12)], "expver")
    assert series(saved(tmp_path, data)).values["hs"] == approx([1.2, 1.8, 2.4])


def test_a_member_of_an_ensemble_must_be_chosen(tmp_path):
    path = saved(tmp_path, xarray.concat([grid(), grid() + 1], "number"))
    with pytest.raises(InputError, match="2 members of an ensemble"):
        series(path)
    assert series(path, station=2).values["hs"][0] == approx(2.2)


def test_the_nearest_node_of_an_unstructured_mesh_is_read(tmp_path):
    path = saved(tmp_path, grid().stack(node=("lat", "lon")).reset_index("node"))
    assert series(path, (51.1, 2.9)).values["hs"][0] == approx(1.8)


def zipped(tmp_path, *parts):
    with zipfile.ZipFile(path := tmp_path / "download.nc", "w") as file:
        for n, part in enumerate(parts):
            file.write(saved(tmp_path, part, f"{n}.nc"), f"{n}.nc")
    return path


@pytest.mark.parametrize("together", [False, True], ids=["two files", "one file"])
def test_wind_on_another_grid_and_at_other_times_is_brought_to_the_waves(tmp_path, together):
    air = grid(hours=(0, 12), latitudes=(53, 52, 50), longitudes=(1, 2, 3, 4))
    air = air.rename(swh="u10", pp1d="v10")
    if together:
        path = saved(tmp_path, grid().merge(air.rename(time="time1", lat="lat_1", lon="lon_1")))
    else:
        path = zipped(tmp_path, air, grid())
    values = series(path).values
    assert values["hs"] == approx([1.2, 1.8, 2.4])
    assert values["wind_east"] == approx([1.5, 2.1, 2.7])


def test_files_that_continue_one_another_are_joined(tmp_path):
    found = series(zipped(tmp_path, grid(hours=(12, 18)), grid(hours=(0, 6))))
    assert found.values["hs"] == approx([1.2, 1.8, 2.4, 3.0])
    with pytest.raises(InputError, match="different places"):
        series(zipped(tmp_path, grid(), grid(longitudes=(5, 6, 7))))
    with pytest.raises(InputError, match="more than once"):
        series(zipped(tmp_path, grid(), grid() + 1))
    feet = grid(hours=(18, 24)).assign(swh=lambda data: data.swh.assign_attrs(units="ft"))
    with pytest.raises(InputError, match="different units"):
        series(zipped(tmp_path, grid(), feet))


def test_a_variable_is_mapped_with_its_unit(tmp_path):
    path = saved(tmp_path, grid().rename(swh="var229"))
    with pytest.raises(InputError, match=r"it has 'var229'.*map = \{ hs = "):
        series(path)
    assert series(path, map={"hs": "var229 in ft"}).values["hs"][0] == approx(1.2 * 0.3048)


def write_grib(path):
    import eccodes

    with path.open("wb") as file:
        for step in (0, 6):
            for name, value in (("swh", 1 + step / 10), ("mwd", 200), ("10u", 3), ("10v", 4)):
                message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib2")
                eccodes.codes_set_key_vals(
                    message, {"shortName": name, "dataDate": 20240228, "dataTime": 0, "step": step}
                )
                count = eccodes.codes_get_size(message, "values")
                eccodes.codes_set_values(message, np.full(count, float(value)))
                eccodes.codes_write(message, file)
                eccodes.codes_release(message)
    return path


def test_a_forecast_in_grib_is_read_and_leaves_no_index_beside_it(tmp_path):
    found = series(write_grib(path := tmp_path / "forecast.grb"))
    assert (hours_of(found), found.values["hs"]) == ([0, 6], approx([1, 1.6]))
    assert (found.values["direction"][0], found.values["wind_north"][1]) == approx((200, 4))
    assert list(tmp_path.iterdir()) == [path]
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(InputError, match="cannot be read as GRIB"):
        series(path)


def test_grib_without_its_extra_says_how_to_get_it(tmp_path, monkeypatch):
    path = write_grib(tmp_path / "forecast.grb")
    monkeypatch.setitem(sys.modules, "cfgrib", None)
    with pytest.raises(InputError, match=r"is GRIB.*\[grib\]"):
        series(path)
