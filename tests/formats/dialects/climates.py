"""One known series of sea states, written as different services and programs would."""

import gzip
import json
import zipfile
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import hsmv_sim

CAUSES = (
    r"nothing in it is known as|may be the|day or the month first|does not say which are good"
    r"|which no .* is, in|degrees or radians|whole sea's is missing|not known as any kind"
    r"|no times and no shares"
)

# Every three hours across the start of summer time in Europe. The last two rows are bad.
TIMES = [datetime(2021, 3, 26, tzinfo=UTC) + timedelta(hours=3 * n) for n in range(26)]
HS = np.round(1.8 + 1.1 * np.sin(np.arange(24) / 3), 2)
TP = np.round(4.5 * np.sqrt(HS) + 2, 1)
FROM = np.round(260 + 30 * np.cos(np.arange(24) / 4))
WIND = np.round(4 + 3 * HS, 1)
WIND_FROM = FROM - 25

# fmt: off
NAMES = {
    "hs": [
        "Hs", "Hm0", "HM0", "swh", "WVHT", "VHM0", "Hsig", "H_s", "hs", "waveHs", "SIG_WAVE_HT",
        "Significant Wave Height", "sig. wave height", "significantWaveHeight", "wave_height",
        "sea_surface_wave_significant_height",
        "Significant height of combined wind waves and swell",
        "Signifikante Wellenhöhe", "Hs total", "Hm0_buoy", "Wave height Hs", "HTSGW", "Hs_Utsira",
        "Altura significativa", "Bølgehøyde", "Wave Height (significant)",
    ],
    "tp": [
        "Tp", "TP", "DPD", "pp1d", "VTPK", "Tpeak", "T_p", "waveTp", "Peak Period", "peakPeriod",
        "Dominant wave period", "PEAK_WAVE_PERIOD", "Peak period Tp", "Spectral peak period",
        "sea_surface_wave_period_at_variance_spectral_density_maximum", "Periodo de pico", "PERPW",
    ],
    "from": [
        "MWD", "VMDR", "Dirp", "Wave direction from", "Mean wave direction (coming from)",
        "sea_surface_wave_from_direction", "wave_dir_from", "Wave dir (nautical)", "waveDp",
    ],
    "to": [
        "Wave direction to", "Mean wave direction (going to)", "sea_surface_wave_to_direction",
        "Wave propagation direction", "wave_dir_towards",
    ],
    "open": ["Wave direction", "Mean wave dir", "thq", "wave_direction"],
    "wind": ["WSPD", "Wind speed", "wind_speed_10m", "WindSpeed", "ws10", "Mean wind speed", "W10"],
    "wind_from": [
        "WDIR", "Wind direction", "wind_direction_10m", "Wind dir", "wind_from_direction",
    ],
    "east": ["u10", "uwnd", "eastward_wind", "10m u-component of wind"],
    "north": ["v10", "vwnd", "northward_wind", "10m v-component of wind"],
    "time": ["time", "Date/Time", "timestamp", "DateTime", "valid_time", "Datum", "DATE_TIME"],
}
LENGTHS = {"m": 1, "metres": 1, "meters": 1, "cm": 0.01, "ft": 0.3048, "feet": 0.3048, "mm": 1e-3}
SPEEDS = {
    "m/s": 1, "m s-1": 1, "m s**-1": 1, "kn": 1852 / 3600, "knots": 1852 / 3600,
    "kts": 1852 / 3600, "km/h": 1 / 3.6, "mph": 0.44704, "cm/s": 0.01,
}
ANGLES = {
    "deg": 1, "°": 1, "degT": 1, "degrees": 1, "Degree true": 1, "rad": 180 / np.pi,
    "deg relative to true north": 1, "deg clockwise from north": 1,
}
DECOYS = {
    "Hmax (m)": 1.7 * HS, "Max wave height (m)": 1.8 * HS, "Swell height (m)": 0.6 * HS,
    "Hs_std (m)": 0.1 * HS, "Wave height bias (m)": 0.05 * HS, "Tide height (m)": HS[::-1],
    "Swell peak period (s)": TP + 4, "Tmax (s)": TP + 2, "Tz (s)": 0.7 * TP, "T (degC)": TP[::-1],
    "Directional spread (deg)": FROM / 8, "Swell direction (deg)": FROM - 90, "Dp (°C)": TP / 2,
    "Current direction (deg)": FROM - 150, "Wind gust (m/s)": 1.4 * WIND, "tp (mm)": HS / 9,
    "Wind speed 100m (m/s)": 1.3 * WIND, "Battery (V)": 12 + 0 * HS, "Depth (m)": 35 + 0 * HS,
    "Number of waves": 2000 // TP, "SST flag": 4 + 0 * HS, "Latitude": 58.5 + 0 * HS,
    "Longitude": 3.25 + 0 * HS, "Wave power (kW/m)": HS**2 * TP / 2, "H1/10 (m)": 1.27 * HS,
}
FLAGS = [
    ("0", "1"), ("1", "4"), ("1", "3"), ("good", "bad"), ("PASS", "FAIL"), ("", "S"), ("A", "R"),
]
MARKS = ["", "NaN", "-999", "-99.9", "9999", "MM", "#N/A", "#DIV/0!", "-9999.0", "NA", "-32767"]
CLOCKS = [
    "%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%d/%m/%Y %H:%M", "%Y%m%d%H%M",
    "%m/%d/%Y %I:%M %p", "%d-%b-%Y %H:%M:%S", "%Y/%m/%d %H:%M:%S", "%Y-%m-%d-%H", "%Y%m%d%H",
]
ZONES = {
    "UTC": UTC, "GMT": UTC, "Europe/Oslo": ZoneInfo("Europe/Oslo"),
    **{
        name: timezone(timedelta(hours=hours))
        for name, hours in {"UTC+1": 1, "AEST": 10, "GMT-8": -8, "UTC-03:00": -3, "JST": 9}.items()
    },
}
# fmt: on


def pick(rng, items):
    return list(items)[rng.integers(len(items))]


def quantities(rng):
    """The columns as (name, unit, values), and the remarks that a file would have above them."""

    def column(key, values, units, plain=False):
        unit = "" if plain and rng.random() < 0.3 else pick(rng, units)
        return pick(rng, NAMES[key]), unit, values / units.get(unit, 1)

    remarks = []
    if rng.random() < 0.1:
        unit = pick(rng, LENGTHS)
        parts = {"Significant height of wind waves": 0.8, "Significant height of total swell": 0.6}
        columns = [(name, unit, share * HS / LENGTHS[unit]) for name, share in parts.items()]
    elif rng.random() < 0.1:
        remarks.append("Wave heights in feet, periods in seconds")
        columns = [(pick(rng, NAMES["hs"][:10]), "", HS / 0.3048)]
    else:
        columns = [column("hs", HS, LENGTHS, plain=True)]
    if rng.random() < 0.1:
        columns.append((pick(rng, ["fp", "Peak frequency"]), "Hz", 1 / TP))
    else:
        columns.append(column("tp", TP, {"s": 1, "sec": 1, "seconds": 1}, plain=True))
    sense = pick(rng, ["from", "to", "open"])
    turned = sense == "to" or (sense == "open" and rng.random() < 0.5)
    if sense == "open":
        remarks.append(f"Wave directions are {'going to' if turned else 'coming from'}")
    columns.append(column(sense, (FROM + 180 * turned) % 360, ANGLES, plain=True))
    if rng.random() < 0.3:
        n, unit = rng.integers(len(NAMES["east"])), pick(rng, SPEEDS)
        towards = -WIND * np.exp(1j * np.radians(WIND_FROM)) / SPEEDS[unit]
        columns += [(NAMES["east"][n], unit, towards.imag), (NAMES["north"][n], unit, towards.real)]
    else:
        columns += [column("wind", WIND, SPEEDS), column("wind_from", WIND_FROM, ANGLES, True)]
    return columns, remarks


def times(rng, remarks):
    """The columns of the times, as (heading, cells)."""
    name, form = pick(rng, NAMES["time"]), pick(rng, CLOCKS)
    zone = pick(rng, ZONES)
    local = [time.astimezone(ZONES[zone]) for time in TIMES]
    style = rng.integers(7)
    if style == 0:
        scale = pick(rng, [1, 1000])
        return [("Epoch Time", [f"{scale * time.timestamp():.0f}" for time in TIMES])]
    if style == 1:
        return [(name, [time.isoformat() for time in local])]
    if style == 2:
        return [(f"{name} ({zone})", [time.strftime(form) for time in local])]
    remarks.append(pick(rng, ["Time zone: {}", "All times are in {}", "timezone={}"]).format(zone))
    if style == 3:
        parts = {"Year": "%Y", "Month": "%m", "Day": "%d", "Hour": "%H"}
    elif style == 4:
        parts = {"Date": pick(rng, ["%Y-%m-%d", "%d.%m.%Y", "%Y%m%d"])}
        parts |= pick(rng, [{"Time": "%H:%M"}, {"Hour": "%H"}, {"Time": "%H%M"}])
    elif style == 5:
        start = datetime(1899, 12, 30)
        days = ((time.replace(tzinfo=None) - start) / timedelta(days=1) for time in local)
        return [(name, [f"{day:.6f}" for day in days])]
    else:
        parts = {name: form}
    return [(head, [time.strftime(own) for time in local]) for head, own in parts.items()]


def write(rng, folder):
    columns, remarks = quantities(rng)
    taken = {name.lower() for name, _, _ in columns}
    for n in rng.permutation(len(DECOYS))[: rng.integers(6)]:
        name, _, unit = list(DECOYS)[n].partition(" (")
        if not ("Swell" in name and any("swell" in own and "and" not in own for own in taken)):
            columns.append((name, unit.rstrip(")"), list(DECOYS.values())[n]))
    flagged, mark = rng.random() < 0.4, pick(rng, MARKS)
    separator = pick(rng, ",,;\t|")
    comma = separator == ";" and rng.random() < 0.7
    unit_row = rng.random() < 0.15
    form = pick(rng, ["{} ({})", "{} [{}]", "{}({})"])
    table = []
    for n in rng.permutation(len(columns)):
        name, unit, values = columns[n]
        bad = [f"{1.1 * values.max():.4f}"] * 2 if flagged else [mark] * 2
        cells = [*(f"{value:.5f}" for value in values), *bad]
        cells = [cell.replace(".", ",") if comma else cell for cell in cells]
        table.append((name if unit_row or not unit else form.format(name, unit), unit, cells))
    if flagged:
        good, bad = pick(rng, FLAGS)
        name = pick(rng, ["Flag", "QC", "quality_flag", "Status", "Data quality", "qc_flag"])
        table.insert(rng.integers(len(table) + 1), (name, "", [good] * 24 + [bad] * 2))
    at = 0 if rng.random() < 0.8 else rng.integers(len(table))
    table[at:at] = [(name, "", cells) for name, cells in times(rng, remarks)]
    rows = list(zip(*(cells for _, _, cells in table), strict=True))
    rows = rows[::-1] if rng.random() < 0.3 else rows
    names = [name for name, _, _ in table]
    if not (remarks or unit_row or comma) and rng.random() < 0.3:
        records = [dict(zip(names, row, strict=True)) for row in rows]
        text, name = json.dumps({"station": "North 4", "data": records}), "waves.json"
    else:
        lead = pick(rng, ["# ", "% ", ""])
        head = [names, [unit for _, unit, _ in table]] if unit_row else [names]
        lines = [lead + remark for remark in ["Station North 4, depth 35 m", *remarks]]
        lines += map(separator.join, [*head, *rows])
        text, name = pick(rng, ["\n", "\r\n"]).join(lines), pick(rng, ["waves.csv", "waves.txt"])
    content = text.encode(pick(rng, ["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
    if (packing := rng.random()) < 0.05:
        with zipfile.ZipFile(path := folder / "waves.zip", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(f"export/{name}", content)
            archive.writestr("README.txt", "Provided as it is, with no warranty.")
    else:
        path = folder / (name + ".gz" * (packing < 0.1))
        path.write_bytes(gzip.compress(content) if packing < 0.1 else content)
    return path


def mean_of(degrees):
    return np.angle(np.exp(1j * np.radians(degrees)).sum(), deg=True) % 360


def check(path):
    found = hsmv_sim.inspect(path).to_dict()
    assert (found["kind"], found["records"]) == ("wave-series", 24)
    assert (found["start"], found["end"]) == ("2021-03-26T00:00:00Z", "2021-03-29T03:00:00Z")
    known = {
        "hs_mean_m": HS.mean(),
        "hs_max_m": HS.max(),
        "tp_mean_s": TP.mean(),
        "mean_from_deg": mean_of(FROM),
        "wind_mean_m_s": WIND.mean(),
        "wind_from_deg": mean_of(WIND_FROM),
    }
    assert {key: found.get(key) for key in known} == pytest.approx(known, rel=1e-3)
