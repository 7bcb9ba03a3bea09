"""Where in a script the wanted system is, and which statements it depends on."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lsss_bridge.base.errors import InputError, Location, SeveralObjectsError, UsageError, listed
from lsss_bridge.files.source import decode
from lsss_bridge.model import Expr, Name
from lsss_bridge.reading.drafts.draft import Request
from lsss_bridge.reading.evaluating.bindings import stem
from lsss_bridge.reading.evaluating.effects import Effect, arguments
from lsss_bridge.reading.evaluating.goal import Goal, solver_calls
from lsss_bridge.reading.evaluating.scope import Scope
from lsss_bridge.reading.parsing import nodes
from lsss_bridge.reading.parsing.splitter import Snippet
from lsss_bridge.reading.scanning.bulk import Assigned
from lsss_bridge.reading.scripts.cutting import Statement

DECLARATIONS = ("vars", "unknowns", "variables")
"""A list with one of these names declares the unknowns."""
_FEW_TARGETS = 1000  # more are equations, and not other names for something
_LOOKED_AT = 1 << 24  # bytes of what cannot be cut into statements


class Site(NamedTuple):
    """A place at which a script may have a system."""

    number: int
    """That of the statement."""
    goal: Goal | None = None
    """The call of a solver, unless the system is the statement's value."""
    is_foreign: bool = False
    """Whether that is a function which we do not know, but which is named like a solver."""
    inside: str = ""
    """The procedure that the statement defines, which is called without arguments to get there."""
    is_named: bool = False
    """Whether the system is instead what `--name` names after this statement."""
    assigned: int = 0
    """The last statement that assigns that."""


class Plan:
    """All is told from the text of the statements, before any is parsed."""

    def __init__(self, scope: Scope, statements: Sequence[Statement]) -> None:
        self._scope, self._statements = scope, statements
        self.codes: list[str] = []
        self.effects: list[Effect] = []
        self.calls: list[Site] = []
        self._weak: list[Site] = []
        for number, statement in enumerate(statements):
            self._add(number, statement.content)

    def _add(self, number: int, content: Snippet | Expr | Assigned | InputError) -> None:
        scope, analyst = self._scope, self._scope.statements.analyst
        if not isinstance(content, Snippet):
            self.codes.append("")
            self.effects.append(self._scanned_effect(content))
            return
        code, rest = analyst.code(content.text), scope.statements.scanned_code(content)
        starts = solver_calls(scope.dialect, code)
        effect = analyst.learn(code + rest, solves=bool(starts))
        words = effect.words.union(*(scope.bindings.block_stems(e.value) for e in content.bulk))
        self.codes.append(code)
        self.effects.append(effect._replace(words=words))
        if not analyst.is_definition(code):
            is_hidden = effect.solves or solver_calls(scope.dialect, rest)
            places: list[int | None] = [*starts] or ([None] if is_hidden else [])
            self.calls += [Site(number, Goal(content, start)) for start in places]
            weak = solver_calls(scope.dialect, code, weak=True)
            self._weak += [Site(number, Goal(content, start)) for start in weak]

    def _scanned_effect(self, content: Expr | Assigned | InputError) -> Effect:
        if isinstance(content, InputError):
            return Effect()
        block, scope = (
            content.block if isinstance(content, Assigned) else content.value,
            self._scope,
        )
        effect = scope.statements.analyst.effect(scope.statements.block_code(block))
        return effect._replace(words=effect.words | scope.bindings.block_stems(block))

    def line(self, site: Site) -> int:
        code, start = self.codes[site.number], site.goal and site.goal.start
        at = len(code) - len(code.lstrip()) if start is None else start
        snippet = self._statements[site.number].content
        return snippet.locate(at, at).line if isinstance(snippet, Snippet) else 0

    def _assigned(self, site: Site) -> str:
        """The target of the statement's assignment as it is written, if it has one."""
        code = self.codes[site.number]
        target = code[: self._scope.statements.analyst.value_start(code)]
        if len(target.split()) > 3:
            return ""
        return re.sub(r"\A\s*\w+\s+(?=\w)|[\s:=]+$|\s", "", target)  # `ideal G =` assigns G

    def labels(self) -> list[str]:
        """What `--name` can pick among the solver calls."""
        names = [self._assigned(site) for site in self.calls]
        return [
            f"{name} (line {self.line(site)})" if name else f"line {self.line(site)}"
            for name, site in zip(names, self.calls, strict=True)
        ]

    def site(self, request: Request) -> Site | None:
        """None if only the state after the last statement can tell which system is meant."""
        if request.name:
            line = re.fullmatch(r"(?:line\s*)?([0-9]{1,18})", request.name.strip())
            return self._at_line(int(line[1])) if line else self._of_name(request.name)
        self._require_whole()
        if len(self.calls) > 1:
            raise self._several(self.labels())
        return next(iter(self.calls or (self._weak if len(self._weak) == 1 else [])), None)

    def later_use(self, heads: set[str], site: Site | None) -> tuple[str, Location] | None:
        """The last statement, after the site or the assignments to these names, that does more with
        one of them than show it: it has an operator, or a word that we do not know."""
        scope, dialect = self._scope, self._scope.dialect
        known = {*dialect.evaluation.commands, *dialect.evaluation.on_lists, *dialect.words.showing}
        known |= {*dialect.words.keywords, *(name.head for name in scope.values)}
        for number in range(len(self.codes) - 1, site.number if site else -1, -1):
            effect, snippet = self.effects[number], self._statements[number].content
            named = re.match(r"\s*(\w+)\s*=(?!=)", self.codes[number])  # as plain text assigns
            if not (site or heads.isdisjoint([*effect.writes, named and named[1]])):
                break
            given = [scope.values.get(Name(head)) for head in effect.writes]
            if given and not site and all(value and value.op != nodes.MARK for value in given):
                continue  # it has been evaluated
            code, analyst = self.codes[number], scope.statements.analyst
            if isinstance(snippet, Snippet) and (used := heads & analyst.heads(code)):
                value = code[analyst.value_start(code) :]
                if re.search(r"[-+*/^\\~@]", value) or analyst.heads(value) - known:
                    start = len(code) - len(code.lstrip())
                    return min(used), snippet.locate(start, start)
        return None

    def _several(self, labels: list[str]) -> SeveralObjectsError:
        cause = f"the file holds several systems: {listed(labels, 40)}"
        hint = "Pick one with --name, by its name or by the number of its line."
        error = SeveralObjectsError(cause, hint, Location(self._scope.source.name))
        error.objects = labels
        return error

    def _require_whole(self) -> None:
        """What cannot be cut into statements must not hide a solver call."""
        for last in self._statements[-1:]:
            if isinstance(last.content, InputError):
                rest = decode(self._scope.source.read(last.start, _LOOKED_AT))
                if not self.calls or solver_calls(self._scope.dialect, rest):
                    raise last.content

    def _at_line(self, line: int) -> Site:
        scope = self._scope
        for sites in (self.calls, self._weak):
            if here := [site for site in sites if self.line(site) == line]:
                if len(here) > 1:
                    scope.warnings.append(
                        f"{scope.source.name}:{line}: of several solver calls the first is taken"
                    )
                return here[0]
        for number, statement in enumerate(self._statements):
            snippet = statement.content
            if isinstance(snippet, InputError) and snippet.location:
                raise snippet
            if not isinstance(snippet, Snippet) or self.line(Site(number)) > line:
                continue
            end = len(self.codes[number].rstrip())
            if snippet.locate(end, end).line < line:
                continue
            if inside := [site for site in self.calls + self._weak if site.number == number]:
                if len(inside) > 1:
                    raise self._several(self.labels())
                return inside[0]
            if definition := re.match(scope.dialect.effects.definition, self.codes[number]):
                starts = solver_calls(scope.dialect, self.codes[number])
                sites = [Site(number, Goal(snippet, start)) for start in starts]
                if site := next((site for site in sites if self.line(site) == line), None):
                    return site._replace(inside=scope.dialect.head(definition["name"]))
                cause = f"line {line} of {scope.source.name} is part of a procedure's definition"
                raise UsageError(
                    cause, "Pick the line that calls it, or take the system out of it."
                )
            calls = scope.statements.analyst.calls(self.codes[number])
            start = next((at for head, at, _ in calls if "solve" in head.lower()), None)
            is_own = self.effects[number].words & scope.statements.analyst.procedures.keys()
            is_foreign = start is not None and not is_own
            return Site(number, Goal(snippet, start) if is_foreign else None, is_foreign)
        hint = f"Its solver calls: {listed(self.labels(), 40) or 'none'}."
        raise UsageError(f"{scope.source.name} has no system on line {line}", hint)

    def _of_name(self, text: str) -> Site | None:
        """The call whose answer gets this name, or else whose first argument it is. Else the last
        statement before the next call."""
        analyst = self._scope.statements.analyst
        heads = analyst.heads(re.split(r"[\[(]", text)[0]) | {text}
        writers = [
            k
            for k, statement in enumerate(self._statements)
            if heads & self.effects[k].writes or _assigns(statement, heads)
        ]
        answers = [s for s in self.calls if analyst.heads(self._assigned(s)) & heads]
        if len(answers) > 1:
            raise self._several(self.labels())
        if answers or not writers:
            return next(iter(answers), None)
        later = [site for site in self.calls if site.number > writers[-1]]
        users = [site for site in later if self._first_argument(site) & heads]
        if len(every := [s for s in self.calls if self._first_argument(s) & heads]) > 1:
            lines = listed(map(self.line, every))
            what = f"{text} is solved on the lines {lines}; it is taken after its last assignment"
            self._scope.warnings.append(f"{self._scope.source.name}: {what}; a line picks another")
        if len(users) == 1:
            return users[0]
        stop = (users or later)[0].number if later else len(self._statements)
        return Site(stop - 1, is_named=True, assigned=writers[-1])

    def _first_argument(self, site: Site) -> set[str]:
        """Its head, if it is one name."""
        code, start = self.codes[site.number], site.goal and site.goal.start
        bracket = re.escape(self._scope.dialect.naming.call_bracket)
        opened = None if start is None else re.compile(rf"[^,]*?{bracket}").match(code, start)
        first = arguments(code, opened.end() - 1)[0][0] if opened else ""
        is_name = re.fullmatch(r"[^\s\[\](){},=+*/^-]+", first)
        return self._scope.statements.analyst.heads(first) if is_name else set()

    def needed(self, last: int, wanted: set[str]) -> tuple[set[int], set[str]]:
        """The statements up to the `last` on which it, or one of these heads, may depend; and all
        the heads that they mention. Their order is not looked at, since a name that is assigned
        late may be put into what was stored before."""
        writers: dict[str, list[int]] = {}
        for k, effect in enumerate(self.effects[: last + 1]):
            for head in effect.writes:
                for key in {
                    head,
                    stem(head),
                    head.lower() if head.lower() in DECLARATIONS else head,
                }:
                    writers.setdefault(key, []).append(k)
        waiting = [
            k
            for k in range(last + 1)
            if self.effects[k].is_wild or isinstance(self._statements[k].content, Assigned)
        ]
        waiting += [k for head in (*wanted, *DECLARATIONS) for k in writers.get(head, ())]
        waiting += [] if wanted else [last]
        found, words = set[int](), set(wanted)
        while waiting:
            if (k := waiting.pop()) >= 0 and k not in found:
                found.add(k)
                words |= self.effects[k].words
                waiting += [j for head in self.effects[k].words for j in writers.pop(head, ())]
                waiting += [k - 1] if self.has_ditto(k) else []
            if not waiting:
                waiting = [j for j in self._sharing(last, words) if j not in found]
        return found, words

    def _sharing(self, last: int, words: set[str]) -> Iterator[int]:
        """The statements that may change one of these heads by way of another name."""
        dialect, analyst = self._scope.dialect, self._scope.statements.analyst
        related, aliases = words - dialect.calls - dialect.words.keywords, set[str]()
        for k, effect in enumerate(self.effects[: last + 1]):
            code, content = self.codes[k], self._statements[k].content
            if isinstance(content, Assigned) and effect.words & related:
                few = content.targets.take(slice(_FEW_TARGETS))
                aliases.update(name.head for name in few)
                related.update(name.head for name in few)
            if not (effect.writes and (effect.words & related or self.has_ditto(k))):
                continue
            is_plain, indexed = analyst.is_plain_assignment(code), analyst.with_parts(code)
            bare = analyst.heads(re.sub(r"\w+\s*[\[(]", " ", code)) if indexed else set()
            bare = set(effect.words) if "\0" in code else bare
            if not is_plain and (effect.writes & aliases or indexed & bare):
                yield k
            is_name = re.fullmatch(r"\s*[\w\0]+(\[.*\])?\s*", code[analyst.value_start(code) :])
            if dialect.evaluation.shared != "nothing" or (is_plain and is_name):
                aliases |= effect.writes - indexed
                related |= effect.writes

    def assigned_words(self) -> set[str]:
        """The heads that are assigned, or mentioned in an assignment."""
        return {word for effect in self.effects if effect.writes for word in effect.words}

    def has_ditto(self, number: int) -> bool:
        """Whether the statement uses the value of the one before."""
        ditto = self._scope.dialect.evaluation.ditto
        if not ditto or number >= len(self.codes):
            return False
        return ditto in self.effects[number].words or bool(
            re.search(rf"{re.escape(ditto)}(?!\w)", self.codes[number])
        )


def _assigns(statement: Statement, heads: set[str]) -> bool:
    if not isinstance(statement.content, Assigned):
        return False
    return any(f.stem.head in map(stem, heads) for f in statement.content.targets.families)
