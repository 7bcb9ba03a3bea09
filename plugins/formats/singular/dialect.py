"""The dialect of Singular."""

from lsss_bridge.plugin import Name, languages
from lsss_bridge.plugin.languages import control, nodes, words

from . import expressions, rings, statements
from .words import PREDEFINED, RESERVED

_READ = "int|bigint|number|poly|ideal|vector|module|matrix|intmat|intvec|list|string|def|ring"
_TYPES = f"{_READ}|map|link|bigintmat|smatrix|resolution|proc|kill"
_COMMANDS: dict[str, languages.Command] = {
    **expressions.SOLVERS,
    ":branch": control.branch,
    ":call": expressions.called,
    ":change": statements.change,
    ":compound": control.compound,
    ":declaration": statements.declaration,
    ":denial": lambda s, call, args: rings.integer(call, int(not rings.whole(s.evaluate(args[1])))),
    ":entry": expressions.entry,
    ":interval": expressions.interval,
    ":leave": statements.leave,
    ":library": lambda scope, call, args: call.like(nodes.NOTHING),
    ":long": expressions.long_list,
    ":loop": statements.loop,
    ":numeral": expressions.numeral,
    ":operation": expressions.operation,
    ":quotient_ring": rings.quotient,
    ":removal": statements.removal,
    ":ring": rings.declare,
    ":set_ring": rings.change_to,
    ":several": lambda scope, call, args: expressions.several(scope, call, scope.arguments(args)),
    ":shown": statements.shown,
    ":sign": expressions.sign,
    ":step": statements.step,
    ":test": statements.test,
    ":vector": expressions.vector,
    ":word": lambda scope, call, args: rings.lookup(scope, call, Name(args[0].value)),
}
SINGULAR = languages.Dialect(
    title="Singular",
    grammar="singular.lark",
    # No statement has these signs, so the scanner takes nothing but the lists in braces.
    statements=languages.Statements(inside_brackets=True, assignment=":=", lenient_end=False),
    comments=languages.Comments(line=("//",), block=("/*", "*/")),
    quotes=languages.Quotes(backslash_escapes=True),
    naming=languages.Naming(index_brackets="("),
    words=languages.Words(
        keywords=RESERVED,
        library=words("unitmat"),
        showing=words("print printf dbprint option listvar write attrib pmat show solvelinearpart"),
        taken=PREDEFINED,
    ),
    lists=languages.Lists(brackets="{"),
    arithmetic=languages.Arithmetic(equals=("==",), power_chain="left", e_notation=False),
    evaluation=languages.Evaluation(
        commands=_COMMANDS, late_binding=False, star_multiplies=True, finish=rings.finish
    ),
    effects=languages.Effects(
        signs=r"[=!<>]=|(?P<sign>=|\+\+|--)",
        several_targets=True,
        assigned=rf"\b(?:{_TYPES})\s+[^=;{{}}]*",
        wild_words=words(
            "ring qring setring keepring minpoly ncalgebra execute importfrom getdump exportto"
        ),
        wild=r"`|(?:^|[;{])\s*<|\bsystem\s*\(",
        jumps=r"\b(break|continue|return|quit|exit)\b",
        control=rf"\b(for|while|if|else|proc)\b|\A({_READ})\Z",
        procedure=r"\bproc\b",
        definition=r"(?s)\s*(?:static\s+)?proc\s+(?P<name>\w+)(?=.*\}\s*\Z)",
        ending=r"quit|exit",
    ),
    traps=(
        (r"(?<![\w@'])proc(?=\s+[A-Za-z@])", "procedures are not evaluated", rings.WRITE_OUT),
        (
            r"(?<!\w)[0-9]+([/\\][0-9]+){2}[/\\A-Za-z]",
            "Singular takes this chain of quotients for one word",
            "Add brackets to say what is meant.",
        ),
        (
            r"(?<![\w.])[0-9]+\.(?!\.)",
            "Singular has decimals only in a ring of floating-point numbers",
            "Write a fraction.",
        ),
    ),
)
