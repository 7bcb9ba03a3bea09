"""Files of Macaulay2: how to tell one, how ours are laid out, and how it prints an answer."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from lsss_bridge.plugin import (
    Equations,
    InputError,
    Likelihood,
    Location,
    Name,
    Names,
    OutputError,
    Request,
    Sample,
    Source,
    languages,
)
from lsss_bridge.plugin.computing import Domain

_FEW_VARIABLES = 20  # more stand in braces, where the scanner reads them
_MARK = (
    r"(?m)^[\w ]*=[ (]*(frac[ (]*)?(QQ|ZZ ?/ ?\d+|GF[ (]*\d+)[ )]*\[\s*[A-Za-z{]"
    r"|^[\w =(]*\bmatrix *(\( *(QQ|ZZ|GF)[^{}\n]*, *)?\{\s*\{"
)
_PRINTED = r"\s*(?P<image>image )?matrix ?\{(?P<rows>(\{[^{}]*\},? ?)*)\}\s*"
_IDEAL = r"(?s)\s*(?:R = [^;]*;\s*sol = promote\(ideal\((.*)\), R\);|ideal ?(\(.*\)|\S+))\s*"
_LONG_LIST = rb"([({][^=]{1000,}\n)"
_COMMA = r",(?![-0-9,]*\])"


class _Spelling(languages.Spelling):
    has_negatives = False
    """The printer puts all of a family's numbers between the same texts."""

    def indexed(self, head: str, groups: Sequence[Any]) -> str:
        inside = self.listed(groups[0])
        is_bare = inside.isdigit() and not self.has_negatives
        return f"{head}_{inside}" if is_bare else f"{head}_({inside})"


class Macaulay2(languages.IdealLanguage):
    name = "macaulay2"
    description = "Macaulay2's ideals and matrices, and the bases that `toString` gives"
    extensions = (".m2",)
    gives_way = True
    wrapper = Path(__file__).with_name("wrapper.m2")
    next_step = "gens gb eqs"
    structures = languages.Structures(symbols=False)

    @cached_property
    def dialect(self) -> languages.Dialect:  # type: ignore[override]
        from .dialect import MACAULAY2

        return MACAULAY2

    def respell(self, text: bytes) -> bytes:
        """Outside long lists an underscore becomes a blank, so that `M_0` is seen to mention `M`.
        The scanner leaves `0?5` to the parser, which refuses it as a decimal."""
        parts = re.split(_LONG_LIST, text.replace(b"\f", b" "))
        parts[::2] = (part.replace(b"_", b"\f").replace(b"\f-", b"_-") for part in parts[::2])
        text = b"".join(parts)
        if b"///" in text:  # a long string
            text = re.sub(rb"(?s)--[^\n]*|\"(?:[^\"\\]|\\.)*\"|(///.*?///)", _short_string, text)
        return re.sub(rb"\.(?<!\.\.)(?:(?=[0-9])|(?<=[0-9]\.)(?!\.))", b"?", text)

    def sniff(self, sample: Sample) -> Likelihood:
        is_marked = re.search(_MARK, sample.head) or re.fullmatch(_PRINTED, sample.head)
        may_be = re.search(r"\b(matrix|ideal|QQ|ZZ)\b", sample.head)
        return Likelihood.CERTAIN if is_marked else Likelihood(bool(may_be))

    def read_solution(self, source: Source, request: Request) -> languages.Answer:
        text = re.sub(r"--.*", "", source.read().decode(errors="replace"))
        text = re.sub(r"_(?:(-?[0-9]+)|\(([-0-9,]+)\))", r"[\1\2]", text)
        if ideal := re.fullmatch(_IDEAL, text):
            inside = ideal[1] or (ideal[2][1:-1] if re.match(r"\s*ideal ?\(", text) else ideal[2])
            return self.read_generators(source, re.split(_COMMA, inside or "0"))
        found = re.fullmatch(_PRINTED, text)
        texts = re.findall(r"\{([^{}]*)\}", found["rows"]) if found else []
        rows = [[e.strip() for e in re.split(_COMMA, row) if e.strip()] for row in texts]
        if not found or (len(rows) > 1 and not found["image"]):
            cause = "this is not a Groebner basis or a kernel as Macaulay2's `toString` gives one"
            hint = "Save `toString gens gb eqs` or `toString ker A`."
            raise InputError(cause, hint, Location(source.name))
        if found["image"]:
            return self.read_columns(source, rows)
        return self.read_generators(source, rows[0] if rows else [])

    def spelling(
        self, names: Names, domain: Domain, reserved: Iterable[str] = ()
    ) -> languages.Spelling:
        taken, can = ["R", *reserved], self.structures
        dialect = replace(self.dialect, naming=replace(self.dialect.naming, rest="'"))
        spelling = _Spelling(dialect, names, domain, reserved=taken, structures=can)
        spelling.has_negatives = bool((names.numbers < 0).any())
        return spelling

    def ring(self, rows: Equations, spelling: languages.Spelling) -> tuple[str, str]:
        if (rows.domain.modulus or 0) >= 2**32:
            cause = "Macaulay2 loads numbers wrongly modulo a prime of more than 32 bits"
            raise OutputError(cause, "Use a smaller prime, or another format.")
        field = f"ZZ/{rows.domain.modulus}" if rows.domain.modulus else "QQ"
        if parameters := ", ".join(map(spelling.name, rows.domain.parameters)):
            field = f"(frac({field}[{parameters}]))"
        is_long = len(rows.unknowns) > _FEW_VARIABLES and rows.unknowns.first is None
        return f"R = {field}[" + "{" * is_long, "}" * is_long + "];\n"

    def name_range(self, first: Name, last: Name, spelling: languages.Spelling) -> str:
        return f"{spelling.name(first)}..{spelling.name(last)}"

    def list_assignment(self, name: str) -> tuple[str, str]:
        """Without `promote`, an ideal of numbers would not be one of the ring."""
        return f"{name} = promote(ideal(\n", "\n), R);\n"


def _short_string(found: re.Match[bytes]) -> bytes:
    return b'"%s"' % (b" " * (len(found[0]) - 2)) if found[1] else found[0]
