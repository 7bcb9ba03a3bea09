"""MATLAB's text made regular, with every byte in its place.

What a blank, a line's end, a quote or `end` means there depends on the brackets around it. This
settles it once, so that the scanner and the grammar need not know. `grammars/matlab.lark` says
what comes out. What cannot be read becomes `?` (it may assign anything) or a backquote.
"""

import re

import numpy as np

from lsss_bridge.plugin import InputError, Source
from lsss_bridge.plugin.computing import memory, warn

OPENING = b"if for parfor while switch try do unwind_protect"
CLOSING = b"end endif endfor endparfor endwhile endswitch end_try_catch until end_unwind_protect"
_OPENING, _CLOSING = frozenset(OPENING.split()), frozenset([*CLOSING.split(), b"endfunction"])
_BEFORE_A_STATEMENT = frozenset(b"else try otherwise do unwind_protect".split())
_KEYWORDS = _OPENING | _CLOSING | _BEFORE_A_STATEMENT | {b"elseif", b"case", b"catch"}
_KEPT = frozenset(b"syms clear clearvars break continue return quit exit".split())
_WILD = frozenset(b"load run source global persistent eval evalin assignin".split())
_HARMLESS = frozenset(
    b"""axis beep box cla clc clf close colorbar commandwindow diary drawnow echo figure format grid
    hold home legend more pause shg tic toc warning who whos""".split()
)
_TOKEN = re.compile(
    rb"(?P<gap>(?:[ \t\f]++|\.\.\.[^\r\n]*+(?:\r\n?|\n|\Z)"
    rb"(?:[ \t]*+[%#][^\r\n]*+(?:\r\n?|\n))*+)++)"
    rb"|(?P<number>(?:[0-9]++(?:\.(?![*/\\^']|\.\.)[0-9]*+)?|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?\w*+)"
    rb"|(?P<word>\.?[A-Za-z_]\w*+)|(?P<comment>[%#][^\r\n]*+)|(?P<sign>\.'|[\s\S])"
)
_STARTS_AN_ENTRY = re.compile(rb"""[\w(\[{'"@]|\.[0-9]|[~!](?!=)|[-+](?![\s=])""")
_STRING = re.compile(rb"""'(?:[^'\r\n]|'')*+'|"(?:[^"\\\r\n]|\\.|"")*+"|"[^"\r\n]*+\"""")
_BLOCK_COMMENT = re.compile(rb"(?<![^\r\n])[ \t]*[%#]([{}])[ \t]*(?![^\r\n])")
_ALONE = re.compile(rb"[ \t]*(?:\([ \t]*\)[ \t]*)?(?=[;,\r\n%#]|\Z)")
_COMMAND_WORDS = re.compile(
    rb"""[ \t]++(?![=(]|[-+*/\\^<>=~!&|.:]+[\s=])"""
    rb"""(?:\.\.\.[^\r\n]*(?:\r\n?|\n)|'[^'\r\n]*'|"[^"\r\n]*"|[^;,\r\n%#])++"""
)
_HEADER = re.compile(
    rb"(?:\s*(?:\[[^]]*\]|\w+)\s*=)?(?:\s|\.\.\..*)*([\w.]+)[ \t]*(\([^)]*\))?|(?:)"
)
_CONTINUATION = re.compile(rb"\.\.\.[^\r\n]*[\r\n]+")
_DECLARATIONS = re.compile(rb"(?:syms [\w ]++\r?\n)++")
_EXACT = re.compile(rb"sym\('-?[0-9]+(?:/[0-9]+)?'\)")
_PLAIN = bytes(c for c in range(128) if chr(c).isalnum()) + b"_+-*/^=() \n;"
_PRINTABLE = bytes(c if 32 <= c < 127 and c not in b'"\\' else 95 for c in range(256))
_LONG_INTEGER = re.compile(rb"""sym\(['"][-0-9/]*|(?<![\w.])([0-9]{16,}+)(?![\w.])""")
_PART = 1 << 17  # bytes that the cache holds
_LONG = 4096  # bytes of a list, or of declarations, that are worth the compiled scanner


def respelt(source: Source, functions: frozenset[str]) -> Source:
    """A file must not define its own version of one of the `functions`."""
    memory.require(6 * (source.size or 0), f"{source.name}, which is read whole,")
    original = source.read()
    text = (respeller := _Respeller(original)).run()
    for at in respeller.doubtful_comments:
        cause = "MATLAB and Octave may differ on whether this starts a block comment"
        hint = "Put it on a line of its own between two statements, or remove the brace."
        raise InputError(cause, hint, source.locate(at))
    for name, at in respeller.defined.items():
        if name in functions:
            cause = f"the file has its own function `{name}`, which is not evaluated"
            raise InputError(cause, "See `lsss wrapper matlab`.", source.locate(at))
    for found in _LONG_INTEGER.finditer(original) if may_be_long(text) else ():
        is_code = text[found.start()] == found[0][0]
        if found[1] and is_code and (len(found[1]) > 300 or int(found[1]) != float(found[1])):
            place = source.locate(found.start())
            warn(f"{place}: MATLAB would round this integer to a double; it is read exactly")
            break
    return source.respelt(text)


def may_be_long(text: bytes) -> bool:
    """True if it has 16 digits in a row, since 8 of those are aligned."""
    codes = np.frombuffer(text, np.uint8, len(text) // 8 * 8)
    parts = (codes[at : at + _PART] - ord("0") < 10 for at in range(0, len(codes), _PART))
    return any((digits.view(np.uint64) == 0x0101010101010101).any() for digits in parts)


def _is_plain_column(codes: np.ndarray) -> bool:
    """Whether `;` ends each line and nothing else, and no blank parts two entries."""
    blank, end, semicolon, equals = (codes == code for code in b" \n;=")
    sign = (codes == ord("+")) | (codes == ord("-")) | equals
    is_harmless = sign[:-3] | (sign[2:-1] & (blank | equals)[3:])
    is_odd = (semicolon[:-1] != end[1:]) | (end[:-1] & semicolon[1:])
    return not (is_odd.any() or (blank[1:-2] & ~is_harmless).any())


def _column(body: bytes) -> bytes | None:
    """Rows of one entry each, as items with commas between; None unless they are plainly that."""
    rows = b"%s))" % (_EXACT.sub(b"0", body) if b"'" in body else body).strip()
    codes = np.frombuffer(rows, np.uint8)
    parts = (codes[at : at + _PART + 3] for at in range(0, len(codes), _PART))
    if rows.translate(None, _PLAIN) or not all(map(_is_plain_column, parts)):
        return None
    if b"'" in body:
        body = body.replace(b"sym('", b"(    ").replace(b"')", b" )")
    return body.replace(b";", b",")


class _Respeller:
    def __init__(self, text: bytes) -> None:
        self.text = b"   " + text[3:] if text.startswith(b"\xef\xbb\xbf") else text
        self.out = bytearray(text)
        self.brackets: list[int] = []  # where the open ones are
        self.blocks: list[int] = []  # for each open one, where it starts if it is a function
        self.seen: set[bytes] = set()
        self.after_operand, self.at_start = False, True
        self.separator = -1  # where the last token is, if it parts the entries of a matrix
        self.is_function = False
        self.closed_function = -1
        self.defined: dict[str, int] = {}  # where each function starts that is not read
        self.doubtful_comments: list[int] = []  # each `%{` that ends or interrupts a line of code

    def put(self, start: int, end: int, new: bytes = b"") -> None:
        self.out[start:end] = new.ljust(end - start)

    @property
    def in_matrix(self) -> bool:
        return bool(self.brackets) and self.text[self.brackets[-1]] in b"[{"

    def run(self) -> bytes:
        at = 3 if self.out.startswith(b"\xef\xbb\xbf") else 0
        while token := _TOKEN.match(self.text, at):
            at = getattr(self, f"_{token.lastgroup}")(token[0], at, token.end())
        if functions := [start for start in self.blocks if start >= 0]:
            self._drop_function(functions[0], len(self.text))
        return bytes(self.out)

    def _operand(self, end: int) -> int:
        self.after_operand, self.at_start, self.separator = True, False, -1
        return end

    def _gap(self, token: bytes, start: int, end: int) -> int:
        if token != b" ":
            self.put(start, end)
            marks = _BLOCK_COMMENT.finditer(token)
            self.doubtful_comments += (start + m.start(1) - 1 for m in marks if m[1] == b"{")
        if self.after_operand and self.in_matrix and _STARTS_AN_ENTRY.match(self.text, end):
            self._separate(b",", start)
        return end

    def _number(self, token: bytes, start: int, end: int) -> int:
        return self._operand(end)

    def _comment(self, token: bytes, start: int, end: int) -> int:
        line = max(self.text.rfind(c, max(start - 200, 0), start) for c in b"\r\n") + 1
        if token.rstrip()[1:] == b"{" and _BLOCK_COMMENT.match(self.text, line):
            depth, end = 0, len(self.text)
            for mark in _BLOCK_COMMENT.finditer(self.text, line):
                depth += 1 if mark[1] == b"{" else -1
                if not depth:
                    end = mark.end()
                    break
        elif token.rstrip()[1:] == b"{":
            self.doubtful_comments.append(start)
        self.put(start, end)
        return end

    def _word(self, word: bytes, start: int, end: int) -> int:
        if word[0] == ord("."):  # a field
            self.put(start, start + 1, b"$")
        elif self.brackets and word == b"end":
            self.put(start, end, b"#")
        elif not self.brackets and (word in _KEYWORDS or word == b"function"):
            return self._keyword(word, start, end)
        elif self.at_start and (after := self._command(word, start, end)):
            return self._operand(after)
        self.seen.add(word)
        return self._operand(end)

    def _keyword(self, word: bytes, start: int, end: int) -> int:
        self.after_operand, self.at_start = False, word in _BEFORE_A_STATEMENT
        if word == b"function":
            return self._function(start, end)
        if word in _OPENING:
            self.blocks.append(-1)
        elif word in _CLOSING and self.blocks:
            if (opened := self.blocks.pop()) >= 0:
                self._drop_function(opened, end)
        elif word in _CLOSING and self.is_function:
            self.put(start, len(self.text))
            if self.closed_function >= 0:  # it was nested, and shares the variables
                self.put(self.closed_function, self.closed_function + 2, b"?;")
            return len(self.text)
        return end

    def _function(self, start: int, end: int) -> int:
        """The first function of a function file is read as a script, and no other function is."""
        header = _HEADER.match(self.text, end)
        assert header
        if self.is_function or self.out[:start].strip(b" \r\n\xef\xbb\xbf"):
            self.blocks.append(start)
            self.defined[(header[1] or b"").decode()] = start
        else:
            self.is_function, self.at_start = True, True
            self.put(start, header.end())
            if names := re.findall(rb"\w+", header[2] or b""):
                self.put(start, header.end(), b"syms ~ " + b" ".join(names))
                self.at_start = False
                self.seen.update(names)
        return header.end()

    def _drop_function(self, start: int, end: int) -> None:
        self.put(start, end)
        self.closed_function = start

    def _command(self, word: bytes, start: int, end: int) -> int:
        """The end of a statement such as `hold on`; 0 if this is of another kind."""
        if word == b"syms" and not self.seen and (after := self._declarations(start)):
            return after
        alone = _ALONE.match(self.text, end)
        found = alone or (word not in self.seen and _COMMAND_WORDS.match(self.text, end))
        if not found:
            return 0
        if word in _KEPT:
            words = b"" if alone else _CONTINUATION.sub(lambda m: b" " * len(m[0]), found[0])
            self.put(end, found.end(), re.sub(rb"[^\w \t()*-]", b"*", words))
            self.seen.update(words.split() if word == b"syms" else ())
        else:
            is_script = alone and word not in self.seen and word not in _HARMLESS
            self.put(start, found.end(), b"?" if is_script or word in _WILD else b"")
        return found.end()

    def _declarations(self, start: int) -> int:
        """Very many symbols at the start of a file are not listed: `syms @` stands for all."""
        found = _DECLARATIONS.match(self.text, start)
        if not found or len(found[0]) < _LONG or re.search(rb" (?:[ijIJ]|pi)\s", found[0]):
            return 0
        size = len(found[0]) - 2
        self.put(start, found.end() - 1, b"syms @ %".ljust(size) + b"\n")  # a comment costs nothing
        return found.end() - 1

    def _separate(self, mark: bytes, at: int) -> None:
        """Between the entries or rows of a matrix, of which empty ones do not count."""
        if self.separator >= 0 and mark == b";":
            self.out[self.separator] = ord(" ")
        elif not self.after_operand and self.out[self.brackets[-1] + 1 : at].strip() == b"":
            self.out[at] = ord(" ")
            return
        self.out[at], self.separator, self.after_operand = mark[0], at, False

    def _sign(self, sign: bytes, start: int, end: int) -> int:
        if sign in b",;\r\n":
            if self.in_matrix:
                self._separate(b"," if sign == b"," else b";", start)
            elif not self.brackets:
                self.put(start, end, b" " if self.at_start else b";")
                self.after_operand, self.at_start = False, True
            elif sign == b",":
                self.after_operand = False
            return end
        if sign == b'"' or (sign == b"'" and not self.after_operand):
            if found := _STRING.match(self.text, start):
                end = found.end()
                self.put(start, end, b'"%s"' % found[0][1:-1].translate(_PRINTABLE))
            else:
                self.put(start, end, b"`")
            return self._operand(end)
        if sign in b")]}":
            self._close(start)
            return self._operand(end)
        if sign in (b"'", b".'"):
            return self._operand(end)
        if sign == b"[" and (after := self._long_column(start)):
            return self._operand(after)
        if sign in b"([{":
            self.brackets.append(start)
        elif sign in b"?$" or sign[0] > 126:
            self.put(start, end, b"`")
        self.after_operand, self.at_start, self.separator = False, False, -1
        return end

    def _is_system(self, start: int, end: int) -> bool:
        """Whether these brackets hold many equations, or many unknowns."""
        if end - start < _LONG or self.text[start] != ord("["):
            return False
        is_named = re.search(rb"\bvars *= *\Z", self.text[max(start - 20, 0) : start])
        return bool(is_named) or self.out.find(b"==", start, end) >= 0

    def _long_column(self, start: int) -> int:
        """The quick way through the lists that we write."""
        end = -1 if self.brackets else self.text.find(b"]", start)
        if not (self._is_system(start, end) and (items := _column(self.text[start + 1 : end]))):
            return 0
        self.out[start], self.out[start + 1 : end], self.out[end] = ord("{"), items, ord("}")
        return end + 1

    def _close(self, at: int) -> None:
        if self.separator >= 0:
            self.out[self.separator] = ord(" ")
        if self.brackets:
            start = self.brackets.pop()
            if self.text[at] == ord("]") and self._is_system(start, at):
                self.put(start, at + 1, b"{%s}" % self.out[start + 1 : at].replace(b";", b","))
