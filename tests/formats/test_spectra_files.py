"""One known sea, written as each program writes its spectra."""

import gzip
import json
import zipfile

import numpy as np
import pytest
import xarray

import hsmv_sim
from hsmv_sim import InputError
from hsmv_sim.diagnostics import collect
from hsmv_sim.formats.waves.climate_file import read_climate
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.spectra.netcdf import read_dataset_spectra
from hsmv_sim.formats.waves.spectra.netcdf_variables import holds_spectra
from hsmv_sim.formats.waves.spectra.sea_of_run import with_spectrum
from hsmv_sim.formats.waves.spectra.text_files import is_spectra_text, read_text_spectra
from hsmv_sim.sea.realisation import realise
from hsmv_sim.sea.schema import SeaSpec

# A triangle of 0.2 Hz by 2.5 m²/Hz has m0 = 0.25 m², so Hs is 2 m. It is spread as cos² about 240°.
F = np.array([0.05, 0.1, 0.15, 0.2, 0.25])
S = np.array([0, 2.5, 2.5 * 2 / 3, 2.5 / 3, 0])
CIRCLE = np.arange(0.0, 360, 15)
TIMES = np.array(["2021-03-14T00", "2021-03-14T06"], dtype="datetime64[ns]")
EPOCH = 1615680000


def per_degree(coming_from, mean=240.0):
    offset = (coming_from - mean + 180) % 360 - 180
    return np.outer(S, np.cos(np.radians(offset)) ** 2 * (np.abs(offset) < 90) / 90)


def lines(table, form="{:.6E}", joint=" "):
    return "".join(joint.join(map(form.format, np.atleast_1d(row))) + "\n" for row in table)


def read(folder, content, name="sea.txt", **options):
    (folder / name).write_text(content)
    assert is_spectra_text(folder / name)
    return read_text_spectra(folder / name, ClimateOptions(**options))


def read_data(folder, data, **options):
    assert holds_spectra(data)
    return read_dataset_spectra(folder / "sea.nc", data, ClimateOptions(**options))


def assert_is_the_sea(spectra, direction=240.0, rel=1e-4):
    """The default tolerance is that of the digits written."""
    values = spectra.series().values
    assert values["hs"] == pytest.approx(2.0, rel=rel)
    assert values["tp"] == pytest.approx(10.0, rel=rel)
    assert values.get("direction") == (direction and pytest.approx(direction, abs=1e3 * rel))


@pytest.mark.parametrize(
    ("name", "options", "hs", "direction"),
    [
        ("swan_sector.sp2", {}, 1.910, 270),
        ("swan_nodata.sp2", {"station": 2}, 1.910, 270),
        ("ww3_point.spec", {}, 2.334, 270),
        ("ndbc_spectra.nc", {}, 1.845, None),
    ],
)
def test_spectra_that_were_misread_give_their_height(shared, name, options, hs, direction):
    found = hsmv_sim.inspect(shared / "failing/files" / name, waves=options)
    assert found.hs_mean_m == pytest.approx(hs, abs=5e-4)
    assert not direction or found.mean_from_deg == pytest.approx(direction, abs=0.05)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("swan_nodata.sp2", "the first of 2 stations has no data.*Choose another"),
        ("99001d2021.txt", "mean directions, not spectral densities.*the d in its name"),
    ],
)
def test_spectra_that_were_misread_are_refused_with_the_cause(shared, name, cause):
    with pytest.raises(InputError, match=cause):
        hsmv_sim.inspect(shared / "failing/files" / name)


def test_the_wind_beside_spectra_is_read(shared):
    path = shared / "user-files/spectra/ww3file.nc"
    found = hsmv_sim.inspect(path, waves={"position_deg": (19.95, 92.1)})
    assert found.hs_mean_m == pytest.approx(0.718, abs=6e-4)
    assert (found.read_as["density"], found.read_as["wind_speed"]) == ("efth", "wnd")


def swan(blocks, directions=CIRCLE, keyword="NDIR", quantity="VaDens\nm2/Hz/degr", places=1):
    """`blocks` are the densities at each time, or a keyword, for each place in turn."""
    text = "SWAN   1   standard file\n$ remark\nTIME\n 1 coding\n"
    text += f"LONLAT\n{places}\n" + lines([(3 + n % 2, 52 + n // 2) for n in range(places)])
    text += f"AFREQ\n{len(F)}\n{lines(F)}{keyword}\n{len(directions)}\n{lines(directions)}"
    text += f"QUANT\n1\n{quantity}\n-0.99E+02\n"
    for n, block in enumerate(blocks):
        text += f"202103{14 + n // places}.060000   date and time\n" * (n % places == 0)
        text += f"{block}\n" if isinstance(block, str) else f"FACTOR\n1E-3\n{lines(1e3 * block)}"
    return text


SWAN = swan([per_degree(CIRCLE)])
SECTOR = np.arange(330.0, 145, -15)
UNEVEN = np.array([*range(0, 120, 30), *range(120, 360, 10)], dtype=float)
CLOSED = np.arange(-120.0, 241, 15)
SWAN_1D = (
    f"SWAN 1\nLOCATIONS\n1\n0 0\nRFREQ\n5\n{lines(F)}QUANT\n3\nEnDens\nJ/m2/Hz\n-99\n"
    "CDIR\ndegr\n-999\nDSPRDEGR\ndegr\n-9\nLOCATION 1\n"
) + lines([(s * 1025 * 9.81, 30, 25) if s else (-99, -999, -9) for s in S])


def ww3(stations):
    going_to = (90 - CIRCLE) % 360
    text = f"'WAVEWATCH III SPECTRA' 5 24 {len(stations)} 'grid'\n{lines([F])}"
    text += lines(np.radians(going_to).reshape(4, 6), "{:10.2E}")
    for day in (15, 14):
        text += f"202103{day} 000000\n"
        for n, size in enumerate(stations):
            text += (
                f"'P {n}       '{52 + n:7.2f}{-130 - n:7.2f}  30.0 {day:6.2f} 250.0 0.00 270.0\n"
            )
            block = size * np.degrees(per_degree(going_to + 180)).T
            text += lines(block.reshape(-1, 6)).replace("0.000000E+00", "0.123-100")
    return text


def triaxys(kind, head, table):
    return (
        f"TRIAXYS BUOY DATA REPORT - TAS1\nVERSION = WV\nTYPE\t= {kind} SPECTRUM\n"
        "DATE    = 2021-03-14 00:00(UTC)\nNUMBER OF FREQUENCIES = 6\n"
        f"INITIAL FREQUENCY (Hz) = 0.000\nFREQUENCY SPACING (Hz) = 0.050\n{head}\n{lines(table)}"
    )


def octopus(directions):
    energy = 0.05 * 15 * per_degree(directions).T
    return (
        "Forecast\nnfreqs,5\nndir,24\nnrecs,1\nLatitude,52\nLongitude,3\nDepth,30\n\n"
        "CCYYMM,DDHHmm,LPoint,WD,WS\n202103,'140000,P,250,9\n"
        f"freq,{','.join(map(str, F))},anspec\n"
        f"{lines(np.column_stack([directions, energy, energy.sum(axis=1)]), joint=',')}fSpec\nden\n"
    )


SPOTTER = {"varianceDensity": list(S), "direction": [240] * 5, "directionalSpread": [25] * 5}
SPOTTER |= {name: [0.1] * 5 for name in ("a1", "b1", "a2", "b2")}
SPOTTER_CSV = (
    "Epoch Time ,Significant Wave Height (m) ,"
    + " ,".join(f"{name}_{n}" for name in ("f", *SPOTTER) for n in range(5))
    + f"\n{EPOCH} ,2.0 ,{lines([np.concatenate([F, *SPOTTER.values()])], joint=' ,')}"
)
SPOTTER_JSON = {"frequency": list(F), "timestamp": "2021-03-14T00:00:00.000Z", **SPOTTER}
DATAWELL = "1\n200\n7.1\n2.5\n25\n19\n7\n0.1\n0.3\n0.2\n213\n68\n" + lines(
    [(f, s / 2.5, 240, 25, 0, 2) for f, s in zip(F, S, strict=True)], joint=","
)
NDBC_HEAD = "#YY  MM DD hh mm .0500 .1000 .1500 .2000 .2500\n"
NDBC = f"{NDBC_HEAD}2021 03 14 00 00 {lines([S])}"
DIRECTIONAL = {
    "SWAN": SWAN,
    "SWAN, a falling sector": swan([per_degree(SECTOR)], SECTOR),
    "SWAN, uneven": swan([per_degree(UNEVEN)], UNEVEN),
    "SWAN, one direction twice": swan([per_degree(CLOSED)], CLOSED),
    "SWAN, a Cartesian sector through east": swan([per_degree(SECTOR)], 270 - SECTOR, "CDIR"),
    "SWAN, energy": swan([per_degree(CIRCLE) * 1025 * 9.81], quantity="EnDens\nJ/m2/Hz/degr"),
    "SWAN, broken rows and blank lines": SWAN.replace("E+00 0", "E+00\n\n0"),
    "SWAN, 1-D and stationary": SWAN_1D,
    "WAVEWATCH III": ww3([1]),
    "TRIAXYS": triaxys(
        "DIRECTIONAL",
        "DIRECTION SPACING (DEG) = 15\nROWS = 0 TO 0.25 Hz",
        [np.zeros(25), *per_degree(np.arange(0.0, 361, 15))],
    ),
    "Octopus": octopus(CIRCLE),
    "Octopus, starting through north": octopus(np.roll(CIRCLE, 1)),
    "Datawell": DATAWELL,
    "Spotter, CSV": SPOTTER_CSV,
    "Spotter, JSON": json.dumps({"data": {"waves": [], "frequencyData": [SPOTTER_JSON]}}),
}
PLAIN = {
    "NDBC": NDBC,
    "NDBC, with commas": NDBC.replace("  ", " ").replace(" ", ","),
    "TRIAXYS": triaxys("NON-DIRECTIONAL", "COLUMN 2 = DENSITY", zip([0, *F], [0, *S], strict=True)),
}


@pytest.mark.parametrize("dialect", DIRECTIONAL)
def test_directional_spectra_in_text_give_the_sea_and_a_run_gets_it(tmp_path, dialect):
    assert_is_the_sea(read(tmp_path, DIRECTIONAL[dialect], "sea [1].txt"))
    sea = SeaSpec(spectrum="file", file="sea [1].txt", record=1, course_deg=150, components=4000)
    waves = realise([with_spectrum(sea, tmp_path)], 1, np.inf)
    mean = waves.amplitude**2 @ np.exp(1j * waves.heading) / np.sum(waves.amplitude**2)
    assert np.angle(mean, deg=True) == pytest.approx(90, abs=1)  # from starboard
    # cos² has a first moment of 8 / 3π, and a spread of 25° one of 1 - σ²/2. Sampling costs 1 %.
    has_spread = any(word in dialect for word in ("1-D", "Datawell", "Spotter"))
    assert abs(mean) == pytest.approx(0.905 if has_spread else 0.849, abs=0.015)


@pytest.mark.parametrize("dialect", PLAIN)
def test_spectra_without_directions_give_the_sea(tmp_path, dialect):
    spectra = read(tmp_path, PLAIN[dialect])
    assert_is_the_sea(spectra, None)
    assert spectra.time == [EPOCH]


@pytest.mark.parametrize("dialect", sorted(set(DIRECTIONAL) - {"Datawell", "Spotter, CSV"}))
def test_a_file_that_is_cut_short_is_refused(tmp_path, dialect):
    content = DIRECTIONAL[dialect]
    with pytest.raises(InputError, match="cut short"):
        read(tmp_path, content[: int(0.85 * len(content))])


def test_a_sector_gives_a_run_no_waves_from_outside_it(tmp_path):
    (tmp_path / "a").write_text(swan([np.outer(S, [1 / 30] * 3)], np.array([350.0, 0, 10])))
    waves = realise([with_spectrum(SeaSpec(spectrum="file", file="a"), tmp_path)], 1, np.inf)
    assert np.abs(np.degrees(waves.heading[waves.amplitude > 0]) - 180).max() <= 20


def test_a_datawell_spectrum_is_dated_by_its_name(tmp_path):
    assert read(tmp_path, DATAWELL, "buoy}2021-03-14T00h30Z.spt").time == [EPOCH + 1800]


def test_packed_spectra_are_read(tmp_path):
    (tmp_path / "a.gz").write_bytes(gzip.compress(SWAN.encode()))
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as packed:
        packed.writestr("sea.sp2", SWAN)
        packed.writestr("readme.txt", "Spectra for the ferry")
    for name in ("a.gz", "a.zip"):
        assert hsmv_sim.inspect(tmp_path / name).hs_m == pytest.approx([2.0])
        assert with_spectrum(SeaSpec(spectrum="file", file=name), tmp_path).hs_m == pytest.approx(2)


def test_stations_keep_their_order_where_they_form_a_grid(tmp_path):
    sea = per_degree(CIRCLE)
    content = swan(["ZERO", sea, 4 * sea, "NODATA"], places=4)
    assert_is_the_sea(read(tmp_path, content, station=2))
    assert_is_the_sea(read(tmp_path, content, position_deg=(52.1, 3.9)))
    with pytest.raises(InputError, match="number 4 of 4 stations has no data"):
        read(tmp_path, content, station=4)
    with pytest.raises(InputError, match="no station = 5"):
        read(tmp_path, content, station=5)


def test_stations_of_wavewatch_have_their_own_spectra_and_wind(tmp_path):
    spectra = read(tmp_path, ww3([4, 1, 9]), position_deg=(53, 229))
    assert_is_the_sea(spectra)
    assert spectra.series().values["wind_speed"] == pytest.approx([14, 15])
    with pytest.raises(InputError, match="3 stations"):
        read_climate(tmp_path / "sea.txt", ClimateOptions(), False)


def test_missing_spectra_are_a_gap_and_a_calm_is_not(tmp_path):
    sea = per_degree(CIRCLE)
    (tmp_path / "a").write_text(swan([sea, "ZERO", sea, "NODATA", "NODATA"]))
    with collect() as messages:
        climate, _ = read_climate(tmp_path / "a", ClimateOptions(), True)
    assert climate.hs == pytest.approx([2, 0, 2])
    assert climate.unrecorded.sum() == pytest.approx(2 / 3)
    assert any("2 of the 5 times" in text for text in messages.notes)
    assert hsmv_sim.inspect(tmp_path / "a").tp_s == [10, None, 10]


def test_the_users_sense_wins_with_a_warning(tmp_path):
    with collect() as messages:
        assert_is_the_sea(read(tmp_path, SWAN, directions="from"))
        assert not messages.warnings
        assert_is_the_sea(read(tmp_path, SWAN, directions="to"), 60.0)
    assert "turns the waves" in messages.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (SWAN.replace("VaDens\nm2", "AcDens\nm2s"), "hot file"),
        (SWAN.replace("m2/Hz/degr", "m2"), "'m2', which is not known"),
        (SWAN.replace(" 1 coding", " 3 coding"), "time coding option 3"),
        (SWAN.replace("NDIR\n24\n", "NDIR\n24\n352.5\n"), "departs from that layout"),
        (swan(["NODATA"]), "no waves at any time"),
        (SWAN.replace("1E-3", "1"), "Hs of 63.2 m"),
        (NDBC + "2021 03 14 01 00 1 2 3 4\n", "line 3"),
        (NDBC_HEAD + "2021 03 14 00 00 236 240 251 244 12\n", "its values"),
        (NDBC_HEAD + "2021 03 14 00 00 999 91 85 70 66\n", "its values"),
        (NDBC_HEAD.replace(".25", ".48") + "2021 03 14 00 00 .3 .9 .8 .7 .4\n", "its values"),
        (
            "#YY MM DD hh mm r2_1 (freq_1) ... >\n2021 03 14 00 00 .1 (.05) .9 (.1) .1 (.2)\n",
            "coefficients r2",
        ),
    ],
)
def test_what_is_no_sea_is_refused_with_the_cause(tmp_path, content, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, content)


def test_a_small_sea_with_swell_and_ripples_is_not_taken_for_coefficients(tmp_path):
    content = "YY MM DD hh .05 .1 .3 .4\n96 01 01 00 .05 .05 .05 .04\n"
    assert read(tmp_path, content).parameters()["hs"] == pytest.approx(4 * np.sqrt(0.017))


def test_ndbc_bands_may_change_within_a_file(tmp_path):
    later = "YYYY MM DD hh .02 .1 .22\n2021 03 15 00 0 2.5 0\n"
    assert_is_the_sea(read(tmp_path, NDBC + later), None)
    paired = "#YY  MM DD hh mm Sep_Freq  < spec_1 (freq_1) ... >\n"
    paired += "2021 03 14 01 00 9.999 0 (.02) 2.5 (.1) 0 (.22)\n"
    paired += "2021 03 14 00 00 MM 0 (.05) 2.5 (.1) 1.25 (.175) 0 (.25)\n"
    assert_is_the_sea(read(tmp_path, paired), None)


def dataset(density, unit, directions=CIRCLE, said=None, name="efth", frequency=(F, "s-1")):
    said = {"standard_name": "sea_surface_wave_from_direction"} if said is None else said
    coordinates = {"time": TIMES, "frequency": ("frequency", frequency[0], {"units": frequency[1]})}
    if density.ndim == 2:
        coordinates["direction"] = ("direction", directions, said)
    own = (tuple(coordinates), np.stack([density] * 2), {"units": unit})
    return xarray.Dataset({name: own}, coordinates)


PER_RADIAN = np.degrees(per_degree(CIRCLE))
TO = {"standard_name": "sea_surface_wave_to_direction", "units": "degree"}
OMEGA = (2 * np.pi * F, "rad/s")
DATASETS = {
    "WAVEWATCH III, logarithms": dataset(
        np.log10(PER_RADIAN + 1e-12), "log10(m2 s rad-1 +1E-12)", (CIRCLE + 180) % 360, TO
    ),
    "wavespectra": dataset(per_degree(CIRCLE), "m2 s degree-1").rename(
        frequency="freq", direction="dir"
    ),
    "SWAN, packed and Cartesian": dataset(
        PER_RADIAN * 1e3,
        "m2 s rad-1",
        np.radians(270 - CIRCLE),
        TO | {"units": "radians"},
        "density",
    )
    .assign(scale_density=("time", [1e-3] * 2), hs=("time", [2.0] * 2, {"units": "m"}))
    .assign_attrs(Directional_convention="cartesian")
    .expand_dims("points"),
    "energy in a sector": dataset(per_degree(SECTOR) * 1025 * 9.81, "J/m²/Hz/°", SECTOR, name="E"),
    "per rad/s": dataset(PER_RADIAN / 2 / np.pi, "m^2/(rad/s)/rad", frequency=OMEGA),
    "falling frequencies, in cm": dataset(
        1e4 * PER_RADIAN[::-1], "cm**2 Hz**-1 radian**-1", frequency=(F[::-1], "Hz")
    ),
    "a unit that Hs settles": dataset(PER_RADIAN, "m**2 s", name="SPEC").assign(
        hs=("time", [2.1] * 2, {"units": "m"})
    ),
    "NDBC": dataset(S, "(meter * meter)/Hz", name="spectral_wave_density").assign(
        mean_wave_dir=(("time", "frequency"), [[999, 240, 240, 240, 999]] * 2),
        wave_spectrum_r1=(("time", "frequency"), np.full((2, 5), 0.9)),
    ),
    "WWM": xarray.Dataset(
        {
            "AC": (("time", "nfreq", "ndir"), [PER_RADIAN / (4 * np.pi**2 * F[:, None])] * 2),
            "SPSIG": ("nfreq", OMEGA[0]),
            "SPDIR": ("ndir", np.radians(270 - CIRCLE)),
        },
        {"time": TIMES},
    ),
}


@pytest.mark.parametrize("dialect", DATASETS)
def test_spectra_in_netcdf_give_the_sea(tmp_path, dialect):
    assert_is_the_sea(read_data(tmp_path, DATASETS[dialect]))


def test_packed_logarithms_in_a_calendar_without_leap_years_are_read(tmp_path):
    data = DATASETS["WAVEWATCH III, logarithms"].copy(deep=True)
    data["time"] = ("time", [72, 72.25], {"units": "days since 2021-01-01", "calendar": "noleap"})
    data.efth.attrs["valid_min"] = 0  # which WAVEWATCH III writes, though logarithms are negative
    packing = {"dtype": "int16", "scale_factor": 0.0004, "_FillValue": -32767}
    data.to_netcdf(tmp_path / "a.nc", encoding={"efth": packing})
    found = hsmv_sim.inspect(tmp_path / "a.nc")
    assert found.hs_m == pytest.approx([2, 2], rel=3e-4)  # half a step is 0.05 % of the density
    assert found.start.startswith("2021-03-14")


@pytest.mark.parametrize(
    "data",
    [
        dataset(PER_RADIAN, ""),
        dataset(PER_RADIAN, "m2 s"),
        dataset(PER_RADIAN, "m2 s rad-1", frequency=OMEGA),
    ],
)
def test_a_unit_that_is_unknown_or_open_is_asked_for(tmp_path, data):
    with pytest.raises(InputError, match='density = "efth in m2/Hz/rad"'):
        read_data(tmp_path, data)
    assert_is_the_sea(read_data(tmp_path, data, map={"density": "efth in m2/Hz/rad"}))


def test_directions_of_unknown_sense_are_asked_for_only_where_it_matters(tmp_path):
    dataset(PER_RADIAN, "m2 s rad-1", said={}).to_netcdf(tmp_path / "a.nc")
    with pytest.raises(InputError, match='directions = "from" or "to"'):
        with_spectrum(SeaSpec(spectrum="file", file="a.nc", record=1, course_deg=0), tmp_path)
    assert_is_the_sea(
        read_data(tmp_path, dataset(PER_RADIAN, "m2 s rad-1", said={}), directions="to"), 60.0
    )


def test_stationary_spectra_in_netcdf_are_read(tmp_path):
    dataset(PER_RADIAN, "m2 s rad-1").isel(time=0, drop=True).to_netcdf(tmp_path / "a.nc")
    assert with_spectrum(SeaSpec(spectrum="file", file="a.nc"), tmp_path).hs_m == pytest.approx(2)


def test_the_wind_of_the_chosen_station_is_converted(tmp_path):
    wind = (("time", "station"), [[1, 10], [2, 20]], {"units": "knots"})
    data = dataset(PER_RADIAN, "m2 s rad-1").expand_dims(station=2).assign(blow=wind)
    spectra = read_data(tmp_path, data, station=2, map={"wind_speed": "blow"})
    assert spectra.series().values["wind_speed"] == pytest.approx([5.144, 10.289], abs=1e-3)


def test_a_hindcast_with_a_spectrum_beside_its_periods_stays_a_hindcast():
    data = dataset(S, "m2 s", name="ef").assign(hs=("time", [2, 2], {"units": "m"}))
    assert holds_spectra(data)
    assert not holds_spectra(data.assign(tp=("time", [9, 9], {"units": "s"})))


def test_era5_spectra_are_read_at_a_position_beside_land_and_under_ice(tmp_path):
    """Frequency n is 0.03453 × 1.1^(n - 1) Hz, and direction n goes to 15 n - 7.5°."""
    logarithms = np.full((2, 24, 30, 2, 2), np.nan)
    logarithms[0, 3, 11, 0, 1] = 2.0
    coordinates = {"time": TIMES, "directionNumber": 1 + np.arange(24)}
    coordinates |= {"frequencyNumber": 1 + np.arange(30)}
    coordinates |= {"latitude": [52.5, 52], "longitude": [359.0, 359.5]}
    data = xarray.Dataset({"d2fd": (tuple(coordinates), logarithms)}, coordinates)
    values = read_data(tmp_path, data, position_deg=(52.4, -0.8)).series().values
    peak = 0.03453 * 1.1**11
    m0 = 100 * np.pi / 12 * peak * (1.1 - 1 / 1.1) / 2
    found = np.array([values[key] for key in ("hs", "tp", "direction")])
    assert found[:, 0] == pytest.approx([4 * np.sqrt(m0), 1 / peak, 232.5])
    assert np.isnan(found[:, 1]).all()
    with pytest.raises(InputError, match="on land or outside"):
        read_data(tmp_path, data, position_deg=(54, 0))
    with pytest.raises(InputError, match="only a part"):
        read_data(tmp_path, data.isel(frequencyNumber=slice(5, None)), station=2)
