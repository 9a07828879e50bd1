"""Opening NetCDF and GRIB files, alone or in a zip archive, as datasets that are read on demand."""

import gzip
import mmap
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from hsmv_sim.diagnostics import InputError
from hsmv_sim.formats import archive, text

_NO_CHUNK_CACHE = 2**20
_OPEN_TIMEOUT_S = 60
_SPREADS = (2, 3, 4, 5, 7)  # the measures of an ensemble's spread in GRIB's code table 4.7
_FAULTS = (OSError, ValueError, RuntimeError, LookupError, TypeError, AttributeError, OverflowError)
_TRIAL = """
import mmap, os, sys, netCDF4
try:
    name, memory = sys.argv[1], None
    if not name.isascii():
        with open(name, "rb") as file:
            name, memory = "mapped", mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    with netCDF4.Dataset(name, memory=memory) as data:
        [vars(each) for each in (data, *data.variables.values())]
except Exception as error:
    print(getattr(error, "strerror", None) or error, flush=True)
    os._exit(3)
"""


def is_netcdf(path: Path) -> bool:
    return text.first_bytes(path, 4).startswith((b"CDF", b"\x89HDF"))


def is_grib(path: Path) -> bool:
    """Whether a file starts with a GRIB message, which a bulletin's heading may precede."""
    start = text.first_bytes(path, 128)
    at = start.find(b"GRIB")
    return at >= 0 and start[at + 7 : at + 8] in (b"\x01", b"\x02")


def dataset_files(path: Path) -> list[Path]:
    """The NetCDF and GRIB files that a path stands for: itself, or those in a zip archive."""
    return [file for file in archive.members(path) or [path] if is_netcdf(file) or is_grib(file)]


@contextmanager
def open_datasets(path: Path) -> Iterator[list[Any]]:
    """Open each of `dataset_files`. A fault while they are read becomes an `InputError`."""
    # Not every file system has locks. The library reads this setting as it loads.
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    files = dataset_files(path)
    kind = "GRIB" if any(map(is_grib, files)) else "NetCDF"
    try:
        with ExitStack() as stack:
            found = []
            for file in files:
                plain = _unpacked(file, stack)
                with warnings.catch_warnings(action="ignore"):
                    own = _open_grib(file, plain) if is_grib(file) else [_open_netcdf(plain)]
                found += [stack.enter_context(data) for data in own]
            yield found
    except InputError:
        raise
    except _FAULTS as error:
        raise InputError(f"{path} cannot be read as {kind} ({error}). Download it again.") from None


def _unpacked(file: Path, stack: ExitStack) -> Path:
    """A file as it lies on the disk, or else a temporary copy that is unpacked."""
    with text.open_bytes(file) as source:
        if not (isinstance(source, gzip.GzipFile) or archive.holder(file)):
            return file
        copy = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "unpacked"
        with copy.open("wb") as target:
            while block := source.read(2**20):
                target.write(block)
                if target.tell() > archive.MAX_UNPACKED_BYTES:
                    raise text.too_large(file, archive.MAX_UNPACKED_BYTES)
    return copy


def _open_grib(file: Path, plain: Path) -> list[Any]:
    try:
        import cfgrib
        from eccodes import CodesInternalError
    except (ImportError, RuntimeError):
        raise InputError(
            f"{file} is GRIB, which is read only with the extra `grib`. Install it with "
            "`pip install '.[grib]'` in the folder of hsmv_sim, or convert the file with "
            "`cdo -f nc4 copy`, or download it as NetCDF."
        ) from None
    keys = {"indexpath": "", "errors": "raise", "read_keys": ["derivedForecast"]}
    try:
        found = list(cfgrib.open_datasets(plain, keys, cache=False, decode_timedelta=True))
    except (CodesInternalError, EOFError) as error:
        raise OSError(error) from None
    for variable in (own for data in found for own in data.data_vars.values()):
        if variable.attrs.get("GRIB_jPointsAreConsecutive"):  # which cfgrib would transpose
            raise InputError(
                f"{file} stores its grid column by column, which is not read. Convert it to "
                "NetCDF, or download it as such."
            )
        if variable.attrs.get("GRIB_derivedForecast") in _SPREADS:
            variable.attrs["cell_methods"] = "realization: standard_deviation"
    return found


def _open_netcdf(path: Path) -> Any:
    import netCDF4
    import xarray

    netCDF4.set_chunk_cache(_NO_CHUNK_CACHE)
    _open_in_subprocess(path)
    _check_length(path)
    store = xarray.backends.NetCDF4DataStore(_dataset(path))
    # Without an engine, xarray would import every reader that is installed.
    engine = xarray.backends.StoreBackendEntrypoint
    return xarray.open_dataset(
        store, engine=engine, decode_times=False, decode_timedelta=False, cache=False
    )


def _check_length(path: Path) -> None:
    """Fail on a classic file that is cut short, whose lost values netCDF would read as zeros."""
    if text.first_bytes(path, 4) in (b"CDF\x01", b"CDF\x02"):
        from scipy.io import netcdf_file

        try:
            netcdf_file(path, mmap=True).close()
        except (ValueError, IndexError):
            raise OSError("it is cut short") from None


def _open_in_subprocess(path: Path) -> None:
    """Try the file in another process, since a damaged header can crash or hang netCDF."""
    command = [sys.executable, "-P", "-c", _TRIAL, str(path.absolute())]
    try:
        done = subprocess.run(command, capture_output=True, timeout=_OPEN_TIMEOUT_S, check=False)
    except subprocess.TimeoutExpired:
        raise OSError(f"it does not open within {_OPEN_TIMEOUT_S} s") from None
    if done.returncode not in (0, 1):  # 1 means that the script failed, not the file
        raise OSError(done.stdout.decode(errors="replace").strip() or "its header is damaged")


def _dataset(path: Path) -> Any:
    """Open a NetCDF file, by memory map if its name is not ASCII, which fails on Windows."""
    import netCDF4

    if str(path.absolute()).isascii():
        return netCDF4.Dataset(path)
    with path.open("rb") as file:
        memory: Any = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    return netCDF4.Dataset("mapped", memory=memory)
