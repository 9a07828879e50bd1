"""What a stored run holds: its marks, and the one table of dataset names and units."""

from fnmatch import fnmatchcase
from pathlib import Path
from typing import Literal, NamedTuple

import h5py
from numpy.typing import ArrayLike

from hsmv_sim.formats.stored.series_paths import stored_path
from hsmv_sim.formats.stored.stored_file import has_format as has_format
from hsmv_sim.parts.base.registry import modules
from hsmv_sim.parts.base.summary import Quantity

FORMAT = "hsmv-run"
FORMAT_VERSION = 2

Outcome = Literal["finished", "capsized", "bow buried", "interrupted"]


class Added(NamedTuple):
    """What a run file keeps of the user's forces, controllers and parts."""

    digests: dict[str, str]  # of their code, by name
    quantities: dict[str, Quantity]  # of their series, by path


def _motions(group: str, kind: str, per: str) -> dict[str, Quantity]:
    senses = {
        "surge": ("m", "forward"),
        "sway": ("m", "to port"),
        "heave": ("m", "up"),
        "roll": ("degree", "starboard down"),
        "pitch": ("degree", "bow down"),
        "yaw": ("degree", "bow to port"),
    }
    return {
        f"{group}/{name}": Quantity(unit + per, f"{name}{kind}, {sense}")
        for name, (unit, sense) in senses.items()
    }


# By dataset path, with * for a name. Each part lists its own in its `summary` module.
QUANTITIES = {
    "time": Quantity("s", "time"),
    "wave/elevation": Quantity("m", "wave elevation at the centre of gravity"),
    "wave/components/component": Quantity("1", "number of the wave component"),
    "wave/components/omega": Quantity("rad/s", "wave frequency"),
    "wave/components/wavenumber": Quantity("rad/m", "wavenumber"),
    "wave/components/heading": Quantity("degree", "direction of travel, from +x towards +y"),
    "wave/components/amplitude": Quantity("m", "wave amplitude"),
    "wave/components/phase": Quantity("degree", "wave phase"),
    "path/piece": Quantity("1", "number of the piece of the reference path"),
    "path/start_s": Quantity("s", "time at which the piece starts"),
    "path/x_m": Quantity("m", "x at which the piece starts"),
    "path/y_m": Quantity("m", "y at which the piece starts"),
    "path/speed_m_s": Quantity("m/s", "speed along the piece"),
    "path/course_deg": Quantity("degree", "course, from +x towards +y"),
    **_motions("motion", "", ""),
    **_motions("motion/velocity", " velocity", "/s"),
    **_motions("motion/acceleration", " acceleration", "/s^2"),
    "points/*/acc_x": Quantity("m/s^2", "accelerometer reading, forward"),
    "points/*/acc_y": Quantity("m/s^2", "accelerometer reading, to port"),
    "points/*/acc_z": Quantity("m/s^2", "accelerometer reading, up, less 1 g"),
    "points/*/relative_elevation": Quantity("m", "height of the water above the point"),
    "points/*/relative_velocity": Quantity("m/s", "rate of the relative elevation"),
    "slams/slam": Quantity("1", "number of the slam"),
    "slams/time_s": Quantity("s", "time of its greatest force"),
    "slams/place": Quantity("1", "its place among the names in the attribute places"),
    "slams/x_m": Quantity("m", "x of the station that takes most of that force"),
    "slams/velocity_m_s": Quantity("m/s", "relative velocity there"),
    "slams/force_n": Quantity("N", "greatest force"),
    "slams/pressure_pa": Quantity("Pa", "greatest mean pressure on a station's wetted panel"),
    "inputs/geometry/strip": Quantity("1", "number of the strip"),
    "inputs/geometry/x": Quantity("m", "middle of the strip"),
    "inputs/geometry/dx": Quantity("m", "width of the strip"),
    "inputs/geometry/drawing/corner": Quantity("1", "number of the corner, three to a triangle"),
    "inputs/geometry/drawing/x": Quantity("m", "corner, forward"),
    "inputs/geometry/drawing/triangle": Quantity("1", "number of the triangle"),
    "inputs/geometry/drawing/part": Quantity("1", "0 for hull, 1 for wetdeck, 2 for a fitting"),
    "inputs/geometry/*/outline": Quantity("1", "number of the outline"),
    "inputs/geometry/*/in_strip": Quantity("1", "strip in which the outline lies"),
    "inputs/geometry/*/vertex_count": Quantity("1", "number of vertices of the outline"),
    "inputs/geometry/*/vertex": Quantity("1", "number of the vertex"),
    "inputs/geometry/*/y": Quantity("m", "vertex, to port"),
    "inputs/geometry/*/z": Quantity("m", "vertex, above the baseline"),
    **{name: own for module in modules("summary") for name, own in module.QUANTITIES.items()},
}


def quantity(name: str) -> Quantity:
    """The unit and the label of the dataset at the path `name`."""
    path = stored_path(name.lstrip("/"))
    for pattern, found in QUANTITIES.items():
        if fnmatchcase(path, f"*{pattern}" if pattern.startswith("inputs") else pattern):
            return found
    raise KeyError(f"{name} is not in the table of quantities")


def describe(
    dataset: h5py.Dataset, scale: h5py.Dataset | None, own: Quantity | None = None
) -> None:
    """Give a dataset its unit and label, and its dimension: `scale`, or else itself."""
    dataset.attrs.update((own or quantity(dataset.name))._asdict())
    if scale is None:
        dataset.make_scale(dataset.name.rpartition("/")[2])
    else:
        dataset.dims[0].attach_scale(scale)


def write_columns(group: h5py.Group, dimension: str, **columns: ArrayLike) -> None:
    """Store arrays of one length in `group`, along a new `dimension` that counts their rows."""
    datasets = [group.create_dataset(name, data=values) for name, values in columns.items()]
    scale = group.create_dataset(dimension, data=range(len(datasets[0])), dtype="i4")
    describe(scale, None)
    for dataset in datasets:
        describe(dataset, scale)


def is_run_file(path: Path) -> bool:
    """Whether `path` is a stored run of any version, complete or not."""
    return has_format(path, FORMAT)
