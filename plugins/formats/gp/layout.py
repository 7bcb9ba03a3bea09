"""GP's text made fit for the shared scanner, with every byte left near its place.

GP drops all blanks, joins the lines between braces, and has three meanings for `;`. What it prints
as a matrix is no input of its own: there blanks part the entries.
"""

import re

_QUOTED = rb'"(?:[^"\\]|\\.)*"|\\\\[^\r\n]*|/\*.*?\*/'
_COMMENT = re.compile(_QUOTED, re.S)
_MARK = re.compile(rb'"(?:[^"\\]|\\.)*"|[{};]', re.S)
_DEFINITION = re.compile(rb"\s*[A-Za-z]\w*\s*\([^()]*\)\s*=(?!=)")
_BLANKS = bytes.maketrans(b"\t\f", b"  ")
_JOINED = bytes.maketrans(b"\r\n", b"  ")
_ASSIGNS = re.compile(rb"=( *[\r\n]\s*)")
_GAP = re.compile(rb" (?:(?<=[\w.] ) *+[\w.]|(?<=[-+*/\\%<>=!&|] ) *+[-+=<>&|/])")
_SPACED = re.compile(rb'"(?:[^"\\]|\\.)*"|([\w.]+(?: +[\w.]+)+|[-+*/\\%<>=!&|](?: *[-+=<>&|/])+)')
LABEL = re.compile(rb"\s*%\d+ *=")
_PRINTED_ROW = re.compile(rb"\s*\[[^][;\r\n]*\] *(?:[\r\n]\s*|\Z)")
_BETWEEN_ENTRIES = re.compile(rb"(?<=[\w).]) (?= *(?:[\w(]|-\S))(?!E-?\d)")


def blanked(text: bytes) -> bytes:
    return b" " * len(text)


def without_comments(text: bytes) -> bytes:
    if b"\\\\" not in text and b"/*" not in text:
        return text
    stop = max(text.rfind(b"\\\\"), text.rfind(b"*/"))
    stop = text.find(b"\n", max(stop, 0)) % (len(text) + 1)
    return (
        _COMMENT.sub(lambda m: m[0] if m[0][:1] == b'"' else blanked(m[0]), text[:stop])
        + text[stop:]
    )


def respell(text: bytes) -> bytes:
    """The text as `grammars/gp.lark` takes it."""
    text = without_comments(text.translate(_BLANKS))
    if label := LABEL.match(text):
        text = blanked(label[0]) + text[label.end() :]
    text = _printed_matrix(text) or text
    if b"\\" in text:
        text = re.sub(rb"\\\r?\n", lambda found: blanked(found[0]), text)
    text = _statements(_ASSIGNS.sub(lambda found: b"=" + blanked(found[1]), text))
    if _GAP.search(text):
        text = _SPACED.sub(
            lambda m: m[0].replace(b" ", b"").ljust(len(m[0])) if m[1] else m[0], text
        )
    return text.replace(b"++", b"+@").replace(b"--", b"-@")


def _printed_matrix(text: bytes) -> bytes | None:
    """If the text is a row in brackets on each line, as GP shows a matrix: that matrix as input."""
    rows, at = [], 0
    while found := _PRINTED_ROW.match(text, at):
        rows.append(found[0])
        at = found.end()
    if not rows or at < len(text) or b"," in re.sub(rb"Mod\([^()]*\)", b"", text):
        return None
    if len(rows) == 1 and not re.match(rb" *[\r\n]", text):  # GP starts with an empty line
        return None
    text = _BETWEEN_ENTRIES.sub(b",", text)
    return re.sub(rb"\](\s*)\[", rb";\1 ", text)


def _statements(text: bytes) -> bytes:
    """Without braces and the line breaks between them; and with `;` only where a statement ends."""
    result, depth, counted, start, opened = bytearray(text), 0, 0, 0, -1
    marks = list(_MARK.finditer(text))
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
        depth += sum(text.count(c, counted, at) for c in b"([")
        depth -= sum(text.count(c, counted, at) for c in b")]")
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
    before = statement[: max(statement.find(b"->"), 0)]
    return bool(before) and sum(map(before.count, b"([")) == sum(map(before.count, b")]"))
