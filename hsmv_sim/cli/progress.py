"""Progress and messages on standard error."""

import sys
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from hsmv_sim.cli.streams import tell
from hsmv_sim.cli.time_left import TimeLeft, in_words

if TYPE_CHECKING:
    from rich.progress import Progress

_LOG_INTERVAL_S = 60.0  # the least time between two lines on the same stage


class Reporter:
    """Shows a progress bar on a terminal, or else a line for each stage. Nothing is repeated."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._shown = clock, set[str]()
        self._bar: Progress | None = None
        self._stage: tuple[str, bool] | None = None
        self._left = TimeLeft(0.0)
        self._started = self._logged = clock()

    def progress(self, stage: str, fraction: float | None) -> None:
        """Show that `fraction` of `stage` is done. None means that the fraction is unknown."""
        now, done = self._clock(), fraction or 0.0
        is_new = self._stage != (stage, fraction is None) or done < self._left.fraction
        if is_new:
            self._stage, self._left = (stage, fraction is None), TimeLeft(done)
            self._started = self._logged = now
        self._left.advance(done, now)
        left = in_words(self._left.seconds)
        if sys.stderr is not None and sys.stderr.isatty():
            self._bar = self._bar or _start_bar()
            if is_new:
                for task in self._bar.task_ids:
                    self._bar.remove_task(task)
                self._bar.add_task(stage, total=None if fraction is None else 1.0, left="")
            self._bar.update(self._bar.task_ids[0], completed=fraction, left=left)
        elif is_new:
            self.say(stage)
        elif 0 < done < 1 and now - self._logged >= max(_LOG_INTERVAL_S, (now - self._started) / 5):
            self._logged = now
            self.say(f"{stage}: {int(100 * done)} % done" + f", {left}" * bool(left))

    def say(self, text: str) -> None:
        if text not in self._shown:
            self._shown.add(text)
            if self._bar is None:
                tell(text)
            else:
                self._bar.console.out(text, highlight=False)

    def close(self) -> None:
        """Remove the progress bar."""
        if self._bar is not None:
            self._bar.stop()
            self._bar = self._stage = None


def _start_bar() -> "Progress":
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TextColumn("{task.fields[left]}", markup=False),
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=5,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.start()
    return bar
