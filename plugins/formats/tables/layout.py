"""Telling a table's title, labels and entries apart, by its first rows.

Where a reading is likely but not sure there is a warning; where two are likely, an error.

A first row or column is labels if it has words, or stands beside an empty corner; it is parameters
if its names occur in other cells. Labels that count from 0 or 1, as pandas writes them, name
nothing.
"""

import re
from collections import Counter
from typing import NamedTuple

from lsss_bridge.plugin import Request
from lsss_bridge.plugin.computing import warn
from lsss_bridge.plugin.matrices import Cells

from .kinds import Kind, counts_from, kind, kinds, names_in
from .separators import BLANKS

CORNER = re.compile(
    r"#|id|idx|index|no\.?|nr\.?|rows?|(row)?.?names?|labels?|eqn?\.?|equations?|unnamed: 0"
    r"|[^\\]+\\.+",
    re.IGNORECASE,
)
"""What people write above the labels of the rows."""
_EQUATION = re.compile(r"[reREmM]_?[0-9]+")
_MISSPELT_ROW = re.compile(
    r"(^|[,;| ])[-+]?[0-9.]+[,;| ]+[-+]?[0-9.]+[,;| ]*$"
)  # with another separator
_TEXT = {Kind.SYMBOL, Kind.FORMULA, Kind.WORDS}
_LONGEST_TITLE = 20  # lines
_FIRST_YEAR = 1900
_SAY = "Say what has labels with --labels none, rows, columns or both."


class Layout(NamedTuple):
    width: int
    """The cells of a row, with its label."""
    skipped: int
    """The cells before the entries: none, or the label and the empty ones before it."""
    header: Cells | None
    labels: list[str]
    """The header's cell for each column of entries."""
    rows: list[Cells]
    """The first rows of entries."""


def _used(row: Cells) -> int:
    return max((k + 1 for k, text in enumerate(row.texts) if text), default=0)


def _filled(row: Cells) -> list[str]:
    return list(filter(None, row.texts))


def _usual(rows: list[Cells]) -> list[Cells]:
    """The rows of numbers that have the commonest length."""
    numeric = [row for row in rows if 2 * _count(row, Kind.NUMBER) >= len(_filled(row))] or rows[
        -1:
    ]
    length = Counter(len(row.texts) for row in numeric).most_common(1)[0][0]
    return [row for row in numeric if len(row.texts) == length]


def _count(row: Cells, wanted: Kind) -> int:
    return sum(count for text, count in Counter(row.texts).items() if kind(text) == wanted)


def _is_label_column(rows: list[Cells]) -> bool:
    column = [row.texts[0] for row in rows]
    is_quoted = rows[0].quoted()[0]
    return kinds(column) <= _TEXT or is_quoted or counts_from(column) is not None


def _is_title(row: Cells, below: list[Cells], usual: list[Cells], *, may_pad: bool) -> bool:
    length, filled, found = len(usual[0].texts), _filled(row), kinds(row.texts)
    has_words = Kind.WORDS in found
    is_prose = row.separator == BLANKS or any(" " in text for text in filled)
    if len(row.texts) == 1 < length:
        is_size = filled[0].strip() == str(len(below)) and length - len(below) in (0, 1)
        return is_size or (found != {Kind.NUMBER} and not _MISSPELT_ROW.search(filled[0]))
    if not max(map(_used, usual)) <= len(row.texts) or _used(row) > length:
        if len(row.texts) == length - 1 and found <= _TEXT and _is_label_column(usual):
            return _is_header_of(below[0], length - 1)
        if (
            (has_words or filled[-1] == "=")
            and is_prose
            and 2 * _count(row, Kind.NUMBER) < len(filled)
        ):
            return True
    elif not may_pad:
        return False
    else:
        is_padded = len(filled) == 1 and (length > 2 or (length == 2 and bool(row.texts[0])))
        is_sentence = row.separator == BLANKS and _count(row, Kind.WORDS) > 1
        if (has_words and is_padded) or (is_sentence and Kind.NUMBER in found):
            return True
    header = next((r for r in below[:_LONGEST_TITLE] if _is_header_of(r, length)), None)
    if header is None or header.texts == row.texts or not has_words:
        return False
    is_next = header is below[0] and len(below) > 1
    is_sparse = len(filled) <= 2 < len(_filled(header)) and Kind.WORDS in kinds(filled[:1])
    return is_sparse or (is_prose and is_next and Kind.NUMBER not in found)


def _is_header_of(row: Cells, length: int) -> bool:
    is_full = len(_filled(row)) >= max(length - 1, 1)
    return is_full and kinds(row.texts) <= {Kind.SYMBOL, Kind.WORDS}


def _without_title(rows: list[Cells], request: Request) -> list[Cells]:
    usual, k = _usual(rows), 0
    while k < min(len(rows) - 1, _LONGEST_TITLE) and _is_title(
        rows[k], rows[k + 1 :], usual, may_pad=request.labels != "none"
    ):
        k += 1
    if k:
        what = "line is" if k == 1 else f"line and {k - 1} more are"
        warn(f"{rows[0].place(0)}: this {what} passed over as a title: {rows[0].line.strip()[:60]}")
    return rows[k:]


class _Grid:
    """The first row is the `corner` and the `heads`. Below them are the `column` and the `rest`."""

    def __init__(self, rows: list[Cells]) -> None:
        shortest = min(len(row.texts) for row in rows)
        is_even = shortest >= max(map(_used, rows))
        self.width = shortest if is_even else len(_usual(rows)[0].texts)
        self.top, self.body = rows[0], rows[1:]
        self.margin = at = min(next(k for k, text in enumerate(r.texts) if text) for r in rows)
        self.corner, self.heads = self.top.texts[at], self.top.texts[at + 1 : self.width]
        self.column = ["".join(row.texts[at : at + 1]) for row in self.body]
        self.rest = [text for row in self.body for text in row.texts[at + 1 :]]

    def _doubt(self, row: Cells, message: str) -> None:
        warn(f"{row.place(self.margin)}: {message}; --labels says otherwise")

    def _is_corner(self) -> bool:
        """Whether the first cell says what the labels of the rows are."""
        counts = counts_from(self.heads) is not None and counts_from(self.column) is not None
        is_word = kind(self.corner) == Kind.WORDS
        return bool(CORNER.fullmatch(self.corner)) or (is_word and counts and len(self.heads) > 1)

    def _stands_out(self) -> bool:
        """Whether the first label is a word, the others are not, and its column could be numbers
        that identify the rows."""
        is_word = kind(self.corner) == Kind.WORDS and kinds(self.heads) == {Kind.SYMBOL}
        is_ids = all(map(str.isdigit, self.column)) and len(set(self.column)) == len(self.column)
        return is_word and is_ids and len(self.heads) > 1 and len(self.column) > 1

    def lacks_corner(self) -> bool:
        """As R and pandas print a table: the header has no cell above the labels of the rows."""
        top = self.top
        if len(top.texts) != self.width - 1 or not self.body or self.margin:
            return False
        is_numbered = counts_from(top.texts) == counts_from(self.column) == 0
        is_header = kinds(top.texts) <= _TEXT or all(top.quoted()) or is_numbered
        return is_header and _is_label_column(self.body)

    def _is_quoted_header(self) -> bool:
        """Whether the first row is in quotes that it does not need, and the numbers are not."""
        pairs = zip(self.top.texts, self.top.quoted(), strict=True)
        if not all(q and not re.search("[0-9],[0-9]*$", text) for text, q in pairs if text):
            return False
        cells = (
            pair for row in self.body[:3] for pair in zip(row.texts, row.quoted(), strict=True)
        )
        return not self.body or any(text and not is_quoted for text, is_quoted in cells)

    def has_header(self) -> bool:
        top, corner = [self.corner, *self.heads], self.corner
        is_beside = not corner or kind(corner) == Kind.WORDS
        is_names = Kind.WORDS in kinds(self.column) or Kind.FORMULA not in kinds(self.column)
        entries = self.rest if is_beside and is_names and self.heads else self.rest + self.column
        is_repeated = any(row.texts == self.top.texts for row in self.body)
        if self._is_quoted_header() and not set(top) & {*entries, *names_in(entries)}:
            return True  # what they share may stand among indices, as in u(n+1)
        if names_in(top) & names_in(entries) and not (
            is_repeated and Kind.NUMBER in kinds(entries)
        ):
            return False
        if self._is_quoted_header():
            return True
        if Kind.NUMBER in kinds(top) or not kinds(self.heads or top):
            return self._has_numbered_header()
        is_labelled = is_beside and all(self.column) and Kind.WORDS in kinds(self.column)
        is_words = Kind.WORDS in kinds(top) or (not corner and kinds(top) == {Kind.OTHER})
        if self.body and (is_words or is_labelled):
            return True
        if kinds(top) - {Kind.SYMBOL, Kind.WORDS}:
            return False
        return self._are_symbols_labels(top, entries)

    def _are_symbols_labels(self, top: list[str], entries: list[str]) -> bool:
        """For a first row such as `a,b,c`, whose names occur nowhere else."""
        named = list(filter(None, top))
        usual = named[:-1] or named  # the last may be the right-hand side
        is_usual = all(text[0].lower() in "uvwxyz" for text in usual)
        is_numbered = all(text.rstrip("])")[-1].isdigit() for text in usual)
        if self.body and (is_usual or (is_numbered and not kinds(entries) & _TEXT)):
            return True
        if self.body and Kind.NUMBER not in kinds(entries):
            return False
        is_beside = not self.corner and all(self.column)
        is_beside &= kinds(self.column) <= _TEXT or counts_from(self.column) is not None
        if not self.body or kinds(entries) & _TEXT or not (all(top) or is_beside):
            cause = "this row could be the labels of the columns, or entries that are parameters"
            raise self.top.error(self.margin, cause, _SAY)
        if not is_beside and all(map(str.islower, named)):
            self._doubt(self.top, "this row is taken as the names of the unknowns")
        return True

    def _has_numbered_header(self) -> bool:
        """For a first row with numbers, such as the `,0,1,2` that pandas writes."""
        start, beside = counts_from(self.heads), counts_from(self.column)
        is_labelled = bool(self.column) and all(self.column) and kinds(self.column) <= _TEXT
        if self.body and all(self.heads) and (not self.corner or self._is_corner()):
            is_words = is_labelled and (start is not None or Kind.WORDS in kinds(self.column))
            if is_words and (not self.corner or start is not None):
                return True
            if start == 0 and beside is not None:
                return True
            is_long = len(self.heads) > 1 and len(self.body) > 1
            if is_long and start == beside == 1 and all(self.rest):
                self._doubt(self.top, "the first row and column are taken as labels")
                return True
            if is_words or (is_long and (start == 0 or start == beside == 1)):
                raise self.top.error(self.margin, "this row could be labels or entries", _SAY)
        numbers = self.heads if is_labelled else [self.corner, *self.heads]
        if self.body and len(numbers) > 1 and all(re.fullmatch("[0-9]{1,9}", t) for t in numbers):
            first = int(numbers[0])
            is_rising = list(map(int, numbers)) == list(range(first, first + len(numbers)))
            is_usual = is_labelled or (first == 0 and self.top.separator != BLANKS)
            if is_rising and is_usual and (len(numbers) > 2 or first > _FIRST_YEAR):
                self._doubt(self.top, "this row counts the columns, but is taken as entries")
            elif is_labelled and CORNER.fullmatch(self.corner):
                self._doubt(self.top, "this row is taken as entries")
        return False

    def has_row_labels(self, *, has_header: bool) -> bool:
        rows = self.body if has_header else [self.top, *self.body]
        column = self.column if has_header else [self.corner, *self.column]
        rest = self.rest if has_header else self.heads + self.rest
        found, start = kinds(column), counts_from(column)
        if not self.heads or not found:
            return False
        if has_header and not self.corner:
            if found == {Kind.NUMBER} and start is None and not rows[0].quoted()[self.margin]:
                self._doubt(
                    rows[0], "this column has no label, so it is taken as those of the rows"
                )
            return True
        if has_header and self._is_corner():
            if Kind.NUMBER not in found or start is not None:
                return True
            self._doubt(self.top, f"`{self.corner}` is taken as an unknown")
        elif has_header and found == {Kind.NUMBER} and self._stands_out():
            self._doubt(self.top, f"`{self.corner}` is taken as an unknown")
        if has_header and found == {Kind.OTHER} and kind(self.corner) == Kind.WORDS:
            self._doubt(rows[0], "this column is taken as the labels of the rows")
            return True
        if not found & _TEXT:
            if len(column) > 3 and (start == 0 or (start and has_header)):
                self._doubt(rows[0], "this column counts the rows, but is taken as entries")
            return False
        is_quoted = all(rows[0].quoted()[self.margin : self.margin + 1])
        if names_in(column) & names_in(rest) or (
            has_header and not is_quoted and self._is_quoted_header()
        ):
            return False
        return self._are_texts_labels(rows[0], column, has_header=has_header)

    def _are_texts_labels(self, first: Cells, column: list[str], *, has_header: bool) -> bool:
        counts = Counter(map(kind, column))
        is_plain = set(counts) == {Kind.SYMBOL} and len(set(column)) == len(column)
        if counts[Kind.WORDS] and not counts[Kind.NUMBER]:
            if has_header and kinds([self.corner, *self.heads]) == {Kind.SYMBOL}:
                self._doubt(first, "this column is taken as the labels of the rows")
            return True
        if counts[Kind.WORDS] <= counts[Kind.NUMBER] and not is_plain:
            return False
        if is_plain:
            is_named = has_header and kind(self.corner) == Kind.WORDS
            if is_named or all(map(_EQUATION.fullmatch, column)):
                return True
            if not has_header and kinds(self.heads + self.rest) == {Kind.SYMBOL}:
                return False
            if len(column) == 1 and not has_header:
                self._doubt(first, f"`{column[0]}` is taken as a parameter")
                return False
            if all(text[0].isupper() for text in column):
                self._doubt(first, "this column is taken as the labels of the rows")
                return True
        cause = "this column could be the labels of the rows, or entries that are parameters"
        raise first.error(self.margin, cause, _SAY)

    def vector_labels(self, height: int) -> tuple[bool, bool] | None:
        """Of a right-hand side that is all here, its length tells what are labels."""
        count, width = len(self.body) + 1, self.width - self.margin
        if (count, width) in ((height, 1), (1, height)):
            others = self.column + self.heads
            if kind(self.corner) in (Kind.SYMBOL, Kind.WORDS) and kinds(others) == {Kind.NUMBER}:
                warn(f"{self.top.place(self.margin)}: this is taken as an entry, not as a label")
            return False, False
        if (count, width) == (height, 2) and kinds([self.corner, *self.column]) <= _TEXT:
            return False, True
        if (count, width) in ((height + 1, 1), (2, height)) and kind(self.corner) in _TEXT:
            return True, False
        return None


def layout_of(rows: list[Cells], request: Request, *, is_whole: bool) -> Layout:
    """`rows` are the first lines that are neither empty nor comments; perhaps all of them."""
    grid = _Grid(rows := _without_title(rows, request))
    known = grid.vector_labels(request.height) if request.height and is_whole else None
    if request.labels:
        known = request.labels in ("columns", "both"), request.labels in ("rows", "both")
    is_short = len(grid.top.texts) == grid.width - 1
    if (is_short and known == (True, True)) or (not known and grid.lacks_corner()):
        return Layout(grid.width, 1, grid.top, grid.top.texts, grid.body)
    has_header = known[0] if known else grid.has_header()
    has_labels = known[1] if known else grid.has_row_labels(has_header=has_header)
    skipped = grid.margin + 1 if has_labels else 0
    if not has_header:
        return Layout(grid.width, skipped, None, [], rows)
    if len(grid.top.texts) < grid.width or _used(grid.top) > grid.width:
        cause = f"there are {len(grid.top.texts)} labels here, but {grid.width} cells in a row"
        raise grid.top.error(0, cause, "Give each column a label, or remove this line.")
    return Layout(grid.width, skipped, grid.top, grid.top.texts[skipped : grid.width], grid.body)
