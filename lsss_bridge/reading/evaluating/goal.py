"""The calls of solvers in a file, and the one at which its evaluation ends."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from lsss_bridge.model import Expr
from lsss_bridge.reading.evaluating.values import Args
from lsss_bridge.reading.parsing.dialect import Command, Dialect
from lsss_bridge.reading.parsing.splitter import Snippet


class Goal(NamedTuple):
    """The call whose system is wanted."""

    snippet: Snippet
    start: int | None
    """Where it stands in that statement. None if it is in a procedure that the statement calls."""

    def lies_in(self, node: Expr) -> bool:
        is_here = node.text is self.snippet and self.start is not None
        return is_here and node.start <= (self.start or 0) < node.end


class Reached(Exception):
    """Ends the evaluation at the goal."""

    def __init__(self, system: Expr) -> None:
        self.system = system


@dataclass(eq=False, repr=False)
class Solver:
    """A command that solves a system. Its `command` gives the `SOLVE` node."""

    command: Command
    is_weak: bool = False
    """Whether it is also called for other ends, as a row reduction is. Then it shows which system
    is meant only in a file that calls no other solver."""
    infix: str = ""
    """If an operator calls it, a pattern that ends with that sign. The call is placed there."""

    def __call__(self, scope: Any, call: Expr, args: Args) -> Expr:
        goal: Goal | None = scope.goal
        is_goal = goal and (goal.start is None or (call.text, call.start) == goal)
        if not is_goal:
            cause = f"the answer of `{call.value[0]}` is not computed here"
            raise call.error(cause, "Let the CAS run this far, and save the equations that follow.")
        raise Reached(self.command(scope, call, args))


@cache
def solver_pattern(dialect: Dialect, *, weak: bool) -> re.Pattern[str]:
    """Finds a call of a solver, or a solver's name beside an operator that applies it."""
    commands = dialect.evaluation.commands.items()
    words = [word for word, one in commands if isinstance(one, Solver) and one.is_weak == weak]
    spelt = (r"\s*".join(map(re.escape, re.findall(r"\w+|:-|\S", word))) for word in words)
    any_word = "|".join(sorted(spelt, key=len, reverse=True)) or "(?!)"
    after = rf"\s*[{re.escape(dialect.naming.call_bracket)}@]"
    after += r"|\s+[\w{]" if dialect.naming.bare_index else ""
    pattern = rf"(?<![\w%$!\\`])(?P<word>{any_word})(?={after})|//\s*(?P<applied>{any_word})\b"
    solvers = (one for _, one in commands if isinstance(one, Solver) and one.is_weak == weak)
    pattern += "".join(f"|{infix}" for infix in sorted({one.infix for one in solvers}) if infix)
    return re.compile(pattern, re.IGNORECASE if dialect.naming.folds_case else re.NOFLAG)


def solver_calls(dialect: Dialect, code: str, *, weak: bool = False) -> list[int]:
    """Where each starts."""
    found = solver_pattern(dialect, weak=weak).finditer(code)
    return [match.start(match.lastgroup) if match.lastgroup else match.end() - 1 for match in found]
