"""Answers as MATLAB and Octave show them: symbolic values by name, a column, or a basis."""

import re
from dataclasses import replace

from lsss_bridge.plugin import InputError, Location, Names, Request, Source, languages
from lsss_bridge.plugin.computing import memory

_NUMBER = r"-?[0-9]+(?:/[0-9]+|(?:\.[0-9]*)?(?:e[-+]?[0-9]+)?)"
_NUMBERS = re.compile(rf"\s*(\w+) =((?:\s++{_NUMBER})++)\s*")
_ASSIGNED = re.compile(r"\s*(\w+) *= *\[([-0-9/.e,; ]+)\];?\s*")  # as `mat2str` gives it
_MATRIX = re.compile(r"\s*(\w+) = \(sym\) Matrix\(\[\[(.*)\]\]\) +\(\d+\W?x?\d+ matrix\)\s*")
_VALUE = re.compile(r"\s*(\w+)(?: = \(sym\)|:) (\S[^\r\n]*)")
_STRUCTURE = re.compile(r"\s*\w+ =\s*struct with fields:")
_NONE = re.compile(r"\s*\w+ = \{\}\(0x0\)\s*")
_KERNEL = re.compile(r"(?i)[nzk]|ns|null\w*|ker\w*|basis")


class _Plain(languages.Language):
    """Reads what is shown once it is in the project's notation."""

    name = "matlab"
    dialect = replace(
        languages.NOTATION,
        title="MATLAB",
        lists=languages.Lists(nested_is_matrix=True),
    )
    no_solution, shows_free = "[]", False


def _columns(name: str, rows: list[list[str]], source: Source) -> languages.Answer:
    """One column is a solution, unless it is named like a kernel; several span one."""
    if len(set(map(len, rows))) > 1:
        raise InputError("the rows of this answer differ in length", "", Location(source.name))
    columns = [f"[{', '.join(column)}]" for column in zip(*rows, strict=True)]
    if len(columns) == 1 and not _KERNEL.fullmatch(name):
        return _Plain().read_tuple(Source.from_text(columns[0], source.name))
    draft = _Plain().read(Source.from_text(f"[{', '.join(columns)}]", source.name), Request())
    return languages.Answer(Names.of([]), draft, form="basis")


def displayed(source: Source) -> languages.Answer | None:
    """None if the file is rather a script."""
    if re.match(r"\s*(%|syms )", source.sample().head):
        return None
    memory.require(20 * (source.size or 0), f"{source.name}, which is read whole,")
    text = source.read().decode(errors="replace")
    if found := _MATRIX.fullmatch(text):
        return _columns(found[1], [row.split(", ") for row in found[2].split("], [")], source)
    if found := _NUMBERS.fullmatch(text) or _ASSIGNED.fullmatch(text):
        lines = re.split(r"[;\r\n]", found[2].replace(",", " "))
        return _columns(found[1], [line.split() for line in lines if line.strip()], source)
    structure = _STRUCTURE.match(text)
    rest = text[structure.end() if structure else 0 :]
    if not (structure or "(sym" in text or _NONE.fullmatch(text)):
        if "<class sym>" not in text:
            return None
    elif _NONE.fullmatch(text) or not _VALUE.sub("", rest).strip():
        rules = ", ".join(f"{name} = {value}" for name, value in _VALUE.findall(rest))
        return _Plain().read_solution(Source.from_text(f"[{rules}]", source.name), Request())
    hint = "Show each value on one line: in Octave, `sympref display flat` and [x, y] = solve(...)."
    raise InputError("this display cannot be read", hint, Location(source.name))
