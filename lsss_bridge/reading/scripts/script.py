"""Running those statements of a file on which its system depends.

Each statement's text says which names it mentions and may assign, erring on the side of too many.
Those on which the system depends are run in order. A skipped one still marks its names, so if the
text has hidden a use (a name put together by `cat`), the file is run again without shortcuts. So it
is where the two sides of an equation are needed that the scanner has merged.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from lsss_bridge.base import lazy
from lsss_bridge.base.errors import InputError, LimitError, ParseError
from lsss_bridge.files.source import Source
from lsss_bridge.model import Expr, Name, expr
from lsss_bridge.reading.commands import common
from lsss_bridge.reading.drafts.block import Place, all_names
from lsss_bridge.reading.drafts.draft import Request
from lsss_bridge.reading.evaluating import scanned
from lsss_bridge.reading.evaluating.effects import Effect
from lsss_bridge.reading.evaluating.goal import Reached
from lsss_bridge.reading.evaluating.scope import Scope
from lsss_bridge.reading.evaluating.statements import Jump
from lsss_bridge.reading.evaluating.values import (
    WRITE_OUT,
    Unread,
    holds_equation,
    is_row,
    is_truth,
    kind_of,
    spliced,
)
from lsss_bridge.reading.parsing import nodes
from lsss_bridge.reading.parsing.dialect import Dialect
from lsss_bridge.reading.parsing.fragments import parse
from lsss_bridge.reading.parsing.splitter import CUT_OFF, Snippet
from lsss_bridge.reading.scanning.bulk import Assigned
from lsss_bridge.reading.scripts.cutting import Statement, statements
from lsss_bridge.reading.scripts.plan import Plan, Site

_FIRST_WORD = lazy.regex(r"\s*([A-Za-z_]\w*)")
_FEW_ROWS = 100
_WORTH_PARSING = 100_000  # characters of a statement that has no end
_MISTYPED = [expr.SYMBOL, nodes.MATRIX]  # `b = Vector(...)`, which only shows itself
_OBJECTS = (nodes.LIST, nodes.MATRIX, nodes.SOLVE)
_SHOWN = (nodes.NOTHING, nodes.STRING, nodes.PROCEDURE, nodes.COMPARISON, nodes.TABLE)


@dataclass(eq=False, repr=False)
class Script:
    scope: Scope
    equations: list[Expr] = field(default_factory=list)
    """The statements that are one equation each."""
    objects: list[Expr] = field(default_factory=list)
    """The lists and matrices that are statements of their own; or the solver call."""
    picked: Expr | None = None
    """The solver call, or the value of the statement that `--name` picks by its line."""
    failures: list[InputError] = field(default_factory=list)
    """In a file without either, why statements that may not matter were passed over."""
    derived: set[Name] = field(default_factory=set)
    """The matrices that were computed from others."""
    labels: list[str] = field(default_factory=list)
    """Those of the solver calls."""
    doubt: Callable[[set[str]], None] | None = None
    """Without any, warns if a later statement may solve something else with these names."""

    @property
    def warnings(self) -> list[str]:
        return self.scope.warnings


def run(
    source: Source,
    dialect: Dialect,
    request: Request = Request(),  # noqa: B008
    *,
    rules: bool = False,
    plainly: bool = False,
) -> Script:
    """Evaluate a file up to its system. With `rules`, long lists are scanned as `unknown = value`.
    `plainly` is for when a first run has ended in `Unread`."""
    plainly = plainly or dialect.evaluation.eager
    found = statements(source, dialect, rules=rules, plainly=plainly)
    try:
        return _Runner(Scope(source, dialect), found, request, rules=rules).run(lazily=not plainly)
    except Unread:
        assert not plainly
        return run(source, dialect, request, rules=rules, plainly=True)


class _Runner:
    def __init__(
        self, scope: Scope, found: list[Statement], request: Request, *, rules: bool
    ) -> None:
        self._scope, self._dialect, self._request, self._rules = (
            scope,
            scope.dialect,
            request,
            rules,
        )
        self._statements, self._plan = found, Plan(scope, found)
        self._analyst = scope.statements.analyst
        self._script = Script(scope)
        self._site: Site | None = None
        self._has_told = False
        self._first: dict[bool, int] = {}  # the first statement's offset, by whether it has `=`

    def run(self, *, lazily: bool) -> Script:
        scope, plan, request = self._scope, self._plan, self._request
        site = self._site = plan.site(request._replace(name=None) if self._rules else request)
        last = len(self._statements) - 1 if site is None else site.number
        wanted = self._analyst.heads(request.name or "") if site and site.is_named else set()
        needed, words = plan.needed(last, wanted) if site else (set(), plan.assigned_words())
        is_all = not (site and lazily) or request.vector or request.is_trial
        for k, statement in enumerate(self._statements[: last + 1]):
            if is_all or k in needed:
                self._execute(k, statement)
            else:
                scope.statements.skip(plan.effects[k])
            if site and site.is_named and not plan.effects[k].writes:
                self._tell_of_equation(k, statement)
            if not (site and site.number == k and not site.is_named):
                self._doubt_command(k, words)
        for statement in self._statements[last + 1 :] if request.is_trial else ():
            if isinstance(statement.content, Snippet):
                self._parse(statement.content)
        self._script.labels = plan.labels() if len(plan.calls) < 100 else []
        self._compare_statements()
        if not (plan.calls or request.name or request.vector or self._rules):
            self._script.doubt = self._doubt_use
            if site:
                self._doubt_use(
                    self._analyst.heads(plan.codes[site.number]) - plan.effects[site.number].writes
                )
        return self._script

    def _execute(self, number: int, statement: Statement) -> None:
        scope, content, site = self._scope, statement.content, self._site
        if isinstance(content, InputError):
            raise content
        is_site = site is not None and site.number == number and not site.is_named
        scope.goal = site.goal if site and is_site else None
        scope.statements.begin()
        before, scope.used = scope.used, {}
        place = Expr("", (), None, Place(scope.source, statement.start))
        try:
            for head, bracket in sorted(statement.brackets):
                if not scope.bindings.has_meaning(head):
                    scope.note_bracket(head, bracket, place)
            if isinstance(content, Snippet):
                self._statement(number, content, before, is_site=is_site)
            else:
                self._scanned(number, statement, place)
            before.update(scope.used)
        except Reached as reached:
            self._script.picked = reached.system
            self._script.objects.append(reached.system)
        except (InputError, RecursionError, Jump) as failure:
            error = _as_error(failure, place)
            if is_site or not isinstance(content, Snippet):
                raise error from None
            self._fail(number, error)
        finally:
            scope.used = before
        if is_site and self._script.picked is None:
            raise place.error("this statement does not come to its solver call", "Pick another.")

    def _scanned(self, number: int, statement: Statement, place: Expr) -> None:
        scope, content = self._scope, statement.content
        if self._site and self._plan.has_ditto(number + 1):
            raise Unread
        if isinstance(content, Assigned):
            inside = all_names([content.block])
            scanned.assign(
                scope.statements, place, content.targets, content.block, content.is_equation, inside
            )
        elif isinstance(content, Expr):
            try:
                values = spliced([scope.evaluate(content)])
            except InputError as error:
                if self._site is None and len(content.value) < _FEW_ROWS:
                    raise Unread from None  # the statement may only show something
                if self._site is None:
                    raise
                return self._fail(number, error)
            for value in values if self._site is None else ():
                self._keep(value)
            self._first = statement.first | self._first

    def _statement(
        self, number: int, snippet: Snippet, used: dict[Name, None], *, is_site: bool
    ) -> None:
        syntax, scope, site = self._dialect.statements, self._scope, self._site
        is_cut = not (snippet.ending or syntax.line_based)
        may_be_whole = (syntax.lenient_end or self._rules) and snippet.last[-1] in ")]}>"
        if is_cut and not may_be_whole and (is_site or len(snippet.text) > _WORTH_PARSING):
            raise self._cut_off(snippet)
        whole = slice(0, len(snippet.text))
        statement = (is_site and scope.statements.goal_alone(whole)) or self._parse(snippet)
        if site and is_site and site.is_foreign:
            raise Reached(self._foreign(statement))
        old = dict(self._objects_of(number))
        scope.arithmetic.has_derived = False
        try:
            value = self._value(statement)
        except InputError as error:
            if scope.statements.is_settled(error, statement) and site and not is_site:
                return self._set_ditto(number, Expr(nodes.MARK, (), error))
            raise
        if site and is_site and site.inside:
            scope.member(statement, site.inside, self._dialect.naming.call_bracket, [])
        if is_cut and not (may_be_whole and value.op in _OBJECTS):
            raise self._cut_off(snippet)
        self._set_ditto(number, value)
        self._note_assigned(number, old, used)
        if site and is_site and site.goal is None:
            self._script.picked = value
        elif site is None and not self._plan.effects[number].writes:
            self._show(statement, value)
        return None

    def _value(self, statement: Expr) -> Expr:
        scope = self._scope
        if statement.op == expr.EQUATION and statement.value == self._dialect.statements.assignment:
            right = scope.evaluate(statement.args[1])  # this is how plain text names a list
            if right.op in _OBJECTS:
                scope.statements.store(statement.args[0], right)
                return statement.like(nodes.NOTHING)
        return scope.evaluate(statement)

    def _foreign(self, call: Expr) -> Expr:
        """A call that we do not know, as one of a solver."""
        is_member = call.op == nodes.MEMBER
        if not (is_member or call.op == nodes.APPLY):
            raise call.error("this statement holds no system", "Pick another line.")
        head, args = call.value[0], call.args if is_member else call.value[1]
        self._scope.warn(call, f"`{head}` is taken for a solver of equations in unknowns")
        return common.solve.command(self._scope, call.like(nodes.APPLY, (), (head, args)), args[:2])

    def _set_ditto(self, number: int, value: Expr) -> None:
        if ditto := self._dialect.evaluation.ditto:
            is_used = self._site and self._plan.has_ditto(number + 1)
            if is_used and not value.args and value.op in (nodes.NOTHING, nodes.SEQUENCE):
                cause = f"`{ditto}` is not supported after this"
                value = Expr(nodes.MARK, (), value.error(cause, "Give the value a name."))
            self._scope.ditto = value if is_used else None

    def _objects_of(self, number: int) -> list[tuple[Name, Expr]]:
        values = self._scope.values
        names = map(Name, self._plan.effects[number].writes)
        return [(name, values[name]) for name in names if name in values]

    def _note_assigned(self, number: int, old: dict[Name, Expr], used: dict[Name, None]) -> None:
        scope, code = self._scope, self._plan.codes[number]
        start = self._analyst.value_start(code)
        is_whole = not re.search(r"[\[(]", code[:start]) and (not self._site or self._site.is_named)
        replaced = self._analyst.heads(code[:start]) - self._analyst.heads(code[start:])
        for name, value in self._objects_of(number):
            before = old.get(name)
            if value is before:
                continue
            is_object = before and before.op in (*_OBJECTS, expr.EQUATION) and not is_truth(before)
            if is_object and is_whole and name.head in replaced and name not in used:
                place = f"{scope.source.name}:{self._plan.line(Site(number))}"
                scope.warnings.append(f"{place}: {name} is assigned again; the last value counts")
            used.pop(name, None)
            if scope.arithmetic.has_derived:
                self._script.derived.add(name)

    def _show(self, statement: Expr, value: Expr) -> None:
        """Keep a statement that assigns nothing, unless it only shows what was computed."""
        scope = self._scope
        is_call = (
            statement.op == nodes.MEMBER and statement.value[1] == self._dialect.naming.call_bracket
        )
        if (
            is_call
            and value.op in expr.SCALARS
            and any(a.op != expr.NUMBER for a in statement.args)
        ):
            cause = f"`{statement.value[0]}` is not a known command, and could change the system"
            raise statement.error(cause, "Remove it, or save the equations that result.")
        is_part = statement.op in (expr.SYMBOL, nodes.MEMBER, nodes.PART) and scope.used
        is_computed = scope.arithmetic.has_derived and scope.used and not holds_equation(value)
        is_number = statement.op == nodes.APPLY and value.op == expr.NUMBER
        if is_part or is_computed or is_number or (is_truth(value) and statement.op != nodes.APPLY):
            scope.used.clear()
            return
        for part in spliced([value]):
            self._keep(part)
            if is_row(part) and statement.text:
                offset = statement.text.offset(statement.start)
                self._first.setdefault(part.op == expr.EQUATION, offset)

    def _keep(self, value: Expr) -> None:
        is_equation = value.op == expr.EQUATION
        if value.op == nodes.BULK or is_row(value):
            self._script.equations.append(value)
        elif value.op in _OBJECTS:
            self._script.objects.append(value)
        elif is_equation and self._dialect.evaluation.equates_lists:
            self._script.objects.append(value.like(nodes.LIST, [value], "["))
        elif is_equation and [side.op for side in value.args] == _MISTYPED:
            self._scope.warn(value, "this is an equation, not an assignment, and is passed over")
        elif value.op not in _SHOWN or value.op == nodes.COMPARISON:
            what = "an equation between lists or matrices" if is_equation else kind_of(value)
            raise value.error(f"{what} is not supported as a statement", WRITE_OUT)

    def _fail(self, number: int, error: InputError) -> None:
        """Pass over a statement, unless it may be the system, or show the file to be in another
        language."""
        scope, effect, code = self._scope, self._plan.effects[number], self._plan.codes[number]
        if self._dialect.evaluation.eager and isinstance(error, ParseError):
            effect = effect._replace(is_wild=True)  # its text does not show what it does
        if self._request.is_trial and isinstance(error, ParseError):
            raise error
        if self._site and self._site.is_named and effect.is_wild and number > self._site.assigned:
            place = error.location or scope.source.name
            what = f"this statement is taken not to change {self._request.name}, which is assigned"
            scope.warnings.append(f"{place}: {what} before it")
            return
        if self._site is None:
            snippet = self._statements[number].content
            for k, node in enumerate(snippet.bulk if isinstance(snippet, Snippet) else ()):
                # It counts as it would if the parser had read it.
                code = code.replace(f"\0{k}\0", "0 = 0" if node.value.has_equals else "0")
            if effect.is_wild and (
                self._script.equations or self._script.objects or self._has_objects()
            ):
                raise error
            if self._rules or self._may_be_system(code, effect, error):
                raise error
            is_definition = self._analyst.is_definition(code)
            self._script.failures += [] if is_definition else [error]
            acts = effect.writes or effect.is_wild or not self._analyst.whole_call(code)
            if acts and not is_definition:
                place = error.location or scope.source.name
                scope.warnings.append(f"{place}: this statement is passed over: {error.cause}")
        scope.statements.mark(effect, error)
        self._set_ditto(number, Expr(nodes.MARK, (), error))

    def _has_objects(self) -> bool:
        kinds = *_OBJECTS, expr.EQUATION
        found = (value for value in self._scope.values.values() if value.op in kinds)
        return bool(self._scope.bindings.runs) or not all(map(is_truth, found))

    def _may_be_system(self, code: str, effect: Effect, error: InputError) -> bool:
        if self._analyst.is_definition(code):
            return False
        value = code[self._analyst.value_start(code) :]
        call = self._analyst.whole_call(value)
        if isinstance(error, LimitError) or CUT_OFF in error.hint:
            return True
        if call:
            return (
                call.head in self._dialect.evaluation.commands
                and bool(effect.writes)
                and bool(re.search(r"[\[{<=]", "".join(call.arguments)))
            )
        changed = (self._scope.values.get(Name(head)) for head in effect.writes)
        is_changed = any(old is not None and old.op in _OBJECTS for old in changed)
        return is_changed or bool(re.match(r"\s*[\[{<]", value) or "=" in value)

    def _tell_of_equation(self, number: int, statement: Statement) -> None:
        """One that has no name could be meant as part of the list that `--name` picks."""
        code = self._plan.codes[number]
        is_bare = re.match(r"[^(\[{]*[-+=]", code) and not self._plan.effects[number].is_wild
        if (is_bare or isinstance(statement.content, Expr)) and not self._has_told:
            self._has_told, source = True, self._scope.source
            line = self._plan.line(Site(number)) or source.locate(statement.start).line
            what = f"passed over the equations from line {line}, which have no name"
            self._scope.warnings.append(f"{source.name}: {what}")

    def _doubt_use(self, heads: set[str]) -> None:
        """Where no solver is called that we know, one that we do not may be."""
        objects = {n.head for n, value in self._scope.values.items() if value.op in _OBJECTS}
        if found := self._plan.later_use(heads & objects, self._site):
            self._scope.warnings.append(
                f"{found[1]}: what this statement does with {found[0]} is not followed; if it "
                f"solves a system, that is not the one that is read"
            )

    def _doubt_command(self, number: int, words: set[str]) -> None:
        """Warn of a call that we do not know, if it is given a name that the system depends on."""
        call, dialect = self._analyst.whole_call(self._plan.codes[number]), self._dialect
        if call is None or call.head in dialect.calls or call.head in self._analyst.procedures:
            return
        is_built_in = re.fullmatch(dialect.words.taken_pattern, call.head)
        if (is_built_in and not self._scope.has_packages) or call.head in dialect.words.showing:
            return
        given = self._analyst.heads(",".join(a for a in call.arguments if re.fullmatch(r"\w+", a)))
        snippet = self._statements[number].content
        if given & words and isinstance(snippet, Snippet):
            self._scope.warnings.append(
                f"{snippet.locate(call.start, call.start)}: `{call.head}` is not a known command; "
                f"it is taken not to change {min(given & words)}"
            )

    def _cut_off(self, snippet: Snippet) -> ParseError:
        mark, end = self._dialect.statements.terminators[0], len(snippet.text.rstrip())
        hint = f"{CUT_OFF} If it is whole, add the `{mark}`."
        cause = f"the file ends before this statement's `{mark}`"
        return ParseError(cause, hint, snippet.locate(end, end + 1))

    def _parse(self, snippet: Snippet) -> Expr:
        dialect = self._dialect
        try:
            return parse(dialect, snippet)
        except ParseError as error:
            first = _FIRST_WORD.match(snippet.text)
            word = first and (first[1].lower() if dialect.naming.folds_case else first[1])
            is_parsed = word and re.search(dialect.effects.control, word)
            if first is None or word not in dialect.words.keywords or is_parsed:
                raise error from None
            raise ParseError(
                f"the statement `{word}` is not supported, and could change the system",
                f"Let {dialect.title} run the file, and save the equations that result.",
                snippet.locate(*first.span(1)),
            ) from None

    def _compare_statements(self) -> None:
        """Bare equations with and without an equals sign may be one that is wrapped."""
        source, first = self._scope.source, self._first
        if self._site or False not in first:
            return
        place = source.locate(first[False])
        if not self._dialect.statements.line_based:
            if True in first:
                text = "this statement has no equals sign, unlike others; it is set to 0"
                self._scope.warnings.append(f"{place}: {text}")
        elif True in first:
            cause = "this line has no equals sign, but other lines have one"
            hint = "If it is part of an equation, join the lines; if it is a title, remove it."
            raise ParseError(cause, hint, place)
        elif found := re.search(
            rb"[\w)\]][ \t]*[\r\n]+[ \t]*(\+|(?<=[ \t])- )", source.read(first[False], 1 << 16)
        ):
            place = source.locate(first[False] + found.start(1))
            text = "this starts a new equation; else move the sign to the line before"
            self._scope.warnings.append(f"{place}: {text}")


def _as_error(failure: Exception, place: Expr) -> InputError:
    if isinstance(failure, InputError):
        failure.location = failure.location or place.locate()
        return failure
    if isinstance(failure, Jump):
        return place.error("this statement leaves a loop or procedure outside it", "Remove it.")
    return place.error("assigned names or calls are nested too deeply here", WRITE_OUT)
