"""Matrices as NumPy and Sage print them: rows in brackets, with blanks between the entries."""

import re

from lsss_bridge.plugin import Source
from lsss_bridge.plugin.computing import memory
from lsss_bridge.plugin.languages import ParseError

from .arrays import whole

_START = re.compile(r"\s*\[[][\s0-9eEj.+/naif-]*+\Z")
_GAP = re.compile(r"[0-9.jnf]\s+-?[0-9.ni]|\]\s*\[")
_ROW = re.compile(rb"\[([^][]*)\]")
_AS_BLANKS = bytes.maketrans(b"[]\r\n", b"    ")


def is_printed(head: str) -> bool:
    return bool(_START.match(head) and _GAP.search(head) and re.search("[0-9]", head))


def unbracketed(source: Source) -> Source:
    """The same text as bare rows of numbers, each byte in its place."""
    text = whole(source)
    memory.require(4 * len(text), f"{source.name}, which is read whole,")
    if (at := text.find(b"...")) >= 0:
        hint = "Save the array with numpy.save or numpy.savetxt."
        raise ParseError("entries are left out here", hint, source.locate(at, 3))
    frame = _ROW.sub(lambda row: b" " * len(row[0]), text)
    if not re.fullmatch(rb"\s*+(\[\s*+\]\s*+)?", frame):
        at = len(re.split(rb"(?<=\S)", frame.replace(b"[", b" ", 1), maxsplit=1)[0]) - 1
        cause = "the brackets do not make rows of one matrix"
        raise ParseError(cause, "Give one matrix, whole.", source.locate(at))
    rows = bytearray(text.translate(_AS_BLANKS))
    for row in _ROW.finditer(text):
        rows[row.end() - 1] = ord("\n")
    for number in re.finditer(rb"(\S+)( +)([-+][^\sj]+j)", rows) if b"j" in rows else ():
        if b"j" not in number[1]:  # NumPy pads between the parts of a complex number
            rows[number.start() : number.end()] = number[1] + number[3] + number[2]
    return source.respelt(bytes(rows))
