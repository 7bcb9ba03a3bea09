"""The dialects of Python and Sage, and that of the answers which they print."""

import keyword
from dataclasses import replace

from lsss_bridge.plugin import languages
from lsss_bridge.plugin.languages import commands, words

from . import calls, libraries, statements

_NOT_CALLED = commands.nothing  # a solver is listed so that its calls are found; `calls.py` has it
_CONSTANTS = {"I": "I", "E": "E", "pi": "pi"}
_SHOWING = words("print pprint display show pretty_print latex plot")

PYTHON = languages.Dialect(
    title="Python",
    grammar="python.lark",
    statements=languages.Statements(line_based=True, unfinished="(?!)", assignment="="),
    comments=languages.Comments(line=("#",)),
    quotes=languages.Quotes(marks="\"'", backslash_escapes=True),
    naming=languages.Naming(start="_"),
    words=languages.Words(
        keywords=frozenset(keyword.kwlist),
        showing=_SHOWING | libraries.NAMES,
        taken=words("S var IndexedBase dict zip print"),
        taken_pattern="__.*",
        constants=_CONSTANTS,
        functions=languages.function_table(abs="Abs"),
    ),
    arithmetic=languages.Arithmetic(equals=("==",), rule=":", powers=("**",), loose_point=True),
    evaluation=languages.Evaluation(
        commands={
            **statements.FORMS,
            **dict.fromkeys(libraries.SOLVERS, languages.Solver(_NOT_CALLED)),
            **dict.fromkeys(libraries.WEAK_SOLVERS, languages.Solver(_NOT_CALLED, is_weak=True)),
        },
        late_binding=False,
        eager=True,
        finish=calls.finish,
    ),
    effects=languages.Effects(
        signs=r"(?P<sign>(?<![-+*/%@&|^`<>!:=])=(?!=))",
        several_targets=True,
        control=r"\.\s|\b(if|for|while|lambda|and|or|try|with)\b",
        definition=r"\s*(?:@[^\x0e]*\x0e\s*)*(?:def|class)\s+(?P<name>\w+)",
        ending=r"(sys\.)?(exit|quit)\(\s*\d*\s*\)",
    ),
)
SAGE = replace(
    PYTHON,
    title="Sage",
    words=replace(
        PYTHON.words,
        showing=PYTHON.words.showing | {"assume"},
        taken=words("var function GF SR Integer PolynomialRing print load attach time"),
        taken_pattern=r"_.*|r\d*",
        constants={"I": "I", "e": "E", "pi": "pi"},
        functions=languages.function_table(arc="arc"),
    ),
    arithmetic=replace(PYTHON.arithmetic, rule="==", powers=("^", "**")),
)
_ANSWERING = replace(PYTHON.evaluation, commands=statements.FORMS)
ANSWERS = {
    dialect: replace(dialect, arithmetic=SAGE.arithmetic, evaluation=_ANSWERING)
    for dialect in (PYTHON, SAGE)
}
