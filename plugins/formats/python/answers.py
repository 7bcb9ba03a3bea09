"""Reading a solution as SymPy or Sage prints it, where `1/2` is a fraction.

Each form is first made one list of `unknown == value`, or of values, which the scanner can read.
"""

import re

from lsss_bridge.plugin import Request, Source, languages
from lsss_bridge.plugin.computing import memory

from .dialects import ANSWERS
from .layout import marked

_DECLARATION = re.compile(rb"var\([^)]*\)")
_TUPLE = re.compile(rb"(?s)\A(\s*)(?:\{|FiniteSet\()\s*\((.*?),?\s*\)\s*[})]\s*\Z")
_FRACTION = re.compile(rb"\bS\((\w+)\)")


class _Answers(languages.Language):
    no_solution, shows_free, arbitrary = "[]", False, "_r"

    def __init__(self, dialect: languages.Dialect) -> None:
        self.dialect = ANSWERS[dialect]
        self.respell = lambda text: marked(text, is_python=False)


def read(dialect: languages.Dialect, source: Source, request: Request) -> languages.Answer:
    memory.require(6 * (source.size or 0), f"{source.name}, which is read whole,")
    text, is_sage = source.read(), dialect.title == "Sage"
    start = re.match(rb"(?:\s*#[^\n]*)*", text).end()  # type: ignore[union-attr]
    comments, text = text[:start], text[start:]
    declared = set(re.findall(rb"\w+", b" ".join(_DECLARATION.findall(text))))
    if found := _TUPLE.match(text):
        text = found[1] + b"[" + found[2] + b"]"
    elif text.strip() == b"EmptySet":
        text = b"[]"
    elif b"{" in text:
        text = text.replace(b"{", b"[").replace(b"}", b"]").replace(b": ", b"==")
    if is_sage:
        declared.update(re.findall(rb"\b(r\d+) *==", text) if re.search(rb"r\d", text) else ())
        text = re.sub(rb"r(?<!\wr)\d+\b", lambda m: m[0] if m[0] in declared else b"_" + m[0], text)
    elif b"S(" in text and b"S" not in declared:
        text = _FRACTION.sub(rb"  \1 ", text)
    format, plain = _Answers(dialect), Source.from_text(comments + text, source.name)
    answer = format.read_tuple(plain) if found else format.read_solution(plain, request)
    constants = answer.values.constants.items()
    answer.values.constants = {k: ours for k, ours in constants if k.encode() not in declared}
    return answer
