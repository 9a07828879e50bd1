import os
import signal
import subprocess
import sys
import tracemalloc
from itertools import pairwise
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray as xr
from formats.stored_runs import PATH, block, spec, vessel, write, writer

from benchmarks.files import vessel_from_file
from hsmv_sim.diagnostics import ComputationError, InputError, ValidityWarning
from hsmv_sim.formats.stored.run_layout import is_run_file
from hsmv_sim.formats.stored.run_reader import open_run
from hsmv_sim.formats.stored.run_writer import RunWriter
from hsmv_sim.formats.stored.scratch import Scratch
from hsmv_sim.formats.stored.store import claim
from hsmv_sim.sea.realisation import realise

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


@pytest.fixture
def target(tmp_path):
    return tmp_path / "run.h5"


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def child(script, target):
    """Run `script` in a process of its own, with the helpers imported and `target` set."""
    head = "import sys; from stored_runs import *; target = sys.argv[1]\n"
    command = [sys.executable, "-c", head + script, str(target)]
    return subprocess.run(command, cwd=Path(__file__).parent, capture_output=True, text=True)


def test_blocks_of_any_size_come_back_as_one_history(target):
    with writer(target) as file:
        for start, stop in pairwise([0, 1, 1, 700, 1002, 2004, 5000]):
            file.append(block(start, stop))
        assert not target.exists()
        assert file.finish("finished", PATH, ["Too steep, 15°."], ["Estimated."], {}) == target
    with open_run(target) as run:
        np.testing.assert_allclose(run.series["time"][:], np.arange(5000) / 10, rtol=1e-15)
        for name, values in block(0, 5000).items():
            np.testing.assert_array_equal(run.series[name][:], values.astype(np.float32))
        assert (run.warnings, run.notes) == (("Too steep, 15°.",), ("Estimated.",))
        record = run.record
        assert (record.sample_rate_hz, record.length_m, record.category) == (10, 12, "naval")
        assert (record.complete, record.regular, record.points[1].role) == (True, True, "passenger")
        assert record.points[1].acc_z[10:15].max() == pytest.approx(0.2, rel=3e-3)
    assert names(target.parent) == ["run.h5"]


def test_inputs_come_back_exactly_from_the_file_alone(target):
    keys = {
        "sea": [{"hs_m": 1.1, "tz_s": 5, "spreading": 2}, {"spectrum": "calm"}],
        "seed": 2**63 - 1,
        "initial": {"roll_deg": 3},
        "limit": [{"quantity": "roll", "max": 4}],
    }
    write(target, **keys)
    with open_run(target) as run:
        stored, given = run.vessel, vessel()
        assert run.spec.model_dump() == spec(**keys).model_dump()
        assert not run.record.regular
    assert (stored.spec.model_dump(), stored.rest) == (given.spec.model_dump(), given.rest)
    np.testing.assert_equal([stored.lines.x, stored.lines.dx], [given.lines.x, given.lines.dx])
    np.testing.assert_equal(*([vars(hull) for hull in v.lines.hulls] for v in (stored, given)))


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_xarray_opens_it(target, engine):
    write(target)
    with xr.open_datatree(target, engine=engine) as tree:
        assert (tree.attrs["format"], tree.attrs["complete"]) == ("hsmv-run", 1)
        roll = tree["motion/velocity"].to_dataset()["roll"]
        assert (roll.dims, roll.attrs["units"]) == (("time",), "degree/s")
        assert roll.sel(time=1.0) == pytest.approx(0.5 * np.sin(0.4 * np.pi))
        assert tree["wave/components/heading"].values == pytest.approx([90])
        assert tree["wave/components/phase"].values == pytest.approx([30])
        assert tree["path/start_s"].values == pytest.approx([-60])
        for node in tree.subtree:
            assert all("units" in variable.attrs for variable in node.variables.values())
            assert not any("phony" in dimension for dimension in node.dims)


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_xarray_opens_a_calm_run_without_samples(target, engine):
    write(target, 0, "interrupted", sea=[{"spectrum": "calm"}])
    with xr.open_datatree(target, engine=engine) as tree:
        tree.load()
        assert tree["time"].size == tree["wave/components/omega"].size == 0
        assert tree.attrs["complete"] == 0


def test_memory_does_not_grow_with_the_run(target):
    series = block(0, 4096)
    with writer(target, duration_s=1e5) as file:
        file.append(series)
        tracemalloc.start()
        for _ in range(60):
            file.append(series)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        file.finish("finished", PATH)
    assert peak < target.stat().st_size / 10


def test_finished_run_replaces_an_earlier_one_through_a_link(target):
    write(target, 10)
    link = target.with_name("latest.h5")
    link.symlink_to(target)
    write(link, 21, "capsized")
    with open_run(target) as run:
        assert (run.simulated_s, run.record.complete, run.record.outcome) == (2, True, "capsized")
    assert link.is_symlink()


def test_interrupted_run_is_kept_and_replaces_nothing(target):
    stored = [write(target, samples, "interrupted") for samples in (11, 21, 31)]
    assert [p.name for p in stored] == ["run.h5", "run.incomplete.h5", "run.incomplete-2.h5"]
    for seconds, path in enumerate(stored, start=1):
        with open_run(path) as run:
            assert (run.simulated_s, run.record.complete) == (seconds, False)


@pytest.mark.parametrize("bad", [np.nan, 1e39])
def test_divergence_is_refused_and_leaves_no_file(target, bad):
    earlier = write(target).read_bytes()
    series = block(100, 200)
    series["motion/roll"][25:] = bad
    with pytest.raises(ComputationError, match=r"motion/roll .* 12\.5 s"), writer(target) as file:
        file.append(block(0, 100))
        file.append(series)
    assert (names(target.parent), target.read_bytes()) == (["run.h5"], earlier)


def foreign(path):
    with h5py.File(path, "w") as file:
        file.attrs["format"] = [1, 2]


@pytest.mark.parametrize("make", [foreign, Path.touch, lambda path: path.write_text("my thesis")])
def test_file_of_another_kind_is_never_overwritten(target, make):
    make(target)
    before = target.read_bytes()
    assert not is_run_file(target)
    with pytest.raises(InputError, match="not overwritten"):
        write(target)
    with pytest.raises(InputError, match="not a stored run"), open_run(target):
        pass
    assert (names(target.parent), target.read_bytes()) == (["run.h5"], before)


def test_file_that_appears_during_the_run_is_not_overwritten(target):
    with writer(target) as file:
        target.write_text("my thesis")
        with pytest.warns(ValidityWarning, match=r"run\.new\.h5"):
            assert is_run_file(file.finish("finished", PATH))
    assert target.read_text() == "my thesis"


def test_unusable_targets_are_refused_beforehand(tmp_path):
    for path, words in [
        (tmp_path, "is a folder"),
        (tmp_path / "none" / "run.h5", "does not exist"),
        (tmp_path / ("x" * 300), "cannot be created"),
    ]:
        with pytest.raises(InputError, match=words):
            claim(path, "run")
    assert names(tmp_path) == []


@posix
def test_read_only_folder_is_refused_beforehand(tmp_path):
    tmp_path.chmod(0o555)
    try:
        if os.access(tmp_path, os.W_OK):
            pytest.skip("this user may write anywhere")
        with pytest.raises(InputError, match="Permission denied"):
            claim(tmp_path / "run.h5", "run")
    finally:
        tmp_path.chmod(0o755)


@pytest.mark.parametrize("share", [0.001, 0.5, 0.999])
def test_truncated_file_is_refused(target, share):
    whole = write(target).read_bytes()
    target.write_bytes(whole[: int(share * len(whole))])
    with pytest.raises(InputError, match="cut short"), open_run(target):
        pass


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda file: file.attrs.modify("format_version", 99), "version 99.*Upgrade"),
        (lambda file: file.pop("inputs"), "damaged"),
        (lambda file: file["motion/roll"].resize((5,)), "damaged"),
        (lambda file: file["motion/roll"].__setitem__(3, np.nan), "damaged"),
    ],
)
def test_newer_or_altered_file_is_refused(target, change, words):
    with h5py.File(write(target), "r+") as file:
        change(file)
    with pytest.raises(InputError, match=words), open_run(target) as run:
        run.series["motion/roll"][:]


@posix
def test_full_disk_at_any_point_gives_one_message_and_harms_nothing(target):
    earlier = write(target, 5000).read_bytes()
    done = child(
        f"""
import resource
from hsmv_sim.diagnostics import ComputationError
hard = resource.getrlimit(resource.RLIMIT_FSIZE)[1]
for limit in np.linspace(0, {len(earlier)} - 1, 12):
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(limit), hard))
    try:
        write(target, 5000)
    except ComputationError as error:
        print(error)
""",
        target,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.count("run.h5 could not be written: File too large") == 12
    assert (names(target.parent), target.read_bytes()) == (["run.h5"], earlier)


@posix
def test_kill_at_any_write_harms_nothing_and_leaves_no_false_result(target):
    earlier = write(target, 10).read_bytes()
    done = child(
        """
import os, itertools
from hsmv_sim.formats.stored.scratch import Scratch
original, calls = Scratch.write, itertools.count()
Scratch.write = lambda self, data: (next(calls), original(self, data))[1]
write(target + ".counted", 2500)
total = next(calls)
for fatal in {*range(0, total, total // 12), *range(total - 6, total)}:
    if os.fork() == 0:
        calls = itertools.count()
        Scratch.write = lambda *args: os._exit(0) if next(calls) == fatal else original(*args)
        write(target, 2500)
        os._exit(1)
    assert os.wait()[1] == 0
""",
        target,
    )
    assert done.returncode == 0, done.stderr
    assert target.read_bytes() == earlier
    remains = list(target.parent.glob("*.part"))
    assert len(remains) > 12
    for path in remains:
        try:
            with open_run(path) as run:  # killed when all was written
                assert run.series["wave/elevation"][:] == pytest.approx(
                    block(0, 2500)["wave/elevation"], abs=1e-7
                )
        except InputError:
            pass


def test_ctrl_c_inside_a_write_waits_until_the_block_is_stored(target, monkeypatch):
    original = Scratch.write

    def interrupted_write(self, data):
        signal.raise_signal(signal.SIGINT)
        return original(self, data)

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with writer(target) as file:
            with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
                patch.setattr(Scratch, "write", interrupted_write)
                file.append(block(0, 2500))
            file.finish("interrupted", PATH)
    finally:
        signal.signal(signal.SIGINT, earlier)
    with open_run(target) as run:
        assert run.series["motion/yaw"][:] == pytest.approx(block(0, 2500)["motion/yaw"], abs=1e-7)


def test_vessel_with_everything_estimated_comes_back_and_floats_alike(target):
    file = target.with_name("boat.toml")
    hull = 'form = "wigley"\nlength_m = 30\nbeam_m = 2\ndraught_m = 1.5\ny_m = [-4, 4]'
    file.write_text(f"[mass]\ndraught_m = 1.5\n[[hull]]\n{hull}")
    given = vessel_from_file(file)
    with RunWriter(target, given, spec(), realise([], 1), 0.1) as writing:
        writing.finish("interrupted", PATH)
    file.unlink()
    with open_run(target) as run:
        assert run.vessel.spec.model_dump() == given.spec.model_dump()
        assert run.vessel.buoyancy.volume == given.buoyancy.volume
