"""`post` on stored sinusoids, whose statistics are known, and what all commands share."""

import json
import math
import os
import subprocess
import sys

import pytest
from formats.stored_runs import write
from typer.testing import CliRunner

from hsmv_sim.api.post import post
from hsmv_sim.cli.main import app

ROLL_RMS = 0.5 / math.sqrt(2)


def hsmv(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)))


def process(*arguments, env=None, **options):
    command = [sys.executable, "-m", "hsmv_sim", *map(str, arguments)]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run(command, env=os.environ | (env or {}), **options)


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    path = tmp_path_factory.mktemp("post") / "[bold]run.h5"
    return write(path, 1000, warnings=["Mind [/the] gap."], notes=["Guessed."], point="café")


def test_result_holds_statistics_and_histories(stored):
    result = post(str(stored))
    assert (result.complete, result.outcome, result.simulated_s) == (True, "finished", 99.9)
    assert result.history("time")[-1] == pytest.approx(99.9)
    assert result.history("/motion/roll").std() == pytest.approx(ROLL_RMS)
    assert result.to_dict()["points"]["café"]["acc_z"]["rms"] == pytest.approx(0.2 / math.sqrt(2))


def test_json_is_alone_on_stdout_and_messages_come_once_on_stderr(stored):
    done = hsmv("post", stored, "--json")
    result = json.loads(done.stdout)
    assert done.exit_code == 0
    assert result["motion"]["roll"]["rms"] == pytest.approx(ROLL_RMS)
    assert (result["warnings"], result["notes"][0]) == (["Mind [/the] gap."], "Guessed.")
    assert done.stderr.splitlines()[:2] == ["warning: Mind [/the] gap.", "note: Guessed."]
    assert done.stderr.count("gap") == 1


def test_one_console_that_is_not_utf8_gets_the_verdict_first_and_each_warning_once(stored):
    options = {"env": {"PYTHONIOENCODING": "ascii"}, "stderr": subprocess.STDOUT}
    done = process("post", stored, "--verbose", **options)
    text = done.stdout.decode("ascii")
    assert (done.returncode, text[:9], text.count("gap.")) == (0, "Verdict: ", 1)
    assert "m/s2" in text


def test_a_warning_reaches_both_streams_if_they_are_read_apart(stored):
    done = hsmv("post", stored)
    assert "warning: Mind [/the] gap." in done.stdout.splitlines()
    assert done.stderr == "warning: Mind [/the] gap.\n"


def test_users_text_is_not_markup(stored):
    assert "[bold]run.h5" in hsmv("post", stored).stdout


@pytest.mark.parametrize(
    ("limit", "outcome", "status"),
    [(0.36, "finished", 0), (0.35, "finished", 1), (9, "interrupted", 1), (9, "capsized", 1)],
)
def test_only_check_turns_a_verdict_into_an_exit_status(tmp_path, limit, outcome, status):
    limits = [{"quantity": "roll", "max": limit}]
    path = write(tmp_path / "a.h5", outcome=outcome, criteria=[], limit=limits)
    assert hsmv("post", path, "--check").exit_code == status
    assert hsmv("post", path).exit_code == 0


@pytest.mark.parametrize("samples", [0, 1, 3])
def test_run_interrupted_at_its_start_gives_no_verdict(tmp_path, samples):
    path = write(tmp_path / "a.h5", samples, "interrupted")
    result = json.loads(hsmv("post", path, "--json").stdout)
    assert (result["complete"], result["passed"]) == (False, None)
    assert "incomplete" in result["warnings"][0]
    assert "NOT JUDGED" in hsmv("post", path).stdout


def test_bad_input_is_one_line_and_status_2(tmp_path):
    done = hsmv("post", tmp_path / "none.h5", "--json")
    assert (done.exit_code, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert "none.h5: there is no such file" in done.stderr


def test_reader_that_leaves_early_is_no_fault():
    reading, writing = os.pipe()
    os.close(reading)
    done = process("new", stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_help_imports_nothing_heavy():
    done = process("--help", env={"PYTHONPROFILEIMPORTTIME": "1"}, text=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "hydrostatics" in done.stdout
    assert "typer" in imported
    assert not imported & {"numpy", "pydantic", "numba", "h5py", "scipy", "rich.console"}
