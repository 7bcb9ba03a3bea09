"""The door for formats that are languages of expressions. `docs/languages.md` describes it.

A dialect's grammar has the rule `statement`. Its rule `assignment`, with a target and a value,
assigns, and `member` is a call or a name with indices. Vary a dialect by `dataclasses.replace`.

A command is `command(scope, call, args)`, and returns an `Expr`. That has `op`, `args` and `value`,
`like(op, args, value)` for another node at its place, and `error(cause, hint)`. A `ParseError` says
that the file may be in another language.

The switches of a `Dialect` and the fields of `Applying`, `Noncommutative`, `Structures`, `Layout`
and `Solver` are public. Of the larger classes, only these members are:

- `Scope`: `evaluate`, `arguments`, `peek`, `apply`, `substituted`, `warn`, `values`,
  `note_bracket`, `has_packages`, `in_comment`, `parts.items` and `budget.foresee`.
- `Language`, to be set: `dialect`, `terminator`, `last_line`, `next_step`, `completion`, `wrapper`,
  `respell`, `longest_name`, `escape_mark`, `table_brackets`, `solution_brackets`, `no_solution`,
  `shows_free`, `arbitrary`, `prompt`, `numbered_head`, `structures`, `calls_may_multiply`,
  `applying` and `noncommutative`. The patterns `arbitrary` and `prompt` count in any language.
- `Language`, to be called or overridden: `declarations`, `next_step_for`, `completion_for`,
  `escaped`, `own_structures`, `read_tuple`, `code`, `comment`, `brackets`, `list_assignment` and
  `spelling`; and for a layout of its own the steps of writing, `begin`, `begin_solution`,
  `write_comments`, `record_unknowns` and `listed_unknowns`.
- `IdealLanguage`: `ring`, `name_range`, `read_generators` and `read_columns`.
- `Spelling`: `name`, `renamed` (a `Family` for another), `wholes`, `indexed_heads` and
  `dependencies`.
- `Printer`: `rows`, `names` and `values`.
- `TextRows`: `add`, `columns`, `value` and `draft`. A draft's `assume(values)` adds conditions.
- `Evaluator`, which is called with a linear expression and gives its row: `domain`, `power` and
  `conditions`.
"""

from typing import TYPE_CHECKING

from lsss_bridge.base import lazy as _lazy
from lsss_bridge.base.errors import ParseError
from lsss_bridge.languages.language import Applying, Language, Noncommutative, caveats
from lsss_bridge.languages.printer import Layout, Printer
from lsss_bridge.languages.spelling import Spelling, Structures
from lsss_bridge.model import Expr, Family, expr
from lsss_bridge.model.domain import Notation
from lsss_bridge.reading.commands import calculus, control, linear_algebra, lists
from lsss_bridge.reading.commands import common as commands
from lsss_bridge.reading.drafts import structure
from lsss_bridge.reading.drafts.draft import Answer
from lsss_bridge.reading.drafts.linear import Evaluator
from lsss_bridge.reading.drafts.numbers import check_size, constant, integer
from lsss_bridge.reading.evaluating import matrices, roots, values
from lsss_bridge.reading.evaluating.goal import Reached, Solver
from lsss_bridge.reading.evaluating.notation import parse_value
from lsss_bridge.reading.evaluating.scope import Scope
from lsss_bridge.reading.evaluating.values import Args, items_of
from lsss_bridge.reading.parsing import nodes
from lsss_bridge.reading.parsing.dialect import (
    NOTATION,
    Arithmetic,
    Command,
    Comments,
    Dialect,
    Effects,
    Evaluation,
    Lists,
    Naming,
    Quotes,
    Statements,
    Words,
    function_table,
    words,
)
from lsss_bridge.reading.parsing.splitter import plain
from lsss_bridge.reading.resolving.rewriting import parse_point
from lsss_bridge.reading.scanning.bulk import scanned_names

if TYPE_CHECKING:
    from lsss_bridge.languages.ideals import IdealLanguage
    from lsss_bridge.languages.term_lines import read_term_lines
    from lsss_bridge.languages.text_rows import TextRows
else:
    __getattr__ = _lazy.members(
        globals(),
        {
            "IdealLanguage": "languages.ideals",
            "read_term_lines": "languages.term_lines",
            "TextRows": "languages.text_rows",
        },
    )

__all__ = [
    "NOTATION",
    "Answer",
    "Applying",
    "Args",
    "Arithmetic",
    "Command",
    "Comments",
    "Dialect",
    "Effects",
    "Evaluation",
    "Evaluator",
    "Expr",
    "Family",
    "IdealLanguage",
    "Language",
    "Layout",
    "Lists",
    "Naming",
    "Noncommutative",
    "Notation",
    "ParseError",
    "Printer",
    "Quotes",
    "Reached",
    "Scope",
    "Solver",
    "Spelling",
    "Statements",
    "Structures",
    "TextRows",
    "Words",
    "calculus",
    "caveats",
    "check_size",
    "commands",
    "constant",
    "control",
    "expr",
    "function_table",
    "integer",
    "items_of",
    "linear_algebra",
    "lists",
    "matrices",
    "nodes",
    "parse_point",
    "parse_value",
    "plain",
    "read_term_lines",
    "roots",
    "scanned_names",
    "structure",
    "values",
    "words",
]
