"""Files of MATLAB and Octave: how to tell one. The other modules are loaded when needed.
It imports only `lsss_bridge.plugin` and the modules under it."""

import re
from functools import cached_property
from pathlib import Path

from lsss_bridge.plugin import (
    Equations,
    Likelihood,
    Output,
    Request,
    Sample,
    Solution,
    Source,
    languages,
)

# No older language reads a file with one of these, unless it also has a mark of its own.
_MARKS = r"""(?mx) ^[ \t]*+ (
    syms\ +[A-Za-z] | pkg\ +load\b | (clear|close)\ +all\b | (clc|clear)[ \t]*[;,\r\n]
  | function\b[^\n=]*=\ *\w | function\ +\w+\ *(\(|\r?$) | end(for|if|while|function)\b
  | for\ +\w+\ *=\ *\w+\ *: | (disp|fprintf)\ *\(\ *['"] | %\ This\ needs\ the\ Symbolic
  | (scalar\ )?struct(ure\ containing\ the|\ with)\ fields: | \w+\ =\ (\(sym\b|\{\}\(0x0)
  | \w+\ =(\r?\n){2}\ +-?[0-9][-0-9/.\s]*\Z
  | ([^\n%\#]*;\ *)? \w++\ *=\ * (
      [\w(), ]*\\\ *[\w(\[] | (null|rref|linsolve|sparse|zeros|ones|eye|sym)\ *\([^()\n]*\)\ *;
    | \[ ([-+\w\s.,*/^()]*(;|\.\.\.) | [-+0-9.,/\s]*[0-9]\s+-?[0-9.]++\s*[-0-9,\]]) ))"""
_FOREIGN = r"""(?mx) \A\s*(\{|\\\\|//|--) | ^[ \t]*(import|from|ring|def)\ +\w
  | ^[^%\#'"\n]*(:=|\$\s*$|\w\[|\(\*|->)"""


class Matlab(languages.Language):
    name = "matlab"
    description = "MATLAB's and Octave's scripts, with matrices or symbolic equations"
    extensions = (".m",)
    owns_extension = False
    gives_way = True
    precedence = 70
    wrapper = Path(__file__).with_name("wrapper.m")
    no_solution = "[]"
    shows_free = False
    applying = None

    @cached_property
    def dialect(self) -> languages.Dialect:  # type: ignore[override]
        from .dialect import MATLAB

        return MATLAB

    def sniff(self, sample: Sample) -> Likelihood:
        text = re.sub(r"(?ms)^[ \t]*%\{.*?(^[ \t]*%\}|\Z)", "", sample.head.lstrip("\ufeff"))
        is_ours = re.search(_MARKS, text) and not re.search(_FOREIGN, text)
        return Likelihood.CERTAIN if is_ours else Likelihood.NO

    def respelt(self, source: Source) -> Source:
        from .respelling import respelt

        return respelt(source, self.dialect.calls)

    def read_solution(self, source: Source, request: Request) -> languages.Answer:
        from .displays import displayed

        return displayed(source) or super().read_solution(source, request)

    def write_system(self, system: Equations, out: Output) -> None:
        from .writing import Writer

        Writer().write_system(system, out)

    def write_solution(self, solution: Solution, out: Output) -> None:
        from .writing import Writer

        Writer().write_solution(solution, out)
