"""The latitudes and longitudes of a table in degrees, however they are written and split up."""

import re

import numpy as np

from hsmv_sim.arrays import Array
from hsmv_sim.diagnostics import InputError, note
from hsmv_sim.formats.quantities.choice import Choice
from hsmv_sim.formats.quantities.headings import Label, matches, split_words
from hsmv_sim.formats.quantities.table import QUANTITIES
from hsmv_sim.formats.tables.columns import Columns
from hsmv_sim.formats.tables.table import is_missing

_SIDES = {"latitude": ("north", "south"), "longitude": ("east", "west")}
_COMPASS_POINTS = {"wind", "wave", "swell", "current", "course", "heading", "bearing"}
_FIGURE = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([NSEW])?\s*([+-])?\s*{_FIGURE}(?:(?:[°º˚*:\s-]|DEG)+{_FIGURE}(?:['′’´:\s-]+{_FIGURE})?)?"
    r"[°º˚'′’´\"″”\s]*([NSEW])?"
)
_MARK_AFTER_MINUTES = re.compile(r"['′’]([.,]\d+)")  # as charts have it: 57°42'.5


def read_positions(table: Columns, choice: Choice) -> tuple[Array, Array, dict[str, list[int]]]:
    """Latitudes and longitudes, NaN where blank; and all the columns that each is made of."""
    north, east = angles = [_Angle(table, choice, key) for key in _SIDES]
    units = {choice.matches[key].stated_unit for key in _SIDES}
    if all(angle.may_lack_minutes for angle in angles):
        raise InputError(
            f"{table.path}: its positions are whole degrees, and "
            f"{table.label(north.columns[0] + 1)} may hold their minutes. If so, head the columns "
            "Lat deg, Lat min, Lon deg and Lon min. If not, remove that column."
        )
    if any(angle.looks_packed for angle in angles):
        if any(angle.says_packed for angle in angles) and all(a.can_be_packed for a in angles):
            note(f"{table.path.name}: the positions are read as NMEA's ddmm.mmm.")
            for angle in angles:
                angle.unpack()
        else:
            at = int(np.nanargmax(north.size + east.size))
            raise table.error(
                at,
                f"latitude {north.size[at]:.10g} and longitude {east.size[at]:.10g} are not "
                "degrees. Give degrees on WGS 84. If they are degrees and minutes run together, as "
                "in NMEA, add (ddmm) to their headings.",
            )
    elif "rad" in units:
        for angle in angles:
            if choice.matches[angle.key].stated_unit != "deg":
                angle.size = np.degrees(angle.size)
    elif units == {None} and north.may_be_radians and east.may_be_radians:
        raise InputError(
            f"{table.path}: its positions may be in radians; in degrees they lie in the Gulf of "
            f'Guinea. Say which, with {choice.mapping.line("latitude", "in rad")} or "in deg".'
        )
    return north.sign * north.size, east.sign * east.size, {a.key: a.columns for a in angles}


class _Angle:
    """One of the two coordinates: its `size` and its `sign` in each row."""

    def __init__(self, table: Columns, choice: Choice, key: str) -> None:
        self.table, self.key, self.columns = table, key, [choice.columns[key]]
        self.words = self._words(self.columns[0])
        self.letters = [side[0].upper() for side in _SIDES[key]]
        self.has_side = self.has_minutes = False
        self.largest = QUANTITIES[key].range[1]
        self.size, self.sign = self._read(self.columns[0])
        free = [n for n in range(len(table.cells)) if n not in choice.columns.values()]
        for spelled, share in ((("min",), 60), (("sec", "sek", "seg"), 3600)):
            self._add_part(free, spelled, share)
        self._add_side(free)
        after = self.columns[0] + 1
        self.may_lack_minutes = (
            after in set(free) - set(self.columns)
            and not np.nan_to_num(self.size % 1).any()
            and table.is_numeric(after)
        )

    def _words(self, column: int) -> tuple[str, ...]:
        return split_words(self.table.names[column]) if column < len(self.table.names) else ()

    def _is_own(self, words: set[str]) -> bool:
        """Whether the words of another heading name this coordinate too."""
        return any(matches(Label(word), QUANTITIES[self.key]) for word in words)

    def _read(self, column: int) -> tuple[Array, Array]:
        cells = self.table.cells[column]
        if cells.dtype == object:
            cells = np.array([self._parse(n, cell) for n, cell in enumerate(cells)], float)
        return np.abs(cells), np.copysign(1.0, cells)  # which keeps the sign of -0° 30'

    def _parse(self, index: int, cell: str) -> float:
        if is_missing(cell):
            return np.nan
        text = cell.upper().replace("−", "-").removeprefix("=").lstrip("'\"")
        if re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(E[-+]\d+)?", text):
            return float(text.replace(",", "."))
        found = _ANGLE.fullmatch(_MARK_AFTER_MINUTES.sub(r"\1", text))
        letter = found and (found[6] or found[1])
        if found is None or letter not in (*self.letters, None):
            raise self.table.error(
                index,
                f"{cell[:30]!r} is not a {self.key}. Write it as 41.35, or as "
                f"41 21.0 {self.letters[0]}.",
            )
        degrees, minutes, seconds = (
            float((p or "0").replace(",", ".")) for p in found.groups()[2:5]
        )
        if max(minutes, seconds) > 60:  # 60.0 itself is what rounding makes of 59.99
            raise self.table.error(index, f"{cell!r} has over 60 minutes or seconds. Correct it.")
        self.has_side |= bool(letter)
        self.has_minutes |= bool(found[4])
        negative = letter == self.letters[1] or found[2] == "-"
        return (degrees + minutes / 60 + seconds / 3600) * (-1 if negative else 1)

    def _add_part(self, free: list[int], spelled: tuple[str, ...], share: int) -> None:
        """Add the minutes or the seconds, if whole degrees or minutes have them in a column."""
        whole = self.size * share / 60
        if np.nanmax(np.abs(whole - whole.round()), initial=0) > 1e-9:
            return
        for column in free:
            words = set(self._words(column))
            rest, beside = words - set(self.words) - {"decimal", "dec", "arc"}, self.columns[-1] + 1
            named = [word == spelled[0][0] or word.startswith(spelled) for word in rest] == [True]
            # A heading that spans several columns leaves the others blank.
            spanned = not words and self.table.names and self.table.is_numeric(column)
            if (named or spanned) if column == beside else (named and self._is_own(words)):
                part = np.nan_to_num(self._read(column)[0])
                if part.max() > 60:
                    raise self.table.error(
                        int(part.argmax()),
                        f"the {self.key} has over 60 minutes or seconds. Correct it.",
                    )
                self.size, self.has_minutes = self.size + part / share, True
                self.columns.append(column)
                return

    def _add_side(self, free: list[int]) -> None:
        """Take the sign from a column of hemispheres, or else from a heading such as "Lon (W)"."""
        spelled = [{side, side[0]} for side in _SIDES[self.key]]
        either = spelled[0] | spelled[1]
        beside = [self.columns[-1] + 1, self.columns[0] - 1]
        for column in dict.fromkeys(n for n in (*beside, *free) if n in free):
            words = set(self._words(column))
            named = words & {"ns", "ew", "we"} or any(word.startswith("hem") for word in words)
            named = named or (words and words <= either) or self._is_own(words)
            bare = column in beside and not words & _COMPASS_POINTS
            if (named or bare) and self.table.cells[column].dtype == object:
                cells = np.array([cell.lower() for cell in self.table.cells[column]])
                if (given := set(cells[self.size > 0]) - {""}) and given <= either:
                    self.sign = np.where(np.isin(cells, list(spelled[1])), -1.0, self.sign)
                    self.has_side = True
                    self.columns.append(column)
                    return
        says = [bool(own & set(self.words)) for own in spelled]
        signed = self.has_side or "negative" in self.words or (self.sign[self.size > 0] < 0).all()
        if says == [False, True] and not signed:
            self.sign = -self.sign

    @property
    def looks_packed(self) -> bool:
        """Whether most values are too large for degrees, or are written as ddmm."""
        given = self.size[np.isfinite(self.size) & (self.size != 91) & (self.size > 0)]
        large = given.size and np.median(given) > 360
        return bool(large or (self._is_padded and not self.has_minutes))

    @property
    def _is_padded(self) -> bool:
        """Whether the first value has NMEA's leading zeros, or the heading spells its format."""
        row = next((own for own in self.table.sheet.rows if own.line == self.table.lines[0]), None)
        digits = 3 if self.key == "latitude" else 4
        padded = row and re.match(rf"\D*0\d{{{digits}}}[.,]", row.cell(self.columns[0]))
        return bool(padded or any(re.fullmatch("d{2,3}mm+", word) for word in self.words))

    @property
    def says_packed(self) -> bool:
        return self.has_side or self._is_padded or "nmea" in self.words

    @property
    def can_be_packed(self) -> bool:
        given = self.size[np.isfinite(self.size)]
        return bool((given % 100 <= 60).all() and (given <= 100 * self.largest).all())

    def unpack(self) -> None:
        self.size = self.size // 100 + self.size % 100 / 60

    @property
    def may_be_radians(self) -> bool:
        """Whether all values fit, with more than the three decimals that are 6 km in radians."""
        given = self.size[np.isfinite(self.size)]
        fit = (given <= np.radians(self.largest)).all() and not self.has_minutes
        return bool(fit and (np.abs(given - given.round(3)) > 1e-9).any())
