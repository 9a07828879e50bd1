"""Which column of a logger's table holds the time, and in what unit."""

import shlex
from dataclasses import dataclass, replace

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.quantities.headings import words_and_unit
from hsmv_sim.formats.records.record_options import RecordOptions
from hsmv_sim.formats.records.record_words import says, stated_rate, time_unit
from hsmv_sim.formats.tables import timestamps
from hsmv_sim.formats.tables.columns import Columns
from hsmv_sim.formats.tables.table import is_missing
from hsmv_sim.formats.units import UNITS, unit_named

# Where clocks and counters start again: a minute, a day, a GPS week, and integers of whole bytes.
_WRAPS = (60, 86_400, 86_400_000, 604_800, 604_800_000, 2**8, 2**16, 2**24, 2**32)


@dataclass(eq=False)
class Stamps:
    """Reads the time of a table's rows in seconds, from any origin, one block after another.

    columns : none if the rows are evenly spaced; or one; or that of a date and that of a clock.
    seconds : the value of a number's unit, or the step of even rows; None for clock times.
    """

    columns: tuple[int, ...]
    seconds: float | None
    unit: str = ""  # as it is reported
    _rows: int = 0
    _last: tuple[str, float] | None = None  # the last stamp read, as written and as counted

    def read(self, block: Columns) -> Array:
        first, self._rows = self._rows, self._rows + len(block)
        if self.seconds is None:
            return self._clock_times(block)
        if not self.columns:
            return np.arange(first, self._rows, dtype=float) * self.seconds
        values = block.numbers(self.columns[0])
        given = np.flatnonzero(np.isfinite(values))
        if given.size:
            written, counted = self._last or (values[given[0]], values[given[0]])
            own = _unwrapped(np.append(float(written), values[given]))
            self._last = repr(float(values[given[-1]])), own[-1] + (counted - own[0])
            values[given] = own[1:] + (counted - own[0])
        return values * self.seconds

    def _clock_times(self, block: Columns) -> Array:
        cells = zip(*map(block.texts, self.columns), strict=True)
        texts = ["" if is_missing(own[-1]) else " ".join(own) for own in cells]
        given = np.flatnonzero([bool(text) for text in texts])
        time = np.full(len(texts), np.nan)
        if given.size:
            # The last block's stamp is read again, since each block decides its own order of dates.
            written, counted = self._last or (texts[given[0]], 0.0)
            lines = replace(block, lines=block.lines[np.append(given[0], given)])
            own = timestamps.from_texts(lines, [written, *(texts[i] for i in given)], "nearest")
            own += timestamps.DAY * np.cumsum(np.diff(own, prepend=own[0]) < -80_000)  # midnight
            time[given] = own[1:] + (counted - own[0] if self._last else 0.0)
            self._last = texts[given[-1]], time[given[-1]]
        return time


def _unwrapped(values: Array) -> Array:
    """A count that goes on where a clock, or an integer, overflows."""
    steps = np.diff(values)
    for wrap in _WRAPS if np.any(steps < 0) else ():
        usual = np.quantile(steps[steps > 0], 0.95) if np.any(steps > 0) else 0.0
        wraps = (steps < 0) & (steps + wrap <= min(20 * usual, wrap / 8)) & (values[:-1] < wrap)
        if wraps.any():
            return values + wrap * np.cumsum(np.append(False, wraps))
    return values


def time_columns(names: list[str]) -> list[int]:
    """The columns whose headings name a time, or are a unit of time and nothing else."""
    words = [words_and_unit(name, "time")[0] for name in names]
    return [
        i
        for i, own in enumerate(words)
        if (says(own, "elapsed") or (len(own) == 1 and unit_named(own[0], "time")))
        and not says(own, "interval")
    ]


def rises(values: Array) -> bool:
    steps = np.diff(_unwrapped(values[np.isfinite(values)]))
    return bool(
        steps.size and np.mean(steps >= 0) > 0.9 and np.sum(steps) > 0.5 * np.abs(steps).sum()
    )


def find_stamps(table: Columns, options: RecordOptions) -> Stamps:
    """Choose the finest of the table's times whose unit is known, or else its stated rate."""
    if options.sample_rate_hz:
        return Stamps((), 1 / options.sample_rate_hz)
    if options.time_column:
        columns = [table.find(options.time_column, "--time-column")]
    elif not (columns := time_columns(table.names)):
        columns = [0] if not table.is_numeric(0) or rises(table.numbers(0)) else []
        if columns and not table.names and len(table.cells) > 1 and not table.is_numeric(1):
            columns.append(1)
    # The notes of the columns that lose are not raised.
    found = [own for column in columns if (own := _candidate(table, column, columns, options))]
    if found:
        finest = max(own[1] for own in found)
        stamps, _, remark = min((o for o in found if o[1] > 0.8 * finest), key=lambda o: bool(o[2]))
        if remark:
            note(f"{table.path.name}: {table.label(stamps.columns[0])} is taken as {remark}.")
        return stamps
    counts = [i for i in [*columns, *_counters(table)] if table.is_numeric(i)]
    counts = [i for i in counts if _advances(table.numbers(i))]
    if rate := stated_rate(table):
        note(f"{table.path.name}: the rate is {rate:g} Hz, as the head of the file states.")
        return _counted(table, counts, rate)
    if unclear := [i for i in counts if i in columns]:
        step = np.nanmedian(np.abs(np.diff(table.numbers(unclear[0]))))
        raise InputError(
            f"{table.path}: {table.label(unclear[0])} states no unit of time, and rises by "
            f"{step:.4g} a row. Give --time-unit ms (or s, us, ns), or --sample-rate-hz HZ if the "
            "rows are evenly spaced."
        )
    rising = [i for i in range(len(table.cells)) if table.is_numeric(i) and rises(table.numbers(i))]
    name = (table.names[rising[0]] if table.names else str(rising[0] + 1)) if rising else "NAME"
    raise InputError(
        f"{table.path} has no column of times. Name it, as with --time-column {shlex.quote(name)}, "
        "or give --sample-rate-hz HZ if the rows are evenly spaced."
    )


def _counters(table: Columns) -> list[int]:
    words = ("".join(words_and_unit(name, "time")[0]) for name in table.names)
    return [i for i, own in enumerate(words) if says([own], "counter")]


def _advances(values: Array) -> bool:
    """Whether numbers run one way, if not at every row, as times do and their steps do not."""
    given = _unwrapped(values[np.isfinite(values)])
    if given.size < 2:
        return False
    moves = np.sign(given[(lag := max(given.size // 20, 1)) :] - given[:-lag])
    return bool(abs(moves.sum()) > 0.6 * np.abs(moves).sum())


def _counted(table: Columns, columns: list[int], rate: float) -> Stamps:
    """Time at a stated rate. A counter, or a clock of unknown ticks, shows where rows are lost."""
    for column in columns:
        values = table.numbers(column)
        steps = np.diff(_unwrapped(values))
        if np.isfinite(values).all() and (usual := np.median(steps)) > 0:
            ticks = steps[np.abs(steps - usual) < 0.6 * usual]
            if ticks.size > 0.7 * steps.size:
                return Stamps((column,), 1 / (rate * ticks.mean()))
    return Stamps((), 1 / rate)


def _candidate(
    table: Columns, column: int, columns: list[int], options: RecordOptions
) -> tuple[Stamps, int, str] | None:
    """A column as the time, with its number of distinct stamps and what is assumed of it."""
    if not table.is_numeric(column):
        texts = table.texts(column)
        clock = next((cell for cell in texts[:200] if ":" in cell), None)
        if clock is None:
            return None
        dated = column - 1 in columns and not table.is_numeric(column - 1) and len(clock) < 16
        dated = dated and not any(":" in cell for cell in table.texts(column - 1)[:200])
        return Stamps((column - 1, column) if dated else (column,), None), len(set(texts)), ""
    values = table.numbers(column)
    if not (options.time_column or _advances(values)) or np.isfinite(values).sum() < 2:
        return None
    given = _unwrapped(values[np.isfinite(values)])
    distinct = len(np.unique(given))
    if unit := options.time_unit or (table.names and time_unit(table.names[column])):
        return Stamps((column,), UNITS["time"][unit][0], unit), distinct, ""
    step = np.ptp(given) / (given.size - 1)
    if given[0] > 3e8 or step < 2e-5:  # Unix time, or day numbers, whose steps are tiny
        time = timestamps.from_numbers(given)
        if time is not None and np.median(np.abs(np.diff(time))) < 2:
            if given[0] < 4e9 and step > 0.9:
                return None
            if np.ptp(time) / given.size > 1e-4:
                size = np.ptp(time) / np.ptp(given)
                unit = min(UNITS["time"], key=lambda u: abs(np.log(UNITS["time"][u][0] / size)))
                stamps = Stamps((column,), UNITS["time"][unit][0], unit)
                return stamps, distinct, "a computer's clock"
    if np.median(np.abs(np.diff(given))) <= 0.5 and step < 0.9:
        rate = stated_rate(table)
        if rate is None or 0.5 < step * rate < 2:
            return Stamps((column,), 1.0, "s"), distinct, "seconds (--time-unit)"
    return None
