"""The dialect of FORM's expressions, and how a table spells a rational function."""

import re

from lsss_bridge.plugin import languages
from lsss_bridge.plugin.languages import Args, Expr, Family, Scope, commands, nodes, values


def _den(scope: Scope, call: Expr, args: Args) -> Expr:
    return commands.fraction(scope, call, (values.number(call, 1), *args))


def _no_rules(scope: Scope, call: Expr, args: Args) -> Expr:
    """The answer in which every unknown is free."""
    return call.like(nodes.LIST, [call.like(nodes.LIST, (), "[")], "[")


_FUNCTIONS = {f"{name}_": name for name in languages.words("sqrt sin cos tan sinh cosh tanh abs")}
_FUNCTIONS |= {f"{name}_": name for name in languages.words("asin acos atan asinh acosh atanh")}
_FUNCTIONS |= {"ln_": "log", "fac_": "factorial", "binom_": "binomial"}
_CONSTANTS = {"i_": "I", "pi_": "pi"}
FORM = languages.Dialect(
    title="FORM",
    grammar="form.lark",
    statements=languages.Statements(
        continuation=True, continuation_unindents=True, assignment=":", lenient_end=False
    ),
    comments=languages.Comments(line=("#",)),
    quotes=languages.Quotes(marks=""),
    naming=languages.Naming(rest="", index_brackets="("),
    words=languages.Words(constants=_CONSTANTS, functions=dict(sorted(_FUNCTIONS.items()))),
    arithmetic=languages.Arithmetic(power_chain="refused", e_notation=False),
    evaluation=languages.Evaluation(
        commands={
            "rat": commands.fraction,
            "num": commands.same,
            "den": _den,
            ":no_rules": _no_rules,
        },
        late_binding=False,
    ),
    traps=(
        (
            rf"\b(?!{'|'.join([*_CONSTANTS, *_FUNCTIONS])})\w+_",
            "this object of FORM's own is not supported",
            "Let FORM print the expressions, and give its output.",
        ),
    ),
)


class WithRat(languages.Notation):
    """A spelling in which a coefficient with parameters is `rat(numerator,denominator)`."""

    def __init__(self, spelling: languages.Spelling) -> None:
        self.name = spelling.name  # type: ignore[method-assign]
        self._spelling = spelling

    def affixes(self, family: Family) -> list[str]:
        return self._spelling.affixes(family)

    def escaped(self, text: str) -> str:
        if not re.search("[A-Za-z]", text):
            return text
        top, _, bottom = text.partition("/")
        parts = (p[1:-1] if re.fullmatch(r"\([^()]*\)", p) else p for p in (top, bottom or "1"))
        return f"rat({','.join(parts)})"
