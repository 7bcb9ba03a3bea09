"""What the comments at the top of our own files say that a reader must know."""

import re

from lsss_bridge.files.source import Source
from lsss_bridge.model import Expr
from lsss_bridge.reading.evaluating.scope import Scope
from lsss_bridge.reading.parsing.dialect import Dialect
from lsss_bridge.reading.parsing.fragments import parse_item

PARTIAL = "lsss: partial solution; an unknown that is left out is not thereby free"
INCONSISTENT = "lsss: the system is inconsistent"
CONDITION = "lsss: assumes that this is not 0: "
PARAMETER = "lsss: a parameter: "
NAME = "lsss: a name, and not the constant: "
MODULUS = "lsss: all numbers are modulo "
WITH_ZEROS = "and for the complete solution:  "


def header(source: Source) -> str:
    """Enough of the start to hold all such comments, a character for each byte."""
    size = 1 << 16
    while True:
        text = source.read(0, size).decode("latin-1")
        last = max(text.rfind(CONDITION), text.rfind(PARAMETER))
        if len(text) < size or last < 0 or text.count("\n", last) > 10:
            return text
        size *= 8


def modulus(head: str) -> int | None:
    """The prime that this `header` states."""
    return int(found[1]) if (found := re.search(f"{MODULUS}([0-9]{{1,30}})", head)) else None


def constants(head: str, dialect: Dialect) -> dict[str, str]:
    """Those of the dialect, but for the spellings that this `header` says are names."""
    names = re.findall(rf"{NAME}(\S+)", head)
    return {word: ours for word, ours in dialect.words.constants.items() if word not in names}


def conditions(source: Source, dialect: Dialect, mark: str = CONDITION) -> list[Expr]:
    """The expressions that follow this mark in the comments at the top of a file."""
    if mark not in header(source):
        return []
    closer = "".join(f"(?: {re.escape(mark)})?" for mark in dialect.comments.block[1:])
    found = re.finditer(rf"{mark}([^\r\n]*?){closer}[\r\n]", header(source))
    parsed = (parse_item(dialect, source, m.start(1), m[1].encode("latin-1")) for m in found)
    (scope := Scope(source, dialect)).in_comment = True
    return list(map(scope.evaluate, parsed))
