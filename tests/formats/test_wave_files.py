"""Scatter diagrams, series and spectra: users' files, and the ways in which tables are saved."""

import gc

import numpy as np
import pytest
from cases import simulate, wigley

import hsmv_sim
from hsmv_sim import InputError
from hsmv_sim.formats.waves.climate_file import read_climate
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.wave_file import read_waves


def climate_of(path, directional=False, **options):
    return read_climate(path, ClimateOptions(**options), directional)


@pytest.mark.parametrize(
    ("name", "records", "mean", "highest", "direction"),
    [
        ("buoy/46097h201908qc.txt", 744, 1.1948, 3.31, 289.0),
        ("buoy/46097.txt", 2164, 2.1820, 5.7, 279.4),
        ("buoy/46042w1996.txt.gz", 8600, 2.1925, 6.466, None),
        ("buoy/41010.data_spec", 149, 1.2729, 2.988, None),
        ("hindcast/ERA5_lon109.94_lat15.51_2000.csv", 8784, 1.3606, 4.89, 81.4),
        ("hindcast/NORA10_first_rows.txt", 40, 2.9675, 7.8, None),
        ("hindcast/NORA3_SULA.nc", 8760, 2.2837, 9.567, 294.6),
        ("hindcast/copernicus_baltic_grid.nc", 820, 0.6310, 0.9299, None),
    ],
)
def test_real_wave_records_give_their_known_statistics(
    shared, name, records, mean, highest, direction
):
    found = hsmv_sim.inspect(shared / "user-files" / name)
    assert found.records == records
    assert (found.hs_mean_m, found.hs_max_m) == pytest.approx((mean, highest), abs=5e-4)
    if direction:
        assert found.mean_from_deg == pytest.approx(direction, abs=0.05)


@pytest.mark.parametrize(
    ("name", "kind", "total", "below", "hs", "period"),
    [
        ("rec34_rev2.csv", "te", 1e5, 0.38506, 2.6052, 8.641),
        ("north_atlantic_Hs_Tz.xlsx", "tz", 1.0, 0.25602, 3.4077, 8.863),
        ("Hs_Tp_scatter.csv", "tp", 99.92, 0.47288, 2.4409, 9.006),
        ("seastates_long_form.csv", "tp", 99.491, 1.0, 0.1866, 1.437),
    ],
)
def test_real_scatter_diagrams_give_their_known_totals(
    shared, name, kind, total, below, hs, period
):
    path = shared / "user-files/scatter" / name
    climate, read = climate_of(path, period="te" if kind == "te" else None)
    assert (read, hsmv_sim.inspect(path).total) == (kind, pytest.approx(total))
    found = climate.probability @ np.transpose([climate.below(2.0), climate.hs, climate.period])
    assert found == pytest.approx([below, hs, period], abs=6e-4)


def test_real_spectra_give_their_known_parameters(shared):
    swan = hsmv_sim.inspect(shared / "user-files/spectra/swanfile.spec")
    assert swan.hs_m == pytest.approx([1.716, 2.762, 2.926, 2.673, 4.259], abs=6e-4)
    assert swan.from_deg == pytest.approx([250.0, 264.0, 255.9, 266.8, 254.1], abs=0.06)
    first, second = (
        hsmv_sim.inspect(shared / "user-files/spectra/ww3file.nc", waves={"station": n})
        for n in (1, 2)
    )
    assert (first.hs_m[0], first.hs_mean_m, second.hs_mean_m) == pytest.approx(
        (0.741, 0.718, 0.749), abs=6e-4
    )
    assert first.from_deg[0] == pytest.approx(209.3, abs=0.06)


def test_a_grid_is_read_at_a_position(shared):
    path = shared / "user-files/hindcast/copernicus_baltic_grid.nc"
    climate = climate_of(path, True, position_deg=(54.743, 13.743))[0]
    first = climate.hs[0], climate.period[0], climate.direction[0], climate.hs.mean()
    assert first == pytest.approx((0.5918, 3.604, 283.3, 0.6013), rel=3e-4)
    with pytest.raises(InputError, match="position_deg"):
        climate_of(path)


def test_a_direction_logged_on_another_row_is_matched_to_its_height(shared):
    climate = climate_of(shared / "user-files/buoy/46097.txt", True)[0]
    assert np.isfinite(climate.direction + climate.period).sum() == len(climate.hs) == 2164


def test_a_published_scatter_diagram_gives_its_own_counts(shared):
    """Cumulative and single counts among the 995 of Faltinsen (2005), table 3.4."""
    climate = climate_of(shared / "data/scatter/ocean_service_faltinsen_table_3_4.csv")[0]
    shares = [climate.probability @ climate.below(limit) for limit in (2.5, 3.5, 6.0)]
    assert 995 * np.array(shares) == pytest.approx([506, 671, 995 - 99])
    for hs, period, count in ((3, 7, 44), (4, 10, 15)):
        assert 995 * climate.probability[
            (climate.hs == hs) & (climate.period == period)
        ] == pytest.approx(count)


def test_a_spectrum_is_the_sea_of_a_run(shared, tmp_path):
    sea = {"spectrum": "file", "file": shared / "user-files/spectra/swanfile.spec", "record": 2}
    run = simulate(tmp_path, wigley("strip", 20), duration_s=3000, sea=sea | {"course_deg": 174})
    assert 4 * run.history("wave/elevation").std() == pytest.approx(2.762, rel=0.05)
    with run._opened() as subject:  # from 264° on a course of 174° is from starboard
        waves = subject.runs[0].waves
    mean = np.angle(waves.amplitude**2 @ np.exp(1j * waves.heading), deg=True)
    assert mean == pytest.approx(90, abs=2)
    again = hsmv_sim.run(run.file, tmp_path / "again.h5", overrides={"duration_s": 20})
    assert again.history("motion/heave") == pytest.approx(
        run.history("motion/heave")[: len(again.history("time"))], abs=1e-5
    )
    with pytest.raises(InputError, match="record = 1 to 5"):
        simulate(tmp_path, wigley(), duration_s=9, sea={"spectrum": "file", "file": sea["file"]})


SCATTERS = {
    "clean": "Hs/Tz,5,7\n0.5,10,20\n1.5,30,40\n",
    "decimal commas": "Hs \\ Tz;5,0;7,0\r\n0,5;10,0;20,0\r\n1,5;30,0;40,0\r\n",
    "titles and totals": "Site 12\n\nHs (m) / Tz (s),5,7,Total\n"
    "0.5,10,20,30\n1.5,30,40,70\nSum,40,60,100\n",
    "totals without a name": "Hs/Tz,5,7,\n0.5,10,20,30\n1.5,30,40,70\n,40,60,100\n",
    "ranges": "Hs/Tz\t4-6\t6-8\n1-2\t30%\t40%\n0-1\t10%\t20%\n",
    "open classes": "Hs/Tz,4 - 6,>6\n<1,10,20\n1.0 - 2.0,30,40\n",
    "transposed": "Tz/Hs,0.5,1.5\n5,10,30\n7,20,40\n",
    "named above": ",Tz [s]\nHs [m],5,7\n0.5,10,20\n1.5,30,40\n",
    "spaces": "# Hs down, Tz across\n  5 7\n0.5 10 20\n1.5 30 40\n",
    "two columns of limits": "Hs from,Hs to / Tz,5,7\n0,1,10,20\n1,2,30,40\n",
    "long": "hs_m,tz_s,count\n0.5,5,10\n0.5,7,20\n1.5,5,30\n1.5,7,40\n",
    "long, with semicolons": "Tz (s);Hs (m);Probability (%)\n"
    "5;0,5;10\n7;0,5;20\n5;1,5;30\n7;1,5;40\nTotal;;100\n",
}


@pytest.mark.parametrize("text", SCATTERS.values(), ids=SCATTERS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_diagram_reads_the_same_however_it_is_saved(tmp_path, text, encoding):
    (path := tmp_path / "scatter.csv").write_bytes(text.encode(encoding))
    climate, kind = climate_of(path)
    cells = np.array(
        sorted(
            zip(climate.hs_low, climate.hs_high, climate.period, climate.probability, strict=True)
        )
    )
    assert kind == "tz"
    assert cells == pytest.approx(
        np.array([[0, 1, 5, 0.1], [0, 1, 7, 0.2], [1, 2, 5, 0.3], [1, 2, 7, 0.4]])
    )


SERIES = {
    "clean": "time,Hs,Tp\n2024-01-13 00:00,1.5,7\n2024-02-14 03:00,2.5,9\n",
    "German": "Datum;Time;Hm0 [m];Tp [s]\n13.01.2024;00:00;1,5;7\n14.02.2024;03:00;2,5;9\n",
    "American": "Station 4\nDate/Time,Peak period (s),Wave height (cm)\n"
    "2/14/2024 3:00 AM,9,250\n1/13/2024 12:00 AM,7,150\n",
    "in parts": "Year Month Day Hour Hs Tp\n"
    "2024 1 13 0 1.5 7\n2024 2 1 0 -999 -999\n2024 2 14 3 2.5 9\n",
    "packed": "date,swh,pp1d\n2024011300,1.5,7\n2024020100,NaN,\n2024021403,2.5,9\n",
    "Excel's numbers": "time,Hs,Tp\n45304,1.5,7\n45336.125,2.5,9\n",
}


@pytest.mark.parametrize("text", SERIES.values(), ids=SERIES)
def test_a_series_reads_the_same_however_it_is_saved(tmp_path, text):
    (path := tmp_path / "waves.csv").write_text(text)
    climate, kind = climate_of(path)
    assert (kind, *climate.hs, *climate.period, *climate.month) == ("tp", 1.5, 2.5, 7, 9, 1, 2)
    assert hsmv_sim.inspect(path).end == "2024-02-14T03:00:00Z"


@pytest.mark.parametrize("separator", [" ", ","], ids=["spaces", "commas"])
@pytest.mark.parametrize("joint", ["T", " "])
@pytest.mark.parametrize("days", [3, 400], ids=["short", "beyond the first 1,000 lines"])
def test_day_headings_are_not_read_as_records(tmp_path, separator, joint, days):
    lines = [separator.join(["time", "Hs", "Tp"])]
    for day in np.datetime64("2024-01-13") + np.arange(days):
        rows = ([f"{day}{joint}{hour:02}:00", "1.5", "7"] for hour in (0, 6, 12, 18))
        lines += [str(day), *map(separator.join, rows)]
    (path := tmp_path / "waves.txt").write_text("\n".join(lines))
    series = read_waves(path, ClimateOptions())
    assert series.values["hs"].tolist() == [1.5] * 4 * days
    assert set(np.diff(series.time)) == {6 * 3600}


def test_dates_without_values_are_gaps_in_a_daily_series(tmp_path):
    (path := tmp_path / "waves.csv").write_text(
        "time,Hs,Tp\n2024-01-13,1,7\n2024-01-14,1,7\n2024-01-15,1,7\n2024-01-16,,\n2024-01-17,,\n"
    )
    np.testing.assert_equal(
        read_waves(path, ClimateOptions()).values["hs"], [1, 1, 1, np.nan, np.nan]
    )


def test_heights_and_winds_are_converted_from_the_units_in_their_headings(tmp_path):
    (path := tmp_path / "waves.csv").write_text(
        "time,Hs (feet),Tp,wind speed (ft/s)\n2024-01-13,10,7,50\n2024-01-14,10,7,50\n"
    )
    values = read_waves(path, ClimateOptions()).values
    assert (values["hs"][0], values["wind_speed"][0]) == pytest.approx((3.048, 15.24))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Hs,5,7\n0.5,1,2\n1.5,3,4\n", "which period"),
        (",5,7\n0.5,1,2\n1.5,3,4\n", "which way the heights run"),
        ("Hs/Tz,5,7\n0.5,1,2\n0.5,3,4\n", "a class twice"),
        ("Hs/Tz,5,7\n0.5,1,2\n1.5,3,many\n", "line 3"),
        ("time,Hs,Tp,Direction\n2024-01-13,1,7,90\n2024-01-14,1,7,90\n", '"from" or "to"'),
        ("time,Hs,Tp,MWD\n03/04/2024,1,7,90\n04/04/2024,1,7,90\n", "date_order"),
        ("time,Hs,Tp,MWD\n2024-01-13,150,7,90\n2024-01-14,1,7,90\n", "Check its unit"),
        ("YY,MM,DD,hh,mm,Hs,Tp\n2024,1,13,0,0,1,7\n2024,1,14,0,999,1,7\n", "no date"),
    ],
)
def test_what_a_file_does_not_tell_is_asked_for(tmp_path, text, words):
    (path := tmp_path / "waves.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        climate_of(path, "Direction" in text)


COUNTS = ["0.5,20,10,2", "1.5,15,20,5", "2.5,5,10,5", "3.5,0,5,3"]


@pytest.mark.parametrize(
    "lines",
    [
        ["Hs/Tp,5E+00,7E+00,9E+00", "5E-01,2E+01,10,2", *COUNTS[1:]],
        ["Hs/Tp,5,7,9,", *(f"{a},{b}" for a, b in zip(COUNTS, (32, 40, 20, 8), strict=True))],
        ["Hs/Tp,to,5,7,9", *(f"{n},{n + 1}{row[3:]}" for n, row in enumerate(COUNTS))],
    ],
    ids=["exponents", "totals with no heading", "two columns of heights"],
)
def test_other_spellings_of_a_diagram(tmp_path, lines):
    (tmp_path / "scatter.csv").write_text("\n".join(lines))
    found = hsmv_sim.inspect(tmp_path / "scatter.csv")
    assert (found.total, found.hs_mean_m, found.period_s) == (100, pytest.approx(1.54), [5, 7, 9])


@pytest.mark.parametrize("header", ["Hs/Tp,n/a,7,9", "Hs/Tp,5,,9", "Hs/Tp,5,7,#REF!"])
def test_counts_under_no_class_are_never_dropped(tmp_path, header):
    (tmp_path / "scatter.csv").write_text("\n".join([header, *COUNTS]))
    with pytest.raises(hsmv_sim.InputError, match="not a class or a total"):
        hsmv_sim.inspect(tmp_path / "scatter.csv")


def test_a_damaged_attribute_is_refused_and_crashes_nothing_later(shared, tmp_path):
    content = (shared / "user-files/hindcast/NORA3_SULA.nc").read_bytes()
    (tmp_path / "bad.nc").write_bytes(content[:3794] + 20 * b"\xa5" + content[3814:])
    with pytest.raises(hsmv_sim.InputError, match="cannot be read as NetCDF"):
        hsmv_sim.inspect(tmp_path / "bad.nc")
    gc.collect()


def test_an_infinite_density_is_refused(shared, tmp_path):
    text = (shared / "user-files/spectra/swanfile.spec").read_text()
    (tmp_path / "bad.spec").write_text(text.replace(" 161 ", " 1e999 ", 1))
    with pytest.raises(InputError, match="which no sea has"):
        hsmv_sim.inspect(tmp_path / "bad.spec")
