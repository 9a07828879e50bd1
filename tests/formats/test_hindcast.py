"""NetCDF files open under any name and on any file system."""

import fcntl

import numpy as np
import pytest
import xarray
from cli.test_post import process

from hsmv_sim.formats.waves.climate_options import ClimateOptions
from hsmv_sim.formats.waves.hindcast import open_hindcast


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_64BIT"])
def test_a_non_ascii_name_is_never_passed_to_netcdf(tmp_path, kind):
    """On Windows the netCDF library cannot open such a name."""
    times = np.array(["2024-01-15T06", "2024-01-15T12"], dtype="datetime64[ns]")
    data = xarray.Dataset({"hs": ("time", [1.0, 2.0])}, {"time": times})
    data.to_netcdf(tmp_path / "waves.nc", format=kind, engine="netcdf4")
    (tmp_path / "Bjørn").mkdir()
    file = (tmp_path / "waves.nc").rename(tmp_path / "Bjørn/bølger.nc")
    with open_hindcast(file, ClimateOptions()) as hindcast:
        assert hindcast.series().values["hs"].tolist() == [1, 2]
        assert hindcast.datasets[0]["hs"].encoding["source"].isascii()


def test_reading_takes_no_lock(tmp_path, monkeypatch):
    """HDF5 fails alike where it cannot get a lock, and where the file system has none."""
    monkeypatch.delenv("HDF5_USE_FILE_LOCKING", raising=False)
    times = np.array(["2024-01-15T06", "2024-01-15T12"], dtype="datetime64[ns]")
    data = xarray.Dataset({"hs": ("time", [1.0, 2.0]), "tp": ("time", [6.0, 7.0])}, {"time": times})
    data.to_netcdf(file := tmp_path / "waves.nc", engine="netcdf4")
    with file.open("rb") as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        done = process("inspect", file, text=True)
    assert done.returncode == 0, done.stderr
