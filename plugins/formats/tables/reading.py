"""From the text of a table to a matrix whose columns have its labels for names."""

import re
from itertools import islice

import numpy as np

from lsss_bridge.plugin import Draft, InputError, Location, Name, Names, Request, Source, UsageError
from lsss_bridge.plugin.computing import Mask, listed, warn
from lsss_bridge.plugin.languages import ParseError
from lsss_bridge.plugin.matrices import Cells, TableFile, split_lines

from .kinds import Kind, counts_from, is_comment, kind, kinds, without_remark
from .layout import Layout, layout_of
from .printed import is_printed, unbracketed
from .separators import BLANKS, DECLARED, FIRST_LINES, separator_of
from .values import Values

RIGHT_HAND_SIDE, DENOMINATOR = "right-hand side", "common denominator"
"""What we write above the last column of an augmented system, and of such a basis."""
_SAMPLE_ROWS, _SAMPLE_CELLS, _LEAST_ROWS = 100, 20_000, 5
_CONSTANTS = re.compile(r"(?i)rhs|r\.h\.s\.|=|const(ant)?s?|right.*side|result|total|value")
_LAST_IS_TOTAL = re.compile(r'(?i)[\r\n]"?((?:grand )?totals?|sum)\b[^\r\n]*\s*\Z')
_TRIPLES = re.compile(r"(?i)(i|row\w*) (j|col\w*) \w+")


def read_table(source: Source, request: Request) -> Draft:
    if is_printed(source.sample().head):
        return _Reader(unbracketed(source), request._replace(labels="none"), BLANKS, 0).draft()
    lines, size = [], 0
    for line in islice((c for c in split_lines(source, "\0") if c.texts[0]), 100 * FIRST_LINES):
        if not is_comment(line.line):
            lines.append(line)
            size += len(line.texts[0])
        if len(lines) == FIRST_LINES or (size > 10 * _SAMPLE_CELLS and len(lines) >= _LEAST_ROWS):
            break
    if lines and (declared := DECLARED.fullmatch(lines[0].line)) and declared[1].isascii():
        return _Reader(source, request, declared[1], lines[0].offset + len(lines[0].line)).draft()
    separator = separator_of([line.line for line in lines], source.extension, request.decimal)
    return _Reader(source, request, separator, 0).draft()


class _Reader:
    def __init__(self, source: Source, request: Request, separator: str, offset: int) -> None:
        self._source, self._request, self._separator = source, request, separator
        self._has_warned = False
        self._footer: tuple[Cells, int] | None = None
        self._layout = self._first_rows(offset)

    def _first_rows(self, offset: int) -> Layout:
        rows: list[Cells] = []
        size, is_whole, above = 0, True, None
        for line in split_lines(self._source, self._separator, offset):
            if len(rows) == _SAMPLE_ROWS or (size > _SAMPLE_CELLS and len(rows) >= _LEAST_ROWS):
                is_whole = False
                break
            if self._is_comment(line):
                above = above if rows else line
            elif any(line.texts):
                rows.append(line._replace(texts=_without_remark(line)))
                size += len(line.texts)
        if not rows:
            raise ParseError("the file holds no table", "It may be cut off.")
        if above and self._request.labels != "none" and (header := _as_header(above, rows[0])):
            rows.insert(0, header)
        return layout_of(rows, self._request, is_whole=is_whole)

    def _is_comment(self, line: Cells) -> bool:
        if not is_comment(line.line):
            return False
        if kinds(line.texts[1:]) == {Kind.NUMBER} and not self._has_warned:
            warn(f"{line.place(0)}: passed over as a comment; if it is a row, quote its label")
            self._has_warned = True
        return True

    def _as_row(self, line: Cells, above: int) -> list[str] | None:
        if self._is_comment(line):
            return None
        texts, width = _without_remark(line), self._layout.width
        is_prose = len(texts) == 1 or (
            self._separator == BLANKS and Kind.NUMBER not in kinds(texts)
        )
        if is_prose and len(texts) != width and Kind.WORDS in kinds(texts):
            self._footer = self._footer or (line, above)
            return None
        return texts

    def draft(self) -> Draft:
        layout, request = self._layout, self._request
        self._require_one_header()
        self._require_no_remarks()
        start = layout.rows[0].offset if layout.rows else _end_of(layout.header)
        table = TableFile(self._source, start, self._separator, layout.width, layout.skipped)
        table.read(self._as_row)
        kept = self._kept(table.filled)
        values = Values(self._source, self._separator, request.decimal)
        point = values.mark(text for row in layout.rows for text in row.texts[layout.skipped :])
        draft = table.draft(values, kept, point)
        values.finish()
        self._pass_footer(len(draft.blocks[0]))
        self._doubt_shape(draft)
        if layout.skipped:
            if total := _LAST_IS_TOTAL.search(self._source.sample().tail):
                warn(f"{self._source.name}: the last row, `{total[1]}`, is read as an equation too")
            draft.row_labels = [row.texts[layout.skipped - 1] for row in layout.rows]
            draft.notes.append(
                f"the rows of {self._source.name} have labels: {listed(draft.row_labels, 3)}"
            )
        if layout.header and not request.vector:
            self._name_columns(draft, layout.header, np.flatnonzero(kept).tolist())
        return draft

    def _require_one_header(self) -> None:
        layout = self._layout
        if not layout.header or self._request.labels:
            return
        is_quoted = all(layout.header.quoted())
        for row in layout.rows:
            entries = row.texts[layout.skipped : layout.width]
            found = set(map(kind, set(entries))) - {Kind.SYMBOL}
            is_words = len(entries) > 1 and found == {Kind.WORDS} and not is_quoted
            if is_words or (entries == layout.labels and counts_from(entries) is None):
                hint = "Give each table a file. If these are parameters, add --labels."
                raise row.error(layout.skipped, "this looks like a second row of labels", hint)

    def _require_no_remarks(self) -> None:
        """Refuse a column of nothing but words, in a table that has no other parameters."""
        layout = self._layout
        entries = [row.texts[layout.skipped : layout.width] for row in layout.rows]
        found = kinds([text for row in entries for text in row])
        if self._request.labels or len(entries) < 2 or found != {Kind.NUMBER, Kind.WORDS}:
            return
        for k, column in enumerate(zip(*entries, strict=False), layout.skipped):
            if set(map(kind, column)) == {Kind.WORDS}:
                hint = "Remove it, or make it the first. If these are parameters, add --labels."
                raise layout.rows[0].error(k, "this column holds words, not entries", hint)

    def _pass_footer(self, height: int) -> None:
        if self._footer:
            line, above = self._footer
            if above < height:
                hint = "Give each table a file, or start the line with #."
                raise line.error(0, "there is text between the rows of the table", hint)
            warn(f"{line.place(0)}: the text below the table is passed over")

    def _kept(self, filled: Mask) -> Mask:
        """The columns of the matrix: not the empty ones at its sides, nor one that is picked as the
        right-hand side."""
        labels, request, name = self._layout.labels, self._request, self._source.name
        is_used = filled | np.array(list(map(bool, labels)) or False)
        kept = np.logical_or.accumulate(is_used) & np.logical_or.accumulate(is_used[::-1])[::-1]
        if not (kept.all() or labels or request.vector):
            warn(f"{name}: the empty columns at the sides are no unknowns; write 0 to keep one")
        if (kept & ~is_used).any():
            column = int(np.argmax(kept & ~is_used)) + self._layout.skipped + 1
            warn(
                f"{name}: column {column} is empty, and is taken as an unknown that occurs nowhere"
            )
        if (wanted := request.name if request.vector else request.rhs_name) is not None:
            is_wanted = np.array([label == wanted for label in labels] or False)
            if np.count_nonzero(is_wanted) != 1:
                cause = f"the table does not have one column with the label `{wanted}`"
                hint = f"Its labels: {listed(labels, 20) or 'none'}. --augmented takes the last."
                raise InputError(cause, hint, Location(name))
            kept &= is_wanted == request.vector
        return kept

    def _doubt_shape(self, draft: Draft) -> None:
        layout, request, name = self._layout, self._request, self._source.name
        rows = [row.texts for row in layout.rows]
        if not request.decimal and not layout.skipped and rows:
            commas = [row for row in layout.rows if "," in row.line and '"' not in row.line]
            is_pairs = request.vector and draft.width == 2 and len(rows) > 1
            if commas and (is_pairs if self._separator == "," else layout.width == 1):
                cause = "the comma could be a decimal mark, or stand between two columns"
                raise commas[0].error(0, cause, "For one column of decimals, add --decimal comma.")
        if layout.width == 3 and not request.labels:
            places = [tuple(row[:2]) for row in rows]
            is_listed = all(re.fullmatch("[0-9]{1,9}", text) for pair in places for text in pair)
            is_listed = is_listed and len(set(places)) == len(places) > 5 and _is_sorted(places)
            header = " ".join(layout.header.texts) if layout.header else ""
            if (is_listed and not header) or _TRIPLES.fullmatch(header):
                warn(
                    f"{name}: each line is read as a row of the matrix; "
                    "lines of `row column entry` need the header of Matrix Market or SMS"
                )

    def _name_columns(self, draft: Draft, header: Cells, kept: list[int]) -> None:
        layout, request = self._layout, self._request
        labels = [layout.labels[k] for k in kept]
        if counts_from(labels) is not None:
            draft.notes.append(f"the first row of {self._source.name} only numbers the columns")
            return
        draft.augmented = labels[-1:] == [RIGHT_HAND_SIDE]
        if labels and not (request.augmented or request.has_rhs or draft.augmented):
            if _CONSTANTS.fullmatch(labels[-1]) or _is_lone_b(labels):
                what = f"the column `{labels[-1]}` is taken as an unknown"
                warn(f"{self._source.name}: {what}; --augmented makes it the right-hand side")
            elif labels[-1] == DENOMINATOR:
                warn(f"{self._source.name} is a basis of a solution, not a system")
        if "" in labels[: -1 if request.augmented else None]:
            place = header.place(layout.skipped + kept[labels.index("")])
            warn(f"{place}: a column without a label is called x[its number]")
        names = (_name(label) if label else Name("x", (k,)) for k, label in enumerate(labels, 1))
        draft.declared = Names.of(names)
        draft.constants = {
            k: v for k, v in draft.constants.items() if Name(k) not in draft.declared
        }


def _is_lone_b(labels: list[str]) -> bool:
    return len(labels) > 1 and labels[-1] in ("b", "B") and labels[-2] not in ("a", "A")


def _is_sorted(places: list[tuple[str, ...]]) -> bool:
    """By rows or by columns, as programs list the entries of a sparse matrix."""
    numbers = np.array([pair for pair in places if pair != ("0", "0")], np.int64)
    return bool((np.diff(numbers, axis=0) >= 0).all(axis=0).any())


def _end_of(line: Cells | None) -> int:
    assert line
    return line.start(len(line.line) + 1)


def _without_remark(line: Cells) -> list[str]:
    if len(text := without_remark(line.line)) == len(line.line):
        return line.texts
    return Cells.of(line.source, line.offset, text, line.separator).texts


def _as_header(comment: Cells, row: Cells) -> Cells | None:
    """The comment above the first row, if it is labels, as `numpy.savetxt` writes them."""
    line = re.sub("[#%]", " ", comment.line, count=1)
    header = Cells.of(comment.source, comment.offset, line, comment.separator)
    allowed = {Kind.SYMBOL} if row.separator == BLANKS else {Kind.SYMBOL, Kind.WORDS}
    found = kinds(header.texts)
    is_labels = found and found <= allowed and not any(" " in text for text in header.texts[1:])
    fits = len(header.texts) == len(row.texts) > 1 and kind(row.texts[-1]) == Kind.NUMBER
    return header if is_labels and fits else None


def _name(label: str) -> Name:
    """`c[1]` and `c(1)` have an index. Any other label is a name as it stands."""
    if label.isidentifier():
        return Name(label)
    data = label.encode(errors="surrogateescape")
    if data.decode(errors="replace") != label:
        label = data.decode("cp1252", errors="replace")  # as spreadsheets on Windows save it
    label = re.sub(r"[\0-\x1f\x7f-\x9f]", " ", label)
    try:
        name = Name.parse(label)
    except UsageError:
        return Name(label)
    is_numbered = all(isinstance(index, int) for index in name.indices)
    return name if is_numbered or str(name) == label else Name(label)
