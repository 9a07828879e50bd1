"""Tables of sea states are read on evidence: names, units, senses, flags, zones and the map."""

import json
import re
import shlex
import tomllib
import zipfile

import numpy as np
import pytest
from pytest import approx

import hsmv_sim
from hsmv_sim import InputError
from hsmv_sim.diagnostics import collect
from hsmv_sim.formats import archive
from hsmv_sim.formats.waves.climate_file import read_climate
from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.wave_file import read_waves


@pytest.fixture
def table(tmp_path):
    """Writes rows under headings, an hour apart, and inspects them."""

    def inspect(headings, *rows, above="", **keys):
        lines = [f"2024-01-13 {hour:02}:00,{row}" for hour, row in enumerate(rows)]
        (path := tmp_path / "waves.csv").write_text("\n".join([f"{above}time,{headings}", *lines]))
        return hsmv_sim.inspect(path, waves=keys)

    return inspect


def written(tmp_path, text, name="waves.csv"):
    (path := tmp_path / name).write_text(text)
    return path


@pytest.mark.parametrize(
    "heading",
    ["Hmax (m)", "Maximum wave height (m)", "Mean wave height (m)", "Hs_std (m)", "Hs (m/s)",
     "Hs (furlongs)", "Tide height (m)", "Hs_qc", "Hs partition 2 (m)"],
)  # fmt: skip
def test_another_quantity_is_not_taken_for_the_height(table, heading):
    with pytest.raises(InputError, match="nothing in it is known as the significant wave height"):
        table(f"{heading},Tp", "1,7", "2,8")


def test_the_swell_alone_is_not_the_sea(table):
    with pytest.raises(InputError, match="of the swell, and the whole sea's is missing"):
        table("swell_wave_height (m),Tp", "1,7", "2,8")


def test_wave_systems_add_up_and_the_highest_gives_period_and_direction(table):
    headings = "VHM0_WW,VTM01_WW,VMDR_WW,VHM0_SW1,VTM01_SW1,VMDR_SW1,VHM0_SW2"
    found = table(headings, "2,5,180,3,11,270,6")
    assert (found.hs_mean_m, found.t1_mean_s, found.mean_from_deg) == approx((7, 11, 270))


def test_ndbcs_swell_is_told_from_ecmwfs_height_by_its_letter_case(table):
    found = table("WVHT,SwH,SwP,WWH,WWP,SwD,WWD,APD,MWD", "2.5,2,12,1.5,5,WNW,S,6,290")
    assert (found.hs_mean_m, found.read_as["swell_hs"], found.tz_mean_s) == (2.5, "SwH", 6)


@pytest.mark.parametrize("headings", ["swh,mwp,tp", "Hs,Te,tp", "Hs,Te,tp (mm)", "Hs,Te,T2"])
def test_rain_and_temperature_are_no_periods(table, headings):
    found = table(headings, "2,8,0.4", "3,9,0").to_dict()
    assert [key for key in found if key.endswith("mean_s")] == ["te_mean_s"]
    assert found["passed_over"] == [headings.split(",")[2]]


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("MWD (degrees relative to true north)", 270),
        ("Wave direction coming from (deg clockwise from N)", 270),
        ("Wave direction (towards)", 90),
        ("Wave direction from", "W"),
        ("Wave direction to (rad)", np.pi / 2),
        ("Wave direction (deg counterclockwise from east)", 0),
    ],
)
def test_a_heading_gives_the_sense_of_its_directions(table, heading, value):
    assert table(f"Hs,Tp,{heading}", f"1,7,{value}").mean_from_deg == approx(270)


def test_the_users_keys_hold_over_the_file_with_a_warning(table, tmp_path):
    found = table("Hs,Tp,MWD,WSPD (kn),WDIR", "1,7,90,20,45", directions="to", wind_directions="to")
    assert (found.mean_from_deg, found.wind_from_deg) == approx((270, 225))
    assert 'seems to be "from", but is read as "to"' in found.warnings[0]
    with collect() as said:
        assert read_climate(tmp_path / "waves.csv", ClimateOptions(period="tz"), False)[1] == "tz"
    assert "seems to hold the period tp" in said.warnings[0]


def test_a_bare_direction_after_a_speed_is_that_flows(table):
    found = table("Hs,Tp,Wind (kn),Direction,Current speed (cm/s),Dir", "1,7,20,45,50,10").to_dict()
    assert (found["wind_from_deg"], found["current_to_deg"]) == approx((45, 10))
    assert found["current_mean_m_s"] == approx(0.5)
    assert not {"mean_from_deg", "mean_direction_as_stored_deg"} & found.keys()


def test_angles_that_may_be_radians_are_asked_about(table):
    with pytest.raises(InputError, match=r'degrees or radians.*"MWD in rad"'):
        table("Hs,Tp,MWD", "1,7,4.7", "1,7,4.6", "1,7,4.8")


@pytest.mark.parametrize(
    "mark", ["-999", "99.00", "9.99", "-1", "9.96921e36", "1e-35", "#DIV/0!", "****"]
)
def test_a_mark_is_no_height(table, mark):
    found = table("Hs,Tp", "1,7", f"{mark},7", "3,7")
    assert (found.records, found.hs_mean_m) == (2, 2)


def test_nines_that_fit_among_the_values_are_values(table):
    found = table("Hs (cm),Tp,MWD", "80,9.99,99", "99,8,99")
    assert (found.hs_max_m, found.tp_mean_s, found.mean_from_deg) == approx((0.99, 8.995, 99))


@pytest.mark.parametrize(
    "flags", ["0010", "1141", "1231", "GGBG", ["", "", "1", ""], ["ok", "", "suspect", "ok"]]
)
def test_flagged_rows_are_left_out(table, flags):
    found = table(
        "Hs,Tp,Quality", *(f"{h},7,{f}" for h, f in zip((1, 2, 9, 3), flags, strict=True))
    )
    assert (found.records, found.hs_max_m) == (3, 3)
    assert "flags 1 of 4 rows, first on line 4" in found.warnings[0]


@pytest.mark.parametrize("headings", ["Hs,Hs_QC,Tp,Tp_QC,SST_QC", "Hs,QC,Tp,QC,SST flag"])
def test_a_flag_holds_for_its_own_quantity(table, headings):
    found = table(headings, "1,1,7,1,4", "2,1,20,4,4", "9,4,9,1,4", "3,1,8,1,4")
    assert (found.hs_mean_m, found.tp_mean_s) == (2, 8)


def test_flags_that_do_not_show_which_is_good_are_asked_about(table):
    rows = "Hs,Tp,Flag", "1,7,0", "2,7,1", "3,7,0", "4,7,1"
    with pytest.raises(InputError, match="good_flags"):
        table(*rows)
    assert table(*rows, good_flags=[1]).hs_mean_m == 3


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("time (UTC+2),Hs,Tp\n2024-07-01 14:00,1,7", {}),
        ("time,Hs,Tp\n2024-07-01 14:00 CEST,1,7", {}),
        ("time,tz_cd,Hs,Tp\n2024-07-01 08:00,EDT,1,7", {}),
        ("# UTC offset: -3\ntime,Hs,Tp\n2024-07-01 09:00,1,7", {}),
        ("# Time zone: Europe/Oslo\nDay,Month,Year,Hour,Hs,Tp\n1,7,2024,14,1,7", {}),
        ("# Exported 2025-01-01 10:00, time in CET\ntime,Hs,Tp\n2024-07-01 12:00,1,7", {}),
        ("Time (local),Time (UTC),Hs,Tp\n2024-07-01 22:00,2024-07-01 12:00,1,7", {}),
        ("time (hours since 2024-07-01 00:00),Hs,Tp\n12,1,7", {}),
        ("# Timezone: +05:30\ntime,Hs,Tp\n2024-07-01 17:30,1,7", {}),
        ("valid_time,Hs,Tp\n2024-07-01 12:00,1,7", {}),
        ("Date (YY/MM/DD),Hs,Tp\n24/07/01 12:00,1,7", {}),
        ("Date,Hs,Tp\n24-07-01 12:00,1,7\n24-07-13 12:00,1,7", {}),
        ("time (YYMMDDHHMM),Hs,Tp\n2407011200,1,7", {}),
        ("Time (MJD),Hs,Tp\n60492.5,1,7", {}),
        ("Date,Time,AM/PM,Hs,Tp\n2024-07-01,12:00,PM,1,7\n2024-07-02,12:00,AM,1,7", {}),
        ("issued,lead_hours,Hs,Tp\n2024-07-01 06:00,6,1,7\n2024-07-01 06:00,9,1,7", {}),
        ("a,b,c,d,Hs,Tp\n2024,7,1,12,1,7", {"map": {"time": "a + b + c + d"}}),
        ("time (UTC),Hs,Tp\n2024-07-01 17:30,1,7", {"time_zone": "Asia/Kolkata"}),
        ("time,Hs,Tp\n2024-07-01T12:00Z,1,7", {"time_zone": "Asia/Kolkata"}),
    ],
)
def test_times_are_brought_to_utc(tmp_path, text, keys):
    assert hsmv_sim.inspect(written(tmp_path, text), waves=keys).start == "2024-07-01T12:00:00Z"


@pytest.mark.parametrize("order", [1, -1])
def test_the_hour_that_comes_twice_keeps_its_order(tmp_path, order):
    rows = [f"2024-10-27 {hour:02}:00,{n},9" for n, hour in enumerate((1, 2, 2, 3), 1)][::order]
    path = written(tmp_path, "\n".join(["time,Hs,Tp", *rows]))
    series = read_waves(path, ClimateOptions(time_zone="Europe/Oslo"))
    assert (list(series.values["hs"]), set(np.diff(series.time))) == ([1, 2, 3, 4], {3600})


def test_an_hour_or_a_zone_that_does_not_exist_is_refused(tmp_path):
    path = written(tmp_path, "time,Hs,Tp\n2024-03-31 01:00,1,7\n2024-03-31 02:00,1,7")
    with pytest.raises(InputError, match="line 3: this time does not exist in Europe/Oslo"):
        hsmv_sim.inspect(path, waves={"time_zone": "Europe/Oslo"})
    with pytest.raises(InputError, match="'Europe/Bergen' is not a known time zone"):
        hsmv_sim.inspect(path, waves={"time_zone": "Europe/Bergen"})


@pytest.mark.parametrize(
    "head",
    [
        "Local time",
        "Time (CET/CEST)",
        "# Time zone: Pacific Standard Time\ntime",
        "# Station time zone: America/New_York; data in GMT\ntime",
    ],
)
def test_local_times_of_no_named_zone_are_not_called_utc(tmp_path, head):
    found = hsmv_sim.inspect(written(tmp_path, f"{head},Hs,Tp\n2024-07-01 14:00,1,7"))
    assert found.start == "2024-07-01T14:00:00"
    assert "time_zone" in found.warnings[0]


def test_the_lines_above_a_table_give_meanings_and_units(table):
    above = "# A: significant wave height (ft)\n# B: peak period (s)\n# Wind speeds in knots\n"
    found = table("A,B,WSPD", "10,7,36", above=above)
    assert (found.hs_mean_m, found.tp_mean_s, found.wind_mean_m_s) == approx((3.048, 7, 18.52))
    assert table("Hs,Tp", "2,7", above="# Mast height 30 ft\n").hs_mean_m == 2


def test_the_line_in_a_refusal_reads_the_file_as_a_key_and_as_a_flag(table):
    rows = "Hs (m),Hm0 (m),Tp", "1,2,7"
    with pytest.raises(InputError, match="both 'Hs \\(m\\)' and 'Hm0 \\(m\\)'") as refusal:
        table(*rows)
    key, flag = re.search(r"(map = .*\}) \(or (--map .*)\)\.$", str(refusal.value)).groups()
    assert table(*rows, **tomllib.loads(key)).hs_mean_m == 1
    assert shlex.split(flag) == ["--map", "hs=Hs (m)"]


def test_any_column_can_be_mapped_with_its_unit(tmp_path):
    path = written(tmp_path, "Wann,Wie spät,Höhe in Fuß,Dauer,Rest\n13.01.2024,06:00,10,7,1")
    names = {"time": "wann + Wie spät", "Hs": "Höhe in Fuß in ft", "tz": "4"}
    found = hsmv_sim.inspect(path, map=names)
    assert (found.start, found.hs_mean_m) == ("2024-01-13T06:00:00Z", approx(3.048))
    assert (found.tz_mean_s, found.units["hs"], found.passed_over) == (7, "ft", ["Rest"])


def test_a_table_without_headings_is_mapped_by_numbers(tmp_path):
    path = written(tmp_path, "2024-01-13T06:00 150 7\n2024-01-13T07:00 250 7\n")
    assert hsmv_sim.inspect(path, map={"hs": "2 in cm", "tp": "3"}).hs_mean_m == 2


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ({"hss": "Hs"}, "Did you mean hs"),
        ({"hs": "Height"}, "not one of its names"),
        ({"hs": "Hs in kn"}, "no unit of length"),
        ({"hs": "Swell (rods)"}, "states no known unit of length"),
    ],
)
def test_a_wrong_map_is_refused(table, names, words):
    with pytest.raises(InputError, match=words):
        table("Hs,Tp,Swell (rods)", "1,7,1", map=names)


@pytest.mark.parametrize(
    ("above", "headings", "rows", "known"),
    [
        ("Units: feet, seconds", "Hs,Tp", ["10,9"], {"hs_mean_m": 3.048}),
        ("", "Hs,Tp,Units", ["10,9,ft"], {"hs_mean_m": 3.048}),
        ("Missing value: 25.5", "Hs,Tp", ["2,9", "25.5,9"], {"hs_max_m": 2}),
        ("0 = no data", "Hs,Tp", ["2,9", "0,0"], {"hs_mean_m": 2}),
        ("", "Hs,Tp,MWD", ["2,9,180", "2,9,-9"], {"mean_from_deg": 180}),
        ("Flag: 0 = good, 1 = bad", "Hs,Tp,Flag", ["2,9,0", *3 * ["9,9,1"]], {"hs_max_m": 2}),
        ("", "Hs,Tp,bad_data_flag", ["2,9,False", *3 * ["9,9,True"]], {"hs_max_m": 2}),
        ("All directions are going to", "Hs,Tp,MWD", ["2,9,90"], {"mean_from_deg": 270}),
        (
            "Directions: towards, anticlockwise from east",
            "Hs,Tp,MWD",
            ["2,9,0"],
            {"mean_from_deg": 270},
        ),
        ("", "Hs,Tp,wind_speed_80m (km/h)", ["2,9,36"], {"wind_mean_m_s": None}),
        ("", "Tp,Hs,MWD", [*6 * ["9,140e-2,270"], "9,14"], {"hs_max_m": 1.4}),
    ],
)
def test_what_a_file_declares_holds_over_what_is_usual(table, above, headings, rows, known):
    found = table(headings, *rows, above=f"# {above}\n").to_dict()
    assert {key: found.get(key) for key in known} == approx(known)


@pytest.mark.parametrize("count", [3, 1200], ids=["short", "beyond the first 1,000 lines"])
def test_joined_files_are_read_whole_unless_their_heads_differ(tmp_path, count):
    def joined(*heads):
        hours = np.datetime64("2024-01-01T00") + np.arange(2 * count).reshape(2, -1)
        parts = zip(heads, hours, strict=True)
        lines = [line for head, own in parts for line in (head, *(f"{t}:00,2,9" for t in own))]
        return hsmv_sim.inspect(written(tmp_path, "\n".join(lines)))

    head = "# Station A\n#time,Hs,Tp\n#UTC,m,s"
    assert joined(head, head).records == 2 * count
    for old, new in (("Hs,Tp", "Tp,Hs"), (",m,", ",ft,"), ("n A", "n B")):
        with pytest.raises(InputError, match="a further table starts here"):
            joined(head, head.replace(old, new))


def test_a_table_in_long_form_is_read(tmp_path):
    rows = ["00:00,VHM0,150,cm,1", "00:00,VTPK,8,s,1", "01:00,VHM0,900,cm,4", "01:00,VTPK,9,s,1"]
    rows += ["02:00,VHM0,250,cm,1", "02:00,TEMP,12,degC,4"]
    text = "\n".join(["time,variable,value,unit,value_qc", *(f"2024-01-13 {r}" for r in rows[:-1])])
    found = hsmv_sim.inspect(written(tmp_path, f"{text}\n2024-01-13 {rows[-1]}"))
    assert (found.records, found.hs_mean_m, found.tp_mean_s) == (2, 2, 8.5)


def test_a_table_of_several_stations_is_read_at_one(tmp_path):
    rows = [f"2024-01-13 0{h}:00,{name}" for h in range(3) for name in ("A,57,3,1,7", "B,58,3,2,7")]
    path = written(tmp_path, "\n".join(["time,station,lat,lon,Hs,Tp", *rows]))
    with pytest.raises(InputError, match=r"2 places \(1 is A, 2 is B\)"):
        hsmv_sim.inspect(path)
    for keys in ({"station": 2}, {"position_deg": [57.9, 3]}):
        assert hsmv_sim.inspect(path, waves=keys).hs_mean_m == 2


@pytest.mark.parametrize(
    "document",
    [
        {
            "utc_offset_seconds": 7200,
            "hourly_units": {"time": "iso8601", "wave_height": "ft", "wave_period": "s"},
            "hourly": {"time": ["2024-07-01T14:00"], "wave_height": [10.0], "wave_period": [7]},
        },
        {
            "table": {
                "columnNames": ["time", "wvht", "dpd"],
                "columnUnits": ["UTC", "m", "s"],
                "rows": [["2024-07-01T12:00:00Z", 3.048, None]],
            }
        },
    ],
    ids=["columns", "ERDDAP"],
)
def test_the_table_in_a_json_file_is_read(tmp_path, document):
    found = hsmv_sim.inspect(written(tmp_path, json.dumps(document), "waves.json"))
    assert (found.start, found.hs_mean_m) == ("2024-07-01T12:00:00Z", approx(3.048))


def test_rows_are_equally_likely_only_if_no_column_may_weigh_them(tmp_path):
    path = written(tmp_path, "Hs,Tp,Anteil\n1,7,3\n2.5,8,1\n")
    with pytest.raises(InputError, match=r"no times and no shares.*'Anteil'"):
        hsmv_sim.inspect(path)
    assert hsmv_sim.inspect(path, map={"share": "Anteil"}).hs_mean_m == 1.375
    assert hsmv_sim.inspect(path, map={"share": "none"}).hs_mean_m == 1.75


def test_a_gap_at_the_start_counts_only_within_the_chosen_months(tmp_path):
    days = np.arange("2024-01-01", "2024-03-01", dtype="datetime64[D]")
    rows = [f"{day},{'1' if n >= 31 else ''},7" for n, day in enumerate(days)]
    path = written(tmp_path, "\n".join(["time,Hs,Tp", *rows]))
    whole, february = (read_climate(path, ClimateOptions(), False, months=m)[0] for m in ((), [2]))
    assert (whole.unrecorded.sum(), february.unrecorded.sum()) == approx((31 / 29, 0))


@pytest.mark.parametrize(
    ("above", "corner", "classes"),
    [
        ("", "Hs [dm] \\ Tp", (5, 15)),
        ("Heights in cm, water depth 30 m\n", "Hs/Tp", (50, 150)),
        ("Water depth 100 ft\n", "Hs/Tp", (0.5, 1.5)),
        ("", "H1/3 (ft) / Peak period (s)", (0.5 / 0.3048, 1.5 / 0.3048)),
    ],
)
def test_a_diagram_gives_the_unit_of_its_heights(tmp_path, above, corner, classes):
    text = f"{above}{corner},5,7\n{classes[0]},1,2\n{classes[1]},3,4\n"
    assert hsmv_sim.inspect(written(tmp_path, text)).hs_m == approx([0.5, 1.5])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        *(
            (f"{corner},5,7\n0.5,1,2\n1.5,3,4\n", "not of the whole sea's significant")
            for corner in ("H_max/Tp", "Hs swell / Tp", "Hs / Wind speed", "Hs / Month")
        ),
        ("Hs/Tp,5,7\n50,1,2\n150,3,4\n", "a class of 150 m"),
        ("Hs/Tp,5,7\n0.5,1.250,980\n1.5,35,4\n", "thousands mark"),
    ],
)
def test_a_diagram_of_something_else_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        hsmv_sim.inspect(written(tmp_path, text), waves={"period": "tp"})


def packed(tmp_path, members):
    with zipfile.ZipFile(path := tmp_path / "data.zip", "w", zipfile.ZIP_DEFLATED) as file:
        for name, content in members.items():
            file.writestr(name, content)
    return path


def test_an_archive_opens_as_its_content_or_asks_for_a_member(tmp_path):
    north, south = (f"time,Hs,Tp\n2024-01-13 00:00,{hs},7\n" for hs in (1, 2))
    members = {"a/north.csv": north, "__MACOSX/a/._north.csv": "x", "licence.pdf": "%PDF-1.7"}
    assert hsmv_sim.inspect(packed(tmp_path, members)).hs_mean_m == 1
    path = packed(tmp_path, members | {"south.csv": south})
    with pytest.raises(InputError, match=r'as "data\.zip/a/north\.csv"'):
        hsmv_sim.inspect(path)
    assert hsmv_sim.inspect(path / "south.csv").hs_mean_m == 2
    with pytest.raises(InputError, match="no such file"):
        hsmv_sim.inspect(path / "east.csv")


def test_an_archive_is_refused_by_its_stated_size_before_it_is_unpacked(tmp_path, monkeypatch):
    path = packed(tmp_path, {"waves.csv": 2000 * "0"})
    monkeypatch.setattr(archive, "MAX_UNPACKED_BYTES", 1999)
    monkeypatch.delattr(zipfile.ZipFile, "open")
    with pytest.raises(InputError, match="an archive's limit"):
        hsmv_sim.inspect(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"%PDF-1.7 ...", "is a PDF document, which is not read"),
        (b"PAR1\x15\x04\x15", "Parquet"),
        (b"MATLAB 5.0 MAT-file\x00\x01", "writetable"),
        (b"<!DOCTYPE html><html>404</html>", "a web page"),
        (b"<?xml version='1.0'?><TrainingCenterDatabase/>", "XML of the kind <TrainingCenter"),
        (b"PK\x03\x04" + bytes(40), "zip archive that is damaged"),
        (b'{"error": true}', "not known as any kind"),
        (b"name,price\napples,3\npears,4\n", "not known as any kind"),
        (b"time,level\n2024-01-13 00:00,3\n2024-01-13 01:00,4\n", "not known as any kind"),
    ],
)
def test_no_kind_is_the_fallback(tmp_path, content, words):
    (path := tmp_path / "download.dat").write_bytes(content)
    with pytest.raises(InputError, match=words):
        hsmv_sim.inspect(path)
