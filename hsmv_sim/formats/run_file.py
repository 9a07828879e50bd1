"""The stored run: HDF5 that is also netCDF-4. `docs/files.md` describes it."""

from hsmv_sim.formats.run_layout import is_run_file
from hsmv_sim.formats.run_reader import StoredRun, open_run
from hsmv_sim.formats.run_writer import RunWriter

__all__ = ["RunWriter", "StoredRun", "is_run_file", "open_run"]
