"""A script at the same length, in the form that the shared splitter and scanner need.

A block at the top level gets a semicolon, and a long list gets braces. Only such lists are scanned.
The scanner computes in a field, which Singular does not with `7 / 2`, `x/2/3` or `2^40`. So an
operator that may be one of those is written with another sign, which sends its item to the parser.
The relations of a quotient ring are left out, since their `std` is not the call of a solver.
"""

import re
from collections.abc import Iterator

_LONG = 400  # bytes
_MARKS = re.compile(rb'//[^\n]*|/\*.*?\*/|"(?:[^"\\]|\\.)*+"|[{};$]', re.S)
_STARTS = bytes.maketrans(b'"{}$', b";;;;")
_DIGITS = bytes.maketrans(b"123456789", b"000000000")
_TERMS = bytes.maketrans(b"123456789+-() \t\r\n", b"0" * 17)
_ELSE = re.compile(rb"(?:\s|//[^\n]*+|/\*.*?\*/)*+else\b", re.S)
_EXAMPLE = re.compile(rb"\s*example\s*\{")
_LIST = re.compile(rb"\s*(ideal|matrix)\s+\w+(?:\s*\[\w+\])*\s*=")
_RING = re.compile(rb"\s*ring\s+\w+\s*=\s*(?:\d+|\([\w\s,]*\))\s*,\s*\(")
_QUOTIENT = re.compile(rb'qring(?<!\wqring)\s+[\w@\']+\s*=([^;"]+)')
_INTEGERS = re.compile(rb"\b(?:int|bigint|def)\s+([^=;]*)")
_PLAIN = bytes(c for c in range(128) if chr(c).isalnum()) + b"_+-*/^(), \t\r\n"
_UNUSUAL = b"**", b"--", b"++"
_SUM_OF_INTEGERS = re.compile(
    rb"[0-9](?<![\w/^][0-9])[0-9]*+(?:[\s)]*+[-+][-+\s(]*+[0-9]++(?!\s*+[*/^A-Za-z]))++"
)
_BY_A_NAME = rb"(?! *+(?:\(++(?:[0-9]++\*)?)?[A-Za-z])"
_DOUBTS = (
    (rb"\*(?=[\s(-]*+[0-9])(?!\(-?[0-9]++\*[A-Za-z])", b"&"),
    (rb"\^(?:(?<![A-Za-z]\^)|(?![0-9]++(?!\s*+[/^A-Za-z])))", b"~"),
)
_DIVISION = rb"/(?!(?<=[0-9]/)[0-9]++(?!\s*+[/^A-Za-z]))"


def _marks(text: bytes) -> Iterator[re.Match[bytes]]:
    """As `_MARKS.finditer`, at the speed of a search for one byte."""
    starts, at = text.replace(b"//", b";/").replace(b"/*", b";*").translate(_STARTS), 0
    while (at := starts.find(b";", at)) >= 0:
        found = _MARKS.match(text, at)
        yield from [found] if found else ()
        at = found.end() if found else at + 1


def respell(original: bytes) -> bytes:
    text, depth, start = bytearray(original), 0, 0
    integers: set[bytes] = set()
    for found in _marks(original):
        mark, at, end = found[0][:1], found.start(), found.end()
        depth += (mark == b"{") - (mark == b"}")
        if mark == b"/":
            _blank(text, at, end)
        elif mark == b"$" and not depth:
            _blank(text, at, len(text))
            break
        elif mark == b"}" and not depth and not _ELSE.match(original, end):
            integers.update(_declared(text[start:end]))
            if _EXAMPLE.match(text, start):
                _blank(text, start, end)
            elif original[end : end + 1].isspace() or original[end : end + 2] in (b"//", b"/*"):
                text[end] = ord(";")
            start = end + 1
        elif mark == b";" and not depth:
            if at - start < _LONG or not _bracket(text, start, at, integers):
                integers.update(_declared(text[start:at]))
            start = end + (text[end : end + 1] == b";")
    for start, end in [found.span(1) for found in _QUOTIENT.finditer(text)]:
        _blank(text, start, end)
        text[start] = ord("0")
    return bytes(text)


def _blank(text: bytearray, start: int, end: int) -> None:
    """But for a semicolon that has been put at its start."""
    start += text[start] == ord(";")
    text[start:end] = re.sub(rb"[^\r\n]", b" ", text[start:end])


def _declared(code: bytearray) -> list[bytes]:
    """The names that may be integers."""
    return re.findall(rb"[A-Za-z]\w*", b" ".join(_INTEGERS.findall(code)))


def _may_overflow(items: bytes) -> bool:
    """Whether a sum of integers may. That takes one of seven digits, or thousands of terms.
    An integer of 32 bits or more is a `bigint`, which does not overflow."""
    if b"0" * 7 not in items.translate(_DIGITS) and b"0" * 4000 not in items.translate(_TERMS):
        return False
    sums = (re.findall(rb"\b0*([0-9]{1,10})\b", s) for s in _SUM_OF_INTEGERS.findall(items))
    return any(sum(k for k in map(int, terms) if k < 2**31) >= 2**31 for terms in sums)


def _bracket(text: bytearray, start: int, end: int, integers: set[bytes]) -> bool:
    """Put braces round the list of this statement, if the scanner can read it."""
    if ring := _RING.match(text, start, end):
        names = re.compile(rb"(?:[\w\s,]++|\([-0-9,]++\))*+\)").match(text, ring.end(), end)
        if names:
            text[ring.end() - 1], text[names.end() - 1] = b"{}"
        return True
    if not (head := _LIST.match(text, start, end)):
        return False
    first, is_ideal = head.end(), head[1] == b"ideal"
    items = bytes(text[first:end])
    if items.translate(None, _PLAIN) or any(signs in items for signs in _UNUSUAL):
        return False
    if any(n in items and re.search(rb"%s\b(?<!\w%s)" % (n, n), items) for n in integers):
        return False
    has_room = items[-1:].isspace() or text[end + 1 : end + 2].isspace()
    before = bytes(text[start:first])
    spare = list(re.finditer(rb"\A\s|\s(?=[\s=\[])", before))
    if not (has_room and (spare or items[:1].isspace())):
        return False
    if _may_overflow(items):
        return False
    # To divide an equation by an unknown is refused later, but not so a matrix's entry.
    for pattern, sign in [*_DOUBTS, (_DIVISION + _BY_A_NAME * is_ideal, rb"\\")]:
        items = re.sub(pattern, sign, items)
    text[first:end] = items
    if items[:1].isspace():
        text[first] = ord("{")
    else:
        text[start:first] = before[: spare[-1].start()] + before[spare[-1].end() :] + b"{"
    last = end - items[-1:].isspace()
    text[last : last + 2] = b"};"
    return True
