import io
import signal
import sys
import threading
import warnings

import pytest
import typer

from hsmv_sim.cli.execute import execute
from hsmv_sim.cli.options import numbers, words
from hsmv_sim.cli.tables import print_fields
from hsmv_sim.diagnostics import ComputationError, InputError, warn


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (InputError("a.toml: no."), 2, "error: a.toml: no."),
        (ComputationError("Diverged."), 3, "error: Diverged."),
        (ZeroDivisionError("by zero"), 3, "error: unexpected ZeroDivisionError: by zero."),
        (MemoryError(), 3, "error: out of memory."),
        (KeyboardInterrupt("Kept in a.h5."), 130, "Kept in a.h5."),
        (KeyboardInterrupt(), 130, "Interrupted."),
    ],
)
def test_each_fault_has_one_line_and_its_status(capsys, monkeypatch, error, status, message):
    monkeypatch.delenv("HSMV_DEBUG", raising=False)

    def job(_):
        raise error

    with pytest.raises(typer.Exit) as caught:
        execute(job, print_fields, as_json=True)
    out, err = capsys.readouterr()
    assert (caught.value.exit_code, out, err.count("\n")) == (status, "", 1)
    assert err.startswith(message)


def test_request_to_end_is_an_interrupt_even_if_it_comes_out_as_another_error():
    def job(_):
        try:
            signal.raise_signal(signal.SIGTERM)
        except KeyboardInterrupt:
            raise SystemError("returned a result with an exception set") from None

    with pytest.raises(typer.Exit) as caught:
        execute(job, print_fields, as_json=True)
    assert caught.value.exit_code == 143


def working(progress):
    for fraction in (None, 0.5, 1.0):
        progress("Simulating [/x]", fraction)
        warn("Too fast.")
        warnings.warn("From a library.", RuntimeWarning, stacklevel=1)
    return {"gm_transverse_m": 0.5, "name": "[/x] :ship:"}


def test_log_gets_each_stage_and_warning_once(capsys):
    execute(working, print_fields, as_json=False)
    out, err = capsys.readouterr()
    assert err == "Simulating [/x]\nwarning: Too fast.\nwarning: From a library.\n"
    assert "GM transverse, m" in out
    assert "[/x] :ship:" in out


def test_a_warning_that_waits_for_the_result_is_told_if_the_job_fails_or_stalls(
    capsys, monkeypatch
):
    def failing(_):
        warn("Too fast.")
        raise ComputationError("Diverged.")

    def stalling(_):
        warn("No workers.")
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.join(1)
        return {}

    with pytest.raises(typer.Exit):
        execute(failing, print_fields, as_json=False, told=())
    monkeypatch.setattr("hsmv_sim.cli.execute._PATIENCE_S", 0.0)
    execute(stalling, print_fields, as_json=False, told=())
    assert capsys.readouterr().err == "warning: Too fast.\nerror: Diverged.\nwarning: No workers.\n"


def test_terminal_gets_a_bar(capsys, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    execute(working, print_fields, as_json=True)
    assert "100%" in terminal.getvalue()
    assert terminal.getvalue().count("Too fast.") == 1
    assert capsys.readouterr().out.startswith('{"gm_transverse_m"')


def test_lists_with_commas():
    assert words(" roll, yaw,") == ("roll", "yaw")
    assert numbers("30, 42.5", "--x") == (30, 42.5)
    for bad in ("30;40", ""):
        with pytest.raises(InputError, match="--x"):
            numbers(bad, "--x")
