"""A file of FORM reduced to its equations, with every byte left in its place.

`id x = e;` and `fill T(1) = e;` become `x = e;`, and `Local E = e;` becomes `e;`. What cannot
change those is blanked out. All else is refused, since we do not run FORM's programs.
"""

import re
from collections import Counter
from string import ascii_letters
from typing import NamedTuple

import numpy as np

from lsss_bridge.plugin import InputError, Source

_RUN_IT = "Let FORM print the expressions, and give its output."
_TOP = re.compile(rb"(?:\*[^\n]*\n)*")
_LOCAL = rb"(?:(?i:local|l|global|g)[\s,]+)?([A-Za-z][A-Za-z0-9]*)\s*="
_RULE = rb"(?i:id|identify|also|al|fill)[\s,]+"
_TARGET = re.compile(rb"[A-Za-z][A-Za-z0-9]*(\([^()]*\))?")
_PASSED_OVER = re.compile(
    rb"""(?ix) (auto(declare)?[\s,]+)? (s|symbols?|cf|cfun|cfunctions?|commuting) [\s,][^()]*
    | (c?table|format|on|off|b|brackets?|ab|antibrackets?) \b[^=]*
    | print \b.* | polyratfun""",
    re.S,
)
_INSTRUCTION = re.compile(rb"[\n;][ \t]*((?:#|\.[A-Za-z])[^\n]*)")
_HARMLESS = re.compile(
    rb"(?i)#\s*([-+:]|(re|un)?define\b|message\b)|\.(sort|global)\s*(:[^;]*)?;?\s*$"
)
_BANNER = re.compile(rb"\s*(?:T|Par)?FORM \d")
_PRINTED = re.compile(rb"(?m)^   ([A-Za-z][A-Za-z0-9]*) =[^;]*;?")
_STATISTICS = re.compile(
    rb"\n(?:W?Time =|  +\S* +Terms (?:in|active|left)|  +Bytes used| +[\d.]+ sec)[^\n]*"
)
_PART = rb"(?:[^(),;]++|\((?:[^();]++|\([^();]*+\))*+\))*+"
_RAT = re.compile(rb"rat\((?<!\wrat\()(%s),(%s\))(?!\s*(?:\^|\*\*))" % (_PART, _PART))
_REFUSED = {
    b"?": ("a wildcard makes this a pattern, and not one equation", "Write out each case."),
    b"`": ("the preprocessor's variables are not put in", _RUN_IT),
    b"$": ("dollar variables are not put in", _RUN_IT),
    b"[": ("names in square brackets are not supported", "Use a plain name."),
    b".": ("dot products, decimals and `...` are not supported", "Write it out."),
    b"#": ("unexpected `#`", "An instruction must start its line."),
    b":": ("unexpected `:`", "If the file is not FORM, name its format with --from."),
}


class Reduced(NamedTuple):
    text: bytes
    is_table: bool
    """Else it has expressions, or nothing."""
    modulus: int | None
    warnings: list[str]


def _blanked(found: re.Match[bytes]) -> bytes:
    """All but the first character, which is a line break or a `;`."""
    return found[0][:1].ljust(len(found[0]))


class Reducer:
    """Works on the text after `;` and a line break, so that every statement follows both."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._modulus: int | None = None
        self._rat = b"rat"
        self._warnings: list[str] = []

    def error(self, at: int, cause: str, hint: str) -> InputError:
        return InputError(cause, hint, self._source.locate(at - 2))

    def reduced(self, wanted: str | None = None) -> Reduced:
        """If one is `wanted`, the expressions keep their names. The first comments stay."""
        original = self._source.read()
        text = b";\n" + (original if b"\n" in original else original.replace(b"\r", b"\n"))
        text = re.sub(rb"\n\*[^\n]*", _blanked, self._without_log(text))
        text = self._without_instructions(re.sub(rb";(?:\s*+\*[^\n]*)+", _blanked, text))
        text = re.sub(
            rb";\s*+(?!Local [A-Za-z][A-Za-z0-9]*+ =|%s|%s)(?P<all>[^;]+)" % (_LOCAL, _RULE),
            self._other,
            text,
        )
        for sign, (cause, hint) in _REFUSED.items():
            if (at := text.find(sign)) >= 0:
                raise self.error(at, cause, hint)
        is_table = bool(re.match(rb"[;\s]*%s" % _RULE, text))
        text = self._rules(text) if is_table else self._expressions(text, (wanted or "").encode())
        top = re.sub(rb"(?m)^\*", b"#", _TOP.match(original)[0])  # type: ignore[index]
        text = top + self._fractions(text)[2 + len(top) :]
        return Reduced(text, is_table, self._modulus, self._warnings)

    def _without_log(self, text: bytes) -> bytes:
        """Of a run's output, only the last that it printed of each expression."""
        if not _BANNER.match(text, 1):
            return _STATISTICS.sub(_blanked, text) if b"." in text else text
        if failure := re.search(rb"(?m)^\S.* (-->|==>)|^Program terminating", text):
            raise self.error(failure.start(), "this run of FORM has failed", "Repeat it.")
        kept = bytearray(b";".ljust(len(text)))
        for found in {found[1]: found for found in _PRINTED.finditer(text)}.values():
            kept[found.start() : found.end()] = found[0]
        return bytes(kept)

    def _without_instructions(self, text: bytes) -> bytes:
        if b"#" not in text and b"." not in text:
            return text
        if end := re.search(rb"\.(?i:end)\b(?<=[\s;]....)", text):
            text = text[: end.start()].ljust(len(text))

        def blanked(found: re.Match[bytes]) -> bytes:
            if not _HARMLESS.match(found[1]):
                word = re.split(rb"[^#.\w]", found[1])[0].decode()
                raise self.error(
                    found.start(1), f"the instruction `{word}` is not run here", _RUN_IT
                )
            return _blanked(found)

        return _INSTRUCTION.sub(blanked, text)

    def _other(self, found: re.Match[bytes]) -> bytes:
        """A statement that is neither a rule nor an expression."""
        statement, at = found["all"].rstrip(), found.start("all")
        word = re.match(rb"\w*", statement)[0].decode()  # type: ignore[index]
        if modulus := re.fullmatch(rb"(?i)mod(?:ulus)?[\s,]+([0-9]{1,999})", statement):
            if self._modulus not in (None, int(modulus[1])):
                raise self.error(at, "this is a second modulus", "Use one prime.")
            self._modulus = int(modulus[1])
        elif function := re.fullmatch(rb"(?i)polyratfun[\s,]+([a-z][a-z0-9]{2,})", statement):
            self._rat = function[1]
        elif re.fullmatch(rb"(?i)(f|nf|n?functions?)[\s,][^()=]*", statement):
            place = self._source.locate(at - 2)
            self._warnings.append(f"{place}: these functions are taken to commute")
        elif not _PASSED_OVER.fullmatch(statement):
            what = f"this form of `{word}`" if word else "this statement"
            raise self.error(at, f"{what} is not supported, and could change the system", _RUN_IT)
        return _blanked(found)

    def _refuse_mixture(self, found: re.Match[bytes] | None) -> None:
        if found:
            cause = "FORM would apply this file's rules to its expressions, which is not done here"
            raise self.error(found.start(1), cause, _RUN_IT)

    def _rules(self, text: bytes) -> bytes:
        self._refuse_mixture(re.search(rb";\s*+(?!%s)(%s)" % (_RULE, _LOCAL), text))
        return re.sub(rb";(\s*%s)([^;=]*)=?([^;]*)" % _RULE, _Rules(self), text)

    def _expressions(self, text: bytes, wanted: bytes) -> bytes:
        """Each becomes `0+e`, which is never just a name. One that others use is assigned, and so
        are all if one is `wanted`."""
        codes = np.frombuffer(result := bytearray(text), np.uint8)
        stops, ends = np.flatnonzero(codes == ord("=")) + 1, np.flatnonzero(codes == ord(";"))
        starts = ends[ends.searchsorted(stops) - 1] + 1
        if len(again := stops[1:][starts[1:] == starts[:-1]]):
            raise self.error(int(again[0]) - 1, "unexpected `=`", "A `;` may be missing before it.")
        sizes = np.diff(np.column_stack([starts, stops]).ravel(), prepend=0, append=len(text))
        in_head = np.repeat(np.arange(len(sizes)) % 2 == 1, sizes)
        heads = codes[in_head].tobytes().replace(b"Local ", b" ")
        codes[in_head] = ord(" ")
        names = heads.replace(b"=", b" ").split()
        if len(names) != len(stops) or b"," in heads:
            self._refuse_mixture(re.search(rb";\s*(%s)" % _RULE, text))
            names = re.findall(rb"(\w+)\s*=", heads)
        if len(assigned := set(names)) < len(names):
            twice = Counter(names).most_common(1)[0][0]
            at = int(stops[names.index(twice)]) - 1
            raise self.error(at, f"{twice.decode()} is defined twice", _RUN_IT)
        assigned = assigned if wanted else self._used(assigned, heads, result)
        codes[stops - 2], codes[stops - 1] = b"0+"
        for name, stop in zip(names, stops.tolist(), strict=True) if assigned else ():
            if name in assigned:
                result[stop - len(name) - 1 : stop] = name + b":"
        return bytes(result)

    def _used(self, names: set[bytes], heads: bytes, bodies: bytearray) -> set[bytes]:
        shared = bytes(c for c in ascii_letters.encode() if c in heads and c in bodies)
        firsts = bytes(c for c in shared if re.search(rb"%c(?<!\w.)" % c, heads))
        words = re.findall(rb"[%s](?<!\w.)\w*" % firsts, bodies) if firsts else []
        if used := names.intersection(words):
            shown = ", ".join(sorted(map(bytes.decode, used))[:10])
            self._warnings.append(f"{self._source.name}: passed over {shown}, which others use")
        return used

    def _fractions(self, text: bytes) -> bytes:
        """`rat`, `num` and `den` as plain arithmetic, which the compiled scanner reads."""
        if self._rat != b"rat":
            text = re.sub(rb"\b%s(?=\s*\()" % self._rat, b"rat".rjust(len(self._rat)), text)
        if not any(all(c in text for c in word) for word in (b"rat(", b"num(", b"den(")):
            return text
        if re.search(rb"(?:[/^]|\*\*)[-+\s]*(?:rat|den)\(", text):
            return text
        text = re.sub(rb"num\((?<!\wnum\()(?=%s\))" % _PART, b"   (", text)
        text = re.sub(rb"den\((?<!\wden\()(?=%s\))" % _PART, b" 1/(", text)
        return _RAT.sub(lambda found: b" (%s)/(%s" % found.groups(), text)


class _Rules:
    """Drops each rule's keyword. It refuses one that FORM would not apply as an equation."""

    def __init__(self, reducer: Reducer) -> None:
        self.error = reducer.error
        self._seen: set[bytes] = set()

    def __call__(self, found: re.Match[bytes]) -> bytes:
        keyword, left, right = found.groups()
        target, at = b"".join(left.split()), found.start(2)
        if (
            not _TARGET.fullmatch(target)
            or re.search(rb"\w\s+\w", left)
            or found.end(2) == found.end()
        ):
            cause = "only a symbol, or a function with its arguments, can have a rule here"
            raise self.error(at, cause, "Write id name = value, without options.")
        if target in self._seen:
            raise self.error(at, f"this is a second rule for {target.decode()}", "Keep one.")
        self._seen.add(target)
        value = right.translate(None, b" \t\r\n")
        if target in value and re.search(rb"(?<!\w)%s(?![\w(])" % re.escape(target), value):
            cause = (
                f"{target.decode()} is on both sides, so this rule is a step and not an equation"
            )
            raise self.error(at, cause, "Write the equation as Local E = left - right.")
        return b";".ljust(len(keyword) + 1) + found[0][len(keyword) + 1 :]
