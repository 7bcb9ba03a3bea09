"""Marking the lines of a Python file, so that a grammar without indentation can parse it.

The text keeps its length. A compound statement becomes one line, with `BREAK` for its line ends.
Comments become blanks, and strings lose their triple quotes. Only the `=` of a plain assignment
stays; any other becomes `$`, so that an option such as `dict=True` is not taken for one.
"""

import re
import string

BREAK, SEMICOLON = 0x0E, 0x0F
OLD_PRINT = "yield\f"
"""Stands for the statement `print` of Python 2."""
_MARK = re.compile(
    rb"""(?P<string>(?s:\"\"\"(?:[^"\\]++|\\.|"(?!""))*+\"\"\"|'''(?:[^'\\]++|\\.|'(?!''))*+'''"""
    rb"""|"(?:[^"\\\r\n]++|\\\r\n|\\.)*+"|'(?:[^'\\\r\n]++|\\\r\n|\\.)*+'))"""
    rb"|(?P<blank>#[^\r\n]*|\\(?:\r\n?|\n))|(?P<open>[(\[{])|(?P<close>[)\]}])"
    rb"|(?P<equals>[-+*/%@&|^`<>!:=]?=)|(?P<semicolon>;)|(?P<end>[\r\n])|(?P<odd>[$\x0e\x0f])"
)
_GAP = re.compile(rb"(?:[ \t\f]*+(?:#[^\r\n]*+)?[\r\n])*+(?P<indent>[ \t\f]*)")
_COMPOUND = re.compile(rb"(?:if|for|while|try|with|def|class|async)\b|@")
_GOES_ON = re.compile(rb"(?:elif|else|except|finally)\b")
_MAIN = re.compile(rb"""if +\(?__name__ *== *(["'])__main__\1\)? *:(?=[ \t]*[#\r\n])""")
_PLOTTING = re.compile(rb"(?:%|get_ipython\(\)\.\w+\(u?.)matplotlib[\w '\",)]*")  # of notebooks
_OLD_PRINT = re.compile(rb"""print[ \t]+(?=[\w"'\[])""")
_FIELD = re.compile(rb"\{([^{}:!=]*(?:solve|kernel|null_?space|\.pop)\w*\([^{}:!=]*)[^{}]*\}")
_FIRST_DECLARATION = re.compile(
    rb"(?:#[^\n]*\n)*+from (?:sympy|sage\.all) import \*\n"
    rb'(?P<call>var\("""(?P<names>[\w \n]{4096,}+)"""\))\n'
)
_NUMBERED = re.compile(rb"\b\w+[0-9]{2}\b")
_FLAT = (string.ascii_letters + string.digits + "_+-*/^,. \r\n").encode()
_IN_STRING = bytes.maketrans(b"\"'\r\n", b"??  ")
_LONG, _HEAD = 4096, 1 << 16


def marked(text: bytes, *, is_python: bool) -> bytes:
    """The text to be parsed. What is long in our own files and says nothing becomes a comment: the
    list `zeros`, and the declaration of numbered names before any of them can have a value."""
    spans = []
    if b"for the complete solution:" in text[:_HEAD] and (at := text.rfind(b"\nzeros = [\n(")) > 0:
        spans.append((at + 1, max(text.find(b"\n]\n", at) + 2, at + 1), b""))
    if first := _FIRST_DECLARATION.match(text):
        kept = b" ".join(_NUMBERED.sub(b"", first["names"]).split())
        spans.append((*first.span("call"), b'var("%b")' % kept if kept else b""))
    parts, at = [], 0
    for start, end, kept in sorted(spans):
        parts += [_marked(text[at:start], is_python=is_python), kept.ljust(end - start, b"#")]
        at = end
    return b"".join([*parts, _marked(text[at:], is_python=is_python)])


def _marked(text: bytes, *, is_python: bool) -> bytes:
    """If it `is_python` and not Sage, `==` becomes `$$` and `^` a backquote, so that the scanner
    takes them for no equation and no power."""
    text = text.replace(b"^", b"`") if is_python else text
    text = b"  \n" + text[3:] if text.startswith(b"\xef\xbb\xbf") else text
    out = bytearray(text)
    at = depth = base = unflat = 0
    is_start, is_compound, is_decorator, last_end = True, False, False, -1
    while True:
        if is_start:
            gap = _GAP.match(text, at)
            assert gap
            out[at : gap.end()] = re.sub(rb"#[^\r\n]*", _blank, gap[0])
            at, indent, is_start = gap.end(), len(gap["indent"].expandtabs()), False
            base = min(base, indent) if base >= 0 else indent
            is_inner = indent > base or is_decorator or _GOES_ON.match(text, at)
            if is_compound and is_inner and at < len(text) and text[at] != ord("#"):
                start = gap.start("indent") - 1
                out[last_end : start + 1] = b" " * (start - last_end) + bytes([BREAK])
                out[start + 1 : at] = gap["indent"]
            elif plotting := _PLOTTING.match(text, at):
                out[at : plotting.end()] = _blank(plotting)
                at, is_compound = plotting.end(), False
            elif (main := _MAIN.match(text, at)) and not indent:
                out[at : main.end()] = _blank(main)
                at, base, is_compound = main.end(), -1, False
            else:
                is_compound = bool(_COMPOUND.match(text, at))
            is_decorator = text[at : at + 1] == b"@"
            if old := _OLD_PRINT.match(text, at):
                out[at : old.end()] = OLD_PRINT.encode().ljust(len(old[0]))
        if not (mark := _MARK.search(text, at)):
            return bytes(out)
        (start, at), kind = mark.span(), mark.lastgroup
        if kind == "string":
            _string(out, start, mark[0])
        elif kind == "blank":
            out[start:at] = _blank(mark)
        elif kind == "open":
            depth += 1
            if depth == 1 and at >= unflat:
                at, unflat = _past_flat(text, at, is_python=is_python)
        elif kind == "close":
            depth = max(depth - 1, 0)
        elif kind == "equals" and mark[0] == (b"=" if depth or is_compound else b""):
            out[start] = ord("$")
        elif kind == "equals" and mark[0] == b"==" and is_python:
            out[start:at] = b"$$"
        elif kind == "semicolon" and is_compound:
            out[start] = SEMICOLON
        elif kind == "odd":
            out[start] = ord("?")
        elif kind == "end" and not depth:
            is_start, last_end, at = True, start, start


def _blank(found: re.Match[bytes]) -> bytes:
    return b" " * len(found[0])


def _past_flat(text: bytes, at: int, *, is_python: bool) -> tuple[int, int]:
    """The end of a long list that holds only arithmetic, or else `at`; and how far was looked."""
    end = text.find(b"\n]", at)
    if end < at + _LONG or text[at - 1] != ord("["):
        return at, len(text) if end < 0 else at
    rest = text[at:end].translate(None, _FLAT)
    rest = rest if is_python or b"=" not in rest else rest.replace(b"==", b"")
    rest = rest.replace(b"[]", b"")
    while len(shorter := rest.replace(b"()", b"").replace(b"[]", b"")) < len(rest) - len(rest) // 9:
        rest = shorter
    return at if rest else end, end


def _string(out: bytearray, start: int, found: bytes) -> None:
    """An f-string that may solve or change something becomes the set of those fields."""
    end = start + len(found)
    if start and out[start - 1] in b"fF" and (fields := list(_FIELD.finditer(found))):
        out[start - 1 : end] = b"{" + b" " * (len(found) - 1) + b"}"
        for field in fields:
            out[start + field.start(1) : start + field.end(1) + 1] = field[1] + b","
    elif found[:3] in (b'"""', b"'''"):
        inside = re.sub(rb"\\[\r\n\"']", b"??", found[3:-3]).translate(_IN_STRING)
        out[start:end] = b'"' + inside + b'"    '
