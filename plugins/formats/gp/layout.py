"""GP's text made fit for the shared scanner, with every byte left near its place.

GP drops all blanks, joins the lines between braces, and has three meanings for `;`. What it prints
as a matrix is no input of its own: there blanks part the entries.
"""

import re

import numpy as np

_QUOTED = rb'"(?:[^"\\]|\\.)*"|\\\\[^\r\n]*|/\*.*?\*/'
_COMMENT = re.compile(_QUOTED, re.S)
_MARK = re.compile(rb'"(?:[^"\\]|\\.)*"|[{};]', re.S)
_DEFINITION = re.compile(rb"\s*[A-Za-z]\w*\s*\([^()]*\)\s*=(?!=)")
_BLANKS = bytes.maketrans(b"\t\f", b"  ")
_JOINED = bytes.maketrans(b"\r\n", b"  ")
_ASSIGNS = re.compile(rb"=( *[\r\n]\s*)")
_KINDS = [b" ", rb"[\w.]", rb"\+", b"-", rb"[*/\\%<>!]", b"=", rb"(?s:.)"]
_KIND_OF = bytes(
    next(k for k, kind in enumerate(_KINDS) if re.match(kind, bytes([c]))) for c in range(256)
)
_IS_MARK = bytes(c in b'"{};' for c in range(256))
_NO_BRACKETS = bytes(c for c in range(256) if c not in b"()[]")
_SPACED = re.compile(rb'"(?:[^"\\]|\\.)*"|([\w.]+(?: +[\w.]+)+|[-+*/\\%<>=!](?: *[-+=])+)')
LABEL = re.compile(rb"\s*%\d+ *=")
_PRINTED_ROW = re.compile(rb"\s*\[[^][;\r\n]*\] *(?:[\r\n]\s*|\Z)")
_BETWEEN_ENTRIES = re.compile(rb"(?<=[\w).]) (?= *(?:[\w(]|-\S))(?!E-?\d)")


def blanked(text: bytes) -> bytes:
    return b" " * len(text)


def without_comments(text: bytes) -> bytes:
    stop = max(text.rfind(b"\\"), text.rfind(b"*/") if b"/" in text else -1)
    stop = text.find(b"\n", max(stop, 0)) % (len(text) + 1)
    return (
        _COMMENT.sub(lambda m: m[0] if m[0][:1] == b'"' else blanked(m[0]), text[:stop])
        + text[stop:]
    )


def respell(text: bytes) -> bytes:
    """The text as `grammars/gp.lark` takes it."""
    text = text.translate(_BLANKS) if b"\t" in text or b"\f" in text else text
    if label := LABEL.match(text):
        text = blanked(label[0]) + text[label.end() :]
    text = _printed_matrix(text) or without_comments(text)
    if b"\\" in text:
        text = re.sub(rb"\\\r?\n", lambda found: blanked(found[0]), text)
    text = _statements(_ASSIGNS.sub(lambda found: b"=" + blanked(found[1]), text))
    if _has_gap(text):
        text = _SPACED.sub(
            lambda m: m[0].replace(b" ", b"").ljust(len(m[0])) if m[1] else m[0], text
        )
    codes = np.frombuffer(text, np.uint8)
    for sign in b"+", b"-":  # looking first is quicker
        if ((found := codes == sign[0])[1:] & found[:-1]).any():
            text = text.replace(2 * sign, sign + b"@")
    return text


def _has_gap(text: bytes) -> bool:
    """Whether blanks stand inside a name, a number, `++`, `--` or a sign that ends in `=`."""
    kinds = np.frombuffer(text.translate(_KIND_OF), np.uint8)
    if (repeated := (kinds[:-1] | kinds[1:]) == 0).any():
        kinds = kinds[np.append(~repeated, True)]
    left, right = kinds[:-2], kinds[2:]
    is_one = ((left == right) & (left < 4)) | ((right == 5) & (left > 1) & (left < 6))
    return bool((is_one & (kinds[1:-1] == 0)).any())


def _marks(text: bytes) -> list[re.Match[bytes]]:
    """Its strings, and the braces and semicolons outside them."""
    found: list[re.Match[bytes]] = []
    for at in np.flatnonzero(np.frombuffer(text.translate(_IS_MARK), np.bool_)).tolist():
        if not (found and at < found[-1].end()) and (mark := _MARK.match(text, at)):
            found.append(mark)
    return found


def _printed_matrix(text: bytes) -> bytes | None:
    """If the text is a row in brackets on each line, as GP shows a matrix: that matrix as input."""
    rows, at = [], 0
    while found := _PRINTED_ROW.match(text, at):
        rows.append(found[0])
        at = found.end()
    if not rows or at < len(text) or b"," in re.sub(rb"Mod\([^()]*\)", b"", text):
        return None
    text = _BETWEEN_ENTRIES.sub(b",", text)
    if len(rows) > 1:
        return re.sub(rb"\](\s*)\[", rb";\1 ", text)
    is_set_off = re.fullmatch(rb" *\r?\n\[.*\](\r?\n){2,}", text)  # else it is a vector
    return text.replace(b"\n[", b"@[") if is_set_off else None


def _statements(text: bytes) -> bytes:
    """Without braces and the line breaks between them; and with `;` only where a statement ends."""
    result, depth, counted, start, opened = bytearray(text), 0, 0, 0, -1
    marks = _marks(text)
    for mark in marks:
        if mark[0] == b"{" and opened < 0:
            opened = mark.start()
        elif mark[0] == b"}" and opened >= 0:
            result[opened : mark.end()] = b" %s " % text[opened + 1 : mark.start()].translate(
                _JOINED
            )
            opened = -1
    text, body_end = bytes(result), 0
    for mark in marks:
        at = mark.start()
        depth += _depth(text[counted:at])
        counted = mark.end()
        if mark[0] != b";":
            continue
        if depth > 0:
            result[at] = ord(":")
            continue
        start = max(start, text.rfind(b"\n", start, at), text.rfind(b"\r", start, at))
        if at > body_end and (_DEFINITION.match(text, start) or _is_function(text[start:at])):
            body_end = re.compile(rb"[\r\n]|\Z").search(text, at).start()  # type: ignore[union-attr]
        if at < body_end:
            result[at] = ord("$")
        start = at + 1
    return bytes(result)


def _is_function(statement: bytes) -> bool:
    """Whether it has a `->` outside brackets, whose body then runs to the end of the line."""
    before = statement[: max(statement.find(b"->"), 0)] if b">" in statement else b""
    return bool(before) and not _depth(before)


def _depth(text: bytes) -> int:
    """How many more brackets it opens than it closes."""
    brackets = text.translate(None, _NO_BRACKETS)
    return 2 * (brackets.count(b"(") + brackets.count(b"[")) - len(brackets)
