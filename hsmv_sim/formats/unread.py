"""Formats that are not read, known by their first bytes, each with the way to convert it."""

import re
from pathlib import Path

from hsmv_sim.diagnostics import InputError

_AS_TABLE = "Export its table as CSV"
_AS_GPX = "Convert it to GPX, as with GPSBabel"
_UNPACK = "Unpack it, or pack it as zip or gzip"
_SIGNATURES = (
    (rb"%PDF-", "a PDF document", "Copy its table into a CSV file"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", "Give the numbers behind it, as CSV"),
    (rb"II\*\x00|MM\x00\*", "a TIFF picture or map", "Convert a map of waves to NetCDF"),
    (rb"MATLAB [57]\.", "a MATLAB file", "Write its table with MATLAB's writetable"),
    (rb"PAR1|ARROW1|FEA1", "a Parquet or Arrow table", f"{_AS_TABLE}, as with pandas"),
    (rb"\x93NUMPY", "a NumPy array", f"{_AS_TABLE}, with headings"),
    (rb"SQLite format 3", "an SQLite database or a GeoPackage", f"{_AS_TABLE}, or GeoJSON"),
    (rb"\x00\x00\x27\x0a", "an ESRI shapefile", "Convert it to GeoJSON, as with QGIS or ogr2ogr"),
    (rb"DHI_DFS", "a MIKE file of DHI", "Export it as CSV or NetCDF, as with MIKE IO"),
    (rb"BUFR(?s:...)[\x02-\x04]", "a BUFR bulletin", f"{_AS_TABLE}, as with pdbufr"),
    (rb"TDSm", "a LabVIEW TDMS file", f"{_AS_TABLE}, as with npTDMS"),
    (rb"(?s:.{8})\.FIT", "a Garmin FIT file", _AS_GPX),
    (rb"(\\[^\\]*\\)?\$(GP|GN|GL|IN|II)[A-Z]{3},", "a log of NMEA sentences", _AS_GPX),
    (
        rb"(\\[^\\]*\\)?!A[IB]VD[MO],",
        "a log of raw AIS messages",
        "Decode it to CSV, as with pyais",
    ),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb"BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd", "packed with bzip2, xz or zstd", _UNPACK),
    (rb"(?s:.{257})ustar", "a tar archive", _UNPACK),
    (rb"PK(?s:.{28})mimetype.*opendocument", "an OpenDocument file", "Save it as .xlsx or .csv"),
    (
        rb"version https://git-lfs",
        "a pointer of Git LFS",
        "Fetch the file itself with git lfs pull",
    ),
    (
        rb"(?i:(\xef\xbb\xbf)?\s*<(!doctype html|html))",
        "a web page, as a failed download leaves",
        "Download the data themselves",
    ),
)


def check_format(path: Path, start: bytes) -> None:
    """Refuse a file whose first bytes show a format that is not read."""
    for signature, name, cure in _SIGNATURES:
        if re.match(signature, start[:1024]):
            raise InputError(f"{path} is {name}, which is not read. {cure}.")
