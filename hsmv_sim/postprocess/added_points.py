"""Time histories at points that are added to a stored run, from its motions and its waves."""

import math
from collections.abc import Iterator, Sequence

import h5py
import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.assess.channel import spans
from hsmv_sim.constants import MOTIONS
from hsmv_sim.dynamics.attitude import moved
from hsmv_sim.dynamics.points import QUANTITIES, point_histories
from hsmv_sim.formats.stored.run_reader import StoredRun
from hsmv_sim.formats.stored.series_paths import stored_path
from hsmv_sim.parts.free_running.events import has_run_free
from hsmv_sim.sea.channels import BLOCK, Channels, elevation_transfer
from hsmv_sim.sea.true_position import Components, water_along
from hsmv_sim.vessel.hydrostatics import Attitude
from hsmv_sim.vessel.schema import PointSpec

_NAMES = [f"motion/{kind}{name}" for kind in ("", "velocity/", "acceleration/") for name in MOTIONS]
_UNITS = np.tile(np.repeat([1.0, np.pi / 180], 3), 3)


def running_attitude(run: StoredRun) -> Attitude:
    rest, stored = run.vessel.rest, run.attributes
    heel = math.radians(stored.get("running_heel_deg", math.degrees(rest.heel))) - rest.heel
    pitch = rest.trim - math.radians(stored.get("running_trim_deg", math.degrees(rest.trim)))
    return moved(run.vessel, np.array([-stored.get("running_sinkage_m", 0.0), heel, pitch]))


def motions_of(run: StoredRun, start: int, stop: int) -> Array:
    """The six motions, their velocities and their accelerations, (samples, 18), in SI units."""
    return np.asarray(np.column_stack([run.series[name][start:stop] for name in _NAMES]) * _UNITS)


def add_points(
    run: StoredRun, points: Sequence[PointSpec], store: h5py.Group
) -> dict[str, h5py.Dataset]:
    """Compute the series at `points` into `store`, and return them by name.

    A voyage stores no wave components, so its added points have only accelerations.
    """
    vessel, attitude = run.vessel, running_attitude(run)
    level, samples = attitude.rotation, len(run.series["time"])
    arms = (np.array([point.at_m for point in points]) - vessel.cog) @ level.T
    height = float(attitude.height(vessel.cog, vessel.lines.midship_x))
    exact = bool(run.attributes.get("exact_kinematics", run.spec.nonlinear))
    quantities = QUANTITIES[:3] if "voyage" in run.attributes else QUANTITIES
    names = [f"points/{point.name}/{quantity}" for point in points for quantity in quantities]
    series = {name: store.create_dataset(stored_path(name), (samples,), "f4") for name in names}

    free = has_run_free(run.series) and len(run.waves)
    for start, stop, water in (_water_met if free else _water_on_path)(run, arms):
        motions = motions_of(run, start, stop)
        found = point_histories(motions, water, arms, height, np.ascontiguousarray(level.T), exact)
        rows = found[:, : len(quantities)].reshape(len(names), -1)
        for name, values in zip(names, rows, strict=True):
            series[name][start:stop] = values
    return series


def _water_on_path(run: StoredRun, arms: Array) -> Iterator[tuple[int, int, Array]]:
    """Yield spans of samples, with the wave's height at each point and then its rate at each."""
    rate, samples = run.record.sample_rate_hz, len(run.series["time"])
    starts = [max(math.ceil(piece.start * rate - 1e-6), 0) for piece in run.path_pieces]
    for piece, first, last in zip(run.path_pieces, starts, [*starts[1:], samples], strict=True):
        water = elevation_transfer(piece.relative(run.waves), *arms.T[:2])
        transfer = np.hstack([water, 1j * piece.encounter(run.waves)[:, None] * water])
        channels = Channels(run.waves, transfer, piece, 1 / rate)
        for start, stop in spans(first, min(last, samples), BLOCK):
            yield start, stop, np.ascontiguousarray(channels.block(start / rate)[: stop - start])


def _water_met(run: StoredRun, arms: Array) -> Iterator[tuple[int, int, Array]]:
    """The same for a vessel that ran free, at the points' true positions."""
    waves, speed = Components.of(run.waves), run.path_pieces[0].speed
    for start, stop in spans(0, len(run.series["time"]), BLOCK):
        motions = motions_of(run, start, stop).astype(float).T
        time, turn = np.arange(start, stop) / run.record.sample_rate_hz, np.exp(1j * motions[5])
        centre = speed * time + motions[0] + 1j * motions[1]
        velocity = np.array([speed + motions[6], motions[7]])
        places = (centre + complex(*arm[:2]) * turn for arm in arms)
        found = [water_along(waves, time, np.array([z.real, z.imag]), velocity) for z in places]
        yield (
            start,
            stop,
            np.ascontiguousarray(np.transpose(found, (2, 1, 0)).reshape(len(time), -1)),
        )
