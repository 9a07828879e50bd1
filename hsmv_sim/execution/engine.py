"""Running independent cases on local workers or a cluster, and storing each as it finishes."""

from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from hsmv_sim.cache import Arrays, load_arrays, store_arrays
from hsmv_sim.diagnostics import (
    CallersError,
    ComputationError,
    InputError,
    collect,
    note,
    quiet,
    warn,
)
from hsmv_sim.execution.pools import available_cores, open_pool
from hsmv_sim.execution.preparation import Progress

_TRIES = 3  # a worker that dies also loses the cases of the other workers in its pool
_POLL_S = 1.0  # the interval at which the workers' health is checked

Work = Callable[[Any], Arrays]


@dataclass(frozen=True)
class Engine:
    """Runs the cases of a study or a voyage, and resumes a job that was interrupted.

    folder : holds the finished cases until `clear`, each under a digest of all its inputs. With
        None, nothing is written.
    """

    folder: Path | None
    jobs: int | None
    scheduler: str | None
    progress: Progress

    def __post_init__(self) -> None:
        if self.jobs is not None and not 1 <= self.jobs <= 4096:
            raise InputError(f"jobs = {self.jobs} is not a number of workers. Give 1 or more.")

    def run(self, work: Work, cases: Mapping[str, Any], stage: str) -> dict[str, Arrays | str]:
        """Return each case's arrays, with its "warnings" and "notes", or the reason it failed."""
        results: dict[str, Arrays | str] = {}
        for name in cases:
            if self.folder and (stored := load_arrays(self.folder / f"{name}.npz")):
                results[name] = stored
        if resumed := len(results):
            note(f"{resumed} of {len(cases)} cases were taken from {self.folder}.")
        failures = dict[str, str]()
        for _ in range(_TRIES):
            waiting = {name: case for name, case in cases.items() if name not in results}
            self.progress(stage, len(results) / len(cases))
            for name, outcome in self._outcomes(work, waiting):
                if isinstance(outcome, str):
                    failures[name] = outcome
                    continue
                self._keep(name, outcome)
                results[name] = outcome
                self.progress(stage, len(results) / len(cases))
        return {name: results.get(name) or failures[name] for name in cases}

    def _keep(self, name: str, arrays: Arrays) -> None:
        if self.folder is None:
            return
        try:
            store_arrays(self.folder / f"{name}.npz", arrays)
        except OSError as error:
            warn(
                f"Finished cases cannot be kept in {self.folder} ({error.strerror}), so an "
                "interrupted job would start again. Free some disk space, or choose another output."
            )

    def clear(self) -> None:
        """Remove the stored cases, and their folder unless it also holds files of the user's."""
        if self.folder is None:
            return
        with suppress(OSError):
            for file in self.folder.iterdir():
                if file.suffix in (".npz", ".part"):
                    file.unlink()
            self.folder.rmdir()

    def _outcomes(self, work: Work, cases: Mapping[str, Any]) -> Iterator[tuple[str, Arrays | str]]:
        workers = min(self.jobs or available_cores(), len(cases))
        if not cases or (workers == 1 and not self.scheduler):
            yield from ((name, attempt(work, case)) for name, case in cases.items())
            return
        with open_pool(workers, self.scheduler) as pool:
            waiting, running = iter(cases.items()), dict[Future[Any], str]()
            while True:
                for name, case in islice(waiting, max(pool.capacity() - len(running), 0)):
                    try:
                        running[pool.submit(attempt, work, case)] = name
                    except RuntimeError as error:  # the pool has broken
                        yield name, f"its worker was lost ({error})"
                if not running:
                    yield from ((name, "its worker was lost") for name, _ in waiting)
                    return
                for future in wait(running, _POLL_S, FIRST_COMPLETED).done:
                    lost = future.cancelled() or future.exception()
                    if isinstance(lost, InputError | CallersError):
                        raise lost  # No other worker would fare better.
                    yield (
                        running.pop(future),
                        f"its worker was lost ({lost})" if lost else future.result(),
                    )


def attempt(work: Work, case: Any) -> Arrays | str:
    with quiet(), collect() as messages, threadpool_limits(1):
        try:
            arrays = work(case)
        except (
            InputError,
            ComputationError,
            ArithmeticError,
            MemoryError,
            np.linalg.LinAlgError,
        ) as error:
            return str(error) or type(error).__name__
    said = {"warnings": messages.warnings, "notes": messages.notes}
    return arrays | {kind: np.array(texts, dtype=str) for kind, texts in said.items()}
