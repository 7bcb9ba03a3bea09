"""The fast way to read equations: the compiled scanner, with the parser for what it hands over.

A list is scanned in chunks on threads. A chunk's start is a guess, which counts only if the chunk
before ended exactly there. Each distinct coefficient is left to Python once, unless it is one of
thousands of numbers, which stay in arrays. An error in a scanned row is placed by parsing it again.
"""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from lsss_bridge.base import _arrays, lazy, runtime
from lsss_bridge.base.arrays import Mask
from lsss_bridge.base.errors import Location, LsssError, ParseError
from lsss_bridge.files.source import Source
from lsss_bridge.model import Expr, Names, expr
from lsss_bridge.reading.drafts.block import Block
from lsss_bridge.reading.drafts.numbers import numeral
from lsss_bridge.reading.parsing import cursor as cursors
from lsss_bridge.reading.parsing import nodes
from lsss_bridge.reading.parsing._lexis import BROKEN, MORE
from lsss_bridge.reading.parsing.cursor import Cursor
from lsss_bridge.reading.parsing.dialect import NOTATION, Dialect
from lsss_bridge.reading.parsing.fragments import parse, parse_item
from lsss_bridge.reading.parsing.splitter import CUT_OFF, Splitter, unbalanced
from lsss_bridge.reading.scanning._chunk import Tables
from lsss_bridge.reading.scanning._scanner import Scanner, outermost
from lsss_bridge.reading.scanning.collector import Collector
from lsss_bridge.reading.scanning.stems import Stems, reserved_stems

_NEAR, _TRIED = 1 << 12, 64  # the bytes and the separators among which a chunk's end is chosen
_LONG = 1 << 22
_GOES_ON = lazy.regex(rb"[-+*/^=>&\\]\s*\Z")
_LINE_END = lazy.regex(rb"[ \r]*\n")


def literal(source: Source, text: bytes, code: int) -> Expr:
    """A numeral that the scanner has left as text."""
    value = numeral(text.decode())
    if value is None:
        raise runtime.limit_error("exponent", Location(source.name))
    return expr.number(value)


def is_equation(item: Expr) -> bool:
    """Whether a statement, as parsed, is plainly one equation of the system."""
    sides = item.args if item.op == expr.EQUATION else (item,)
    are_plain = (s.op in expr.SCALARS or (s.op == nodes.MEMBER and s is not item) for s in sides)
    return item.op not in (expr.FUNCTION, expr.SYMBOL) and all(are_plain)


class Run:
    """One scan: of a list's items up to `closer`, or else of statements that are equations."""

    def __init__(self, cursor: Cursor, dialect: Dialect, closer: str, **switches: bool) -> None:
        """The `switches` are those of `Scanner`."""
        self.first: dict[bool, int] = {}
        """The offset of the first item, by whether it has an equals sign."""
        self.wasted = False
        """Whether the scanner had run on past a statement that was no equation."""
        self._cursor, self._dialect, self._closer = cursor, dialect, closer
        self._by_lines = dialect.statements.line_based and not closer
        self._start = cursor.offset
        self._least = cursors.tuning.bulk // (8 if cursor.source.is_one_of_many else 1)
        self._stems = Stems(dialect, cursor.source)
        self._tables = tables = Tables(reserved_stems(dialect), self._stems.interpret)
        self.brackets: set[tuple[str, str]] = set()
        """Each head that has indices, with its opening bracket."""
        self._rows = 0
        self._scanners: list[Scanner] = []
        self._scanner = partial(
            Scanner, tables, dialect.lexis, closer.encode(), flat=cursors.tuning.flat, **switches
        )
        self._status = MORE

    @cached_property
    def _collector(self) -> Collector:
        """Most runs find nothing, and need none."""
        collector = Collector(self._cursor.source, self._start, self._tables, stems=self._stems)
        self.brackets = collector.brackets
        return collector

    def block(self) -> Block | None:
        """What was scanned. None, with the cursor unmoved, if the parser should do it."""
        cursor = self._cursor
        cursor.need(self._least)
        if len(cursor.data) - cursor.at < self._least:
            return None
        cursors.scan(cursor, self._new_scanner, self._boundary, self._commit)
        is_last_line = self._by_lines and self._status == MORE and not self.wasted
        if is_last_line and cursor.at < len(cursor.data) and not cursor.data.endswith(b"\n"):
            cursor.data += b"\n"
            cursors.scan(cursor, self._new_scanner, self._boundary, self._commit)
        if not self._rows:
            return None
        if self._closer and self._status == MORE:
            cause = f"the file ends before this list is closed by `{self._closer}`"
            raise cursor.error(self._start - 1, cause, CUT_OFF)
        self._scanners.clear()
        if cursor.offset - self._start > _LONG:  # the buffers lie in the heaps of ended threads
            _arrays.trim_heap()
        block = self._collector.block(None, partial(literal, cursor.source), ".")
        block.has_equals, block.has_bare = True in self.first, False in self.first
        block.reparse = partial(self._reparse, cursor.source, self._dialect, self._closer)
        return block

    @staticmethod
    def _reparse(source: Source, dialect: Dialect, closer: str, starts: list[int]) -> list[Expr]:
        items = {}
        with Cursor.open(source, min(starts, default=0)) as cursor:
            for start in sorted(set(starts)):
                cursor.skip_to(start)
                items[start] = parse(
                    dialect, Splitter(cursor, dialect, in_list=bool(closer)).take()
                )
        return [items[start] for start in starts]

    def _new_scanner(self) -> Scanner:
        self._scanners.append(self._scanner())
        self._scanners[-1].started = bool(self._rows)
        return self._scanners[-1]

    def _boundary(self, buffer: bytearray, size: int) -> int:
        """After a separator near the end that is in the fewest brackets, best at a line's end."""
        marks = b"," if self._closer else self._dialect.statements.terminators.encode()
        marks = b"\r\n" if self._by_lines else marks
        if not (places := outermost(buffer, max(0, size - _NEAR), size, marks, _TRIED)):
            return max(buffer.rfind(c, 0, size) for c in marks) + 1
        for at in places:
            if self._by_lines:
                if not _GOES_ON.search(buffer, max(at - 8, 0), at):
                    return at
            elif end := _LINE_END.match(buffer, at, size):
                return end.end()
        return places[0]

    def _commit(self, scanner: Scanner) -> tuple[int, bool]:
        """Parse what a scanner has handed over, and collect its rows; see `cursor.scan`."""
        self._status = scanner.status
        reached, go_on = scanner.reached, scanner.status == MORE
        if not self._rows:
            ended = not go_on or self._cursor.exhausted
            short = ended and reached - self._start < self._least
            if short or not scanner.row_count:
                scanner.started = False
                return self._start, not ended
        for row, offset, text in scanner.handed_over():
            item = self._parse(offset, text)
            if item is None:
                scanner.truncate(row)
                reached, go_on, self.wasted = offset, False, True
                break
            self._collector.parsed[self._rows + row] = item
            if item.op in (expr.EQUATION, nodes.MEMBER, *expr.SCALARS):  # no list or command
                self._note(offset, has_equals=item.op == expr.EQUATION)
        for has_equals, offset in enumerate([scanner.first_bare, scanner.first_equation]):
            if 0 <= offset < reached:
                self._note(offset, has_equals=bool(has_equals))
        if self._status == BROKEN:
            source = self._cursor.source
            opened = scanner.opened if scanner.opened >= 0 else self._start - 1
            raise unbalanced(self._cursor, reached, source.read(reached, 1).decode(), opened)
        self._collect(scanner)
        for other in self._scanners if self._rows == scanner.row_count else ():
            other.started = True
        return reached, go_on

    def _collect(self, scanner: Scanner) -> None:
        if not self._rows and self._closer and scanner.status == MORE and runtime.current().packs:
            self._collector.start_packing()
        self._collector.add(scanner)
        self._rows = self._collector.rows

    def _note(self, offset: int, *, has_equals: bool) -> None:
        self.first[has_equals] = min(offset, self.first.get(has_equals, offset))

    def _parse(self, offset: int, text: bytes) -> Expr | None:
        source = self._cursor.source
        if self._closer:
            item = parse_item(self._dialect, source, offset, text)
            if item.op == nodes.ASSIGNMENT or (item.op == nodes.APPLY and item.value[0] == ":set"):
                raise item.error("a statement cannot stand inside a list", "Close the list first.")
            return item
        try:
            snippet = Splitter(Cursor(source, None, offset, text), self._dialect).take()
            item = parse(self._dialect, snippet)
        except ParseError:
            return None  # the statement is read again the plain way, which says what is wrong
        return item if is_equation(item) and not snippet.ending else None


class Assigned(NamedTuple):
    """A run of statements, of which number `k` gives row `k` of `block` the name `targets[k]`."""

    targets: Names
    """A name may be repeated."""
    block: Block
    """The right sides. Nothing is put in for the names that they hold."""
    is_equation: Mask
    """For each row, whether it had an equals sign."""
    brackets: set[tuple[str, str]]
    """Each head that has indices, on either side, with what opens them."""


class _Assignments(Run):
    def __init__(self, cursor: Cursor, dialect: Dialect) -> None:
        super().__init__(cursor, dialect, "", assigned=True)
        self._targets: list[np.ndarray] = []

    def _collect(self, scanner: Scanner) -> None:
        super()._collect(scanner)
        self._targets.append(scanner.targets())

    def assigned(self) -> Assigned | None:
        block = self.block()
        if block is None:
            return None
        symbols, has_equals = np.concatenate(self._targets).T.copy()
        targets = self._collector.names(symbols).compact()
        return Assigned(targets, block, has_equals != 0, self.brackets)


def assignments(cursor: Cursor, dialect: Dialect) -> Assigned | None:
    """Scan statements such as `eq[7] := x + y = 1;`, from the start of one, and leave the cursor at
    the first that is of another kind or assigns a lone name without a number, or a constant other
    than a 0 among the equations.

    None, with the cursor unmoved, if there are too few to be worth it.
    """
    if dialect.statements.assignment in dialect.arithmetic.equals:
        return None
    return _Assignments(cursor, dialect).assigned()


def scanned_names(data: bytes, count: int) -> Names | None:
    """`count` names in the project's notation with commas between, read by the compiled scanner.
    None unless all are ordinary names; `Names.of` then reads them, or says what is wrong."""
    if not data.isascii() or any(c in data for c in b'`"+*/^=(.\\'):
        return None
    data += b"]"
    try:
        with Cursor.open(Source.from_text(data)) as cursor:
            block = Run(cursor, NOTATION, "]").block()
    except LsssError:
        return None
    if block is None or len(block) != count or cursor.offset != len(data) - 1:
        return None
    return block.as_names()
