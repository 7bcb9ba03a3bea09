"""Files of Singular: how to tell one, how ours are laid out, and how it prints an answer."""

import re
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from lsss_bridge.plugin import (
    Equations,
    Likelihood,
    Name,
    Names,
    Output,
    OutputError,
    Request,
    Sample,
    Source,
    languages,
)
from lsss_bridge.plugin.computing import Domain

_LARGEST_INT = 2**31 - 1
_MOST_VARIABLES = 32767
_RING = r"(?m)^\s*ring\s+\w+\s*(=\s*(\d+\s*,|\(\s*\w+\s*[,)]|(QQ|ZZ|\(ZZ)\b|[a-z]+\s*,)|;)"
_PRINTED = r"\s*_\[1(,1)?\]=[^=\n]+(\n\s*_\[[0-9,]+\]=[^=\n]*)*\s*"


class _Spelling(languages.Spelling):
    def escaped(self, text: str) -> str:
        """Singular reads `a^2/3` as `a^(2/3)`."""
        return re.sub(r"(\^[0-9]+)/(?=[0-9])", r"\1 /", text) if "^" in text else text


class Singular(languages.IdealLanguage):
    name = "singular"
    description = "Singular's ideals and matrices, and the bases that it prints"
    extensions = (".sing",)
    gives_way = True
    wrapper = Path(__file__).with_name("wrapper.sing")
    next_step = "option(redSB); std(eqs);"
    structures = languages.Structures(symbols=False)

    @cached_property
    def dialect(self) -> languages.Dialect:  # type: ignore[override]
        from .dialect import SINGULAR

        return SINGULAR

    def respell(self, text: bytes) -> bytes:
        from .respelling import respell

        return respell(text)

    def sniff(self, sample: Sample) -> Likelihood:
        is_marked = re.search(_RING, sample.head) or re.fullmatch(_PRINTED, sample.head)
        may_be = re.search(r"\b(ring|intmat|LIB)\s|\A\s*\w+\[1(,1)?\]=", sample.head)
        return Likelihood.CERTAIN if is_marked else Likelihood(bool(may_be))

    def read_solution(self, source: Source, request: Request) -> languages.Answer:
        from .answers import read_answer

        return read_answer(self, source)

    def spelling(
        self, names: Names, domain: Domain, reserved: Iterable[str] = ()
    ) -> languages.Spelling:
        taken, can = ["R", *reserved], self.structures
        return _Spelling(self.dialect, names, domain, reserved=taken, structures=can)

    def write_system(self, system: Equations, out: Output) -> None:
        if len(system.unknowns) > _MOST_VARIABLES:
            out.notes.append(f"Singular takes no ring of more than {_MOST_VARIABLES:,} variables")
        super().write_system(system, out)

    def ring(self, rows: Equations, spelling: languages.Spelling) -> tuple[str, str]:
        modulus, parameters = rows.domain.modulus or 0, rows.domain.parameters
        indices = [n.numbers for n in (rows.unknowns, Names.of(parameters)) if len(n)]
        if not len(rows.unknowns):
            raise OutputError("a ring of Singular needs a variable", "Use another format.")
        if max(modulus, *(int(abs(numbers).max()) for numbers in indices)) > _LARGEST_INT:
            cause = "Singular takes no prime and no index of more than 31 bits"
            raise OutputError(cause, "Use another format.")
        ground = ", ".join([str(modulus), *map(spelling.name, parameters)])
        return f"ring R = ({ground}), (", "), dp;\n"

    def name_range(self, first: Name, last: Name, spelling: languages.Spelling) -> str:
        return f"{spelling.name(first)[:-1]}..{last.indices[0]})"

    def list_assignment(self, name: str) -> tuple[str, str]:
        return f"ideal {name} =\n", "\n;\n"
