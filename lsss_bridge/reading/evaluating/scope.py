"""Evaluating expressions as their language would: assigned names, indices, calls and commands."""

import copy
from collections.abc import Mapping, Sequence

from lsss_bridge.base.arrays import Mask
from lsss_bridge.base.errors import ParseError
from lsss_bridge.files.source import Source
from lsss_bridge.model import Expr, Name, Names, expr
from lsss_bridge.model.indices import layers
from lsss_bridge.reading.drafts import structure
from lsss_bridge.reading.evaluating import arithmetic, scanned
from lsss_bridge.reading.evaluating.bindings import Frame, Procedure
from lsss_bridge.reading.evaluating.state import BYTES_A_STEP, State
from lsss_bridge.reading.evaluating.statements import Jump, Statements
from lsss_bridge.reading.evaluating.values import (
    LISTS,
    WRITE_OUT,
    Budget,
    is_decimal,
    items_of,
    kind_of,
    quoted,
    spliced,
)
from lsss_bridge.reading.parsing import nodes
from lsss_bridge.reading.parsing.dialect import Dialect

_BYTES_A_COPY = 4
_NAMED_BY_HEAD = nodes.PROCEDURE, nodes.TABLE


class Scope(State):
    """`evaluate` puts the assigned values in and runs the commands. It computes with numbers, lists
    and matrices, and leaves other arithmetic as it is."""

    def __init__(self, source: Source, dialect: Dialect, budget: Budget | None = None) -> None:
        super().__init__(source, dialect, budget)
        self.statements = Statements(self)

    def affected(self, names: Names) -> Mask:
        """Which of these names may stand for something else."""
        return scanned.affected(self.bindings, names)

    def peek(self, node: Expr) -> Expr:
        """Its value, for a question about it that is no use of it: its size, or its names."""
        used, self.used = self.used, {}
        try:
            with self.statements.unshared():
                return self.evaluate(node)
        finally:
            self.used = used

    def substituted(self, value: Expr, rules: Mapping[Name, Expr]) -> Expr:
        """The value, with these names replaced all at once."""
        other = Scope(self.source, self.dialect, self.budget)
        other._is_late, other._is_substituting, other._repeating = False, True, 1
        other.brackets, other.unset = self.brackets, self.unset - rules.keys()
        other.values.update(rules)
        result = other.evaluate(value)
        self.bindings.free |= other.bindings.free
        return self.current(result)

    def frozen(self) -> "Scope":
        other = copy.copy(self)
        other.bindings, other.used, other._open = self.bindings.copy(), {}, set()
        other.statements = Statements(other)
        return other

    def combine(self, node: Expr, args: list[Expr]) -> Expr:
        op = node.op
        if op == expr.NUMBER:
            return node
        if op == expr.SYMBOL:
            return self._lookup(node)
        if op == expr.FUNCTION:
            return self._function(node, args)
        if op in expr.SCALARS and args:
            if self._is_substituting and op == expr.PRODUCT and all(map(_is_scalar, args)):
                return arithmetic.product(node, args)
            value = self.arithmetic.apply(node, args)
            if self._repeating and value.op == args[0].op == expr.SUM and value.args[0] is args[0]:
                self.budget.spend(node, len(args[0].args) // 4)  # `s := s + t` stays one sum
                return value.like(expr.SUM, args[0].args + value.args[1:])
            return value
        if op == nodes.MEMBER:
            return self.member(node, node.value[0], node.value[1], args)
        if op == nodes.PART:
            return self.bracketed(node, args[0], node.value, self._in_order(args[1:]))
        if op == nodes.APPLY:
            return self._command(node, *node.value)
        if op in LISTS:
            return self._listing(node, args)
        if op == nodes.ASSIGNMENT:
            return self.statements.assignment(node)
        if op in (nodes.BULK, nodes.SCANNED):
            return (scanned.evaluated if op == nodes.BULK else scanned.single)(
                self.statements, node
            )
        if op == nodes.SUBSTITUTION:
            return self.substituted(node.value[1], dict(zip(node.value[0], args, strict=True)))
        if op == nodes.FAULT:
            raise ParseError(node.value[0], node.value[1], node.locate())
        return node.value if op == nodes.VALUE else node.with_args(args)

    def _listing(self, node: Expr, args: list[Expr]) -> Expr:
        sequences, mark = [arg for arg in args if arg.op == nodes.SEQUENCE], node.value
        if not sequences:
            return node.like(node.op, args, mark)
        size = sum(len(arg.args) for arg in sequences)
        self.budget.foresee(node, size // self.budget.repeats)
        self.budget.spend(node, size * _BYTES_A_COPY)
        unordered = self.dialect.lists.unordered
        mark = unordered if any(arg.value == unordered for arg in sequences) else mark
        return node.like(node.op, spliced(args), mark)

    def _command(self, node: Expr, key: str, written: Sequence[Expr]) -> Expr:
        if self._is_users(key):
            bracket = self.dialect.naming.call_bracket
            return self.member(node, key, bracket, self.arguments_apart(written))
        rules = self.dialect.evaluation
        if not (command := rules.commands.get(key) or rules.on_lists.get(key)):
            what = "this construct" if key[0] == ":" else f"the function `{key}`"
            cause = f"{what} is not supported"
            cause += " with these arguments" if key in self.dialect.words.functions else ""
            hint = f"Let {self.dialect.title} evaluate it, and save the equations that result."
            raise ParseError(cause, hint, node.locate())
        value = command(self, node, tuple(written))
        is_one = value.op == nodes.SEQUENCE and len(value.args) == 1
        return value.args[0] if is_one and value.args[0].op != nodes.BULK else value

    def _is_users(self, head: str) -> bool:
        """Whether the file has made a function of the language's one of its own."""
        value = self.bindings.get(Name(head))
        is_procedure = value is not None and value.op in (nodes.PROCEDURE, nodes.MARK)
        return is_procedure or head in self.bindings.definitions

    def _function(self, node: Expr, args: list[Expr]) -> Expr:
        bracket = self.dialect.naming.call_bracket
        if node.value[0] == "?":  # its arguments may make it a name by now
            return self.member(node, node.value[1:], bracket, args)
        for word, ours in self.dialect.words.functions.items():
            if ours == node.value[1:] and self._is_users(word):
                return self.member(node, word, bracket, args)
        return self.arithmetic.apply(node, args)

    def apply(self, call: Expr, function: Expr, args: Sequence[Expr]) -> Expr:
        """An evaluated function, or its name, on evaluated arguments."""
        bracket, words = self.dialect.naming.call_bracket, self.dialect.words
        if function.op == expr.SYMBOL and not function.value.indices:
            head = function.value.head
            if head in words.functions and len(args) == 1:
                known = function.like(expr.FUNCTION, args, "@" + words.functions[head])
                return self._function(known, list(args))
            if head in self.dialect.calls:
                written = tuple(map(quoted, args))
                return self._command(function.like(nodes.APPLY, (), (head, written)), head, written)
        return self.bracketed(call, function, bracket, list(args))

    def member(self, node: Expr, head: str, bracket: str, args: list[Expr]) -> Expr:
        """The value of a head with these evaluated arguments in brackets."""
        bindings, args = self.bindings, self._in_order(args)
        is_call = bracket == self.dialect.naming.call_bracket
        known = {} if bindings.owner(head) else bindings.definitions.get(head, {})
        procedure, whole = known.get((bracket, len(args))), bindings.get(Name(head))
        has_value = whole is not None and whole.op not in _NAMED_BY_HEAD
        if (has_value and not (procedure and is_call)) or head == self.dialect.evaluation.ditto:
            whole = self._lookup(node.like(expr.SYMBOL, (), Name(head)))
            name = self.name(node, head, args) if head in bindings.indexed else None
            if name and bindings.get(name):
                raise node.error(f"both {head} and {name} have a value", "Rename one of them.")
            if whole.op == expr.SYMBOL and is_call:
                return self.apply(node, whole, args)
            return self.statements.taken(head, self.bracketed(node, whole, bracket, args, head))
        if whole is not None and whole.op == nodes.MARK:
            raise whole.value
        if whole is not None and whole.op == nodes.PROCEDURE and is_call:
            procedure = whole.value
        if any(arg.op not in expr.SCALARS for arg in args) and not procedure:
            if is_call and (command := self.dialect.evaluation.on_lists.get(head)):
                written = tuple(map(quoted, args))
                return command(self, node.like(nodes.APPLY, (), (head, written)), written)
            args = self._written_out(node, head, args, is_call=is_call)
        name = None if procedure and any(map(is_decimal, args)) else self.name(node, head, args)
        if procedure and (name is None or bindings.get(name) is None):
            result = self.call(node, procedure, args)
            if procedure.remembers and name:
                self.statements.assign(node, self.noted(name, bracket, node), result)
            return result
        if is_call and self.dialect.words.may_be_function(head) and self.statements.acts(node):
            raise node.error(f"`{head}` is not a known command", WRITE_OUT)
        if known and not procedure and any(bracket == key[0] for key in known):
            raise node.error(f"`{head}` is not defined for these arguments", "Correct the call.")
        if name and (bracket in self.dialect.naming.index_brackets or not is_call):
            if (value := bindings.get(name)) is None and whole is not None and whole.args:
                return whole.args[0]
            symbol = node.like(expr.SYMBOL, (), self.noted(name, bracket, node))
            return self._unassigned(symbol) if value is None else self._value(symbol, value)
        if not is_call:
            raise node.error("this index is not supported", "Write the index out.")
        if not args or not all(arg.op in expr.SCALARS for arg in args):
            raise node.error(f"`{head}` is not a known command", WRITE_OUT)
        self._unassigned(node.like(expr.SYMBOL, (), Name(head)))
        return node.like(expr.FUNCTION, args, f"?{head}")

    def _written_out(self, node: Expr, head: str, args: list[Expr], *, is_call: bool) -> list[Expr]:
        """Lists may be indices; but a function of the language's that takes one is no name."""
        is_index = not is_call or self.dialect.naming.index_brackets[0] == "[" == (
            self.dialect.naming.call_bracket
        )
        written = []
        for arg in items_of(node.like(nodes.LIST, args)) if len(args) < 100 else args:
            items = self.parts.items(arg) if arg.op == nodes.LIST else []
            is_simple = all(item.op == expr.NUMBER for item in items)
            is_doubtful = self.dialect.words.may_be_function(head) and not is_simple
            if arg.op == nodes.LIST and ((is_doubtful and is_call) or not is_index):
                raise node.error(f"`{head}` is not a known command", WRITE_OUT)
            written.append(arg.like(nodes.LIST, items, arg.value) if items else arg)
        return written

    def bracketed(
        self, node: Expr, whole: Expr, bracket: str, args: list[Expr], head: str = ""
    ) -> Expr:
        """The value of anything evaluated with brackets after it. `head` is the name it has."""
        is_call = bracket == self.dialect.naming.call_bracket
        if whole.op == nodes.PROCEDURE and is_call:
            return self.call(node, whole.value, args)
        if whole.op == expr.SYMBOL and bracket != nodes.PART:
            if not whole.value.indices:
                return self.member(node, whole.value.head, bracket, args)
            key = f"{whole.value.head} as an operator"
            if is_call and key in self.dialect.evaluation.commands:
                written = tuple(map(quoted, [whole, *args]))
                return self._command(
                    node.like(nodes.APPLY, (), (whole.value.head, written)), key, written
                )
            if name := structure.called(
                whole.value, self._written_out(node, "", args, is_call=False)
            ):
                symbol, value = node.like(expr.SYMBOL, (), name), self.bindings.get(name)
                return self._unassigned(symbol) if value is None else self._value(symbol, value)
        if self.is_part(whole, bracket, args):
            return self.parts.taken(node, whole, args)
        if whole.op in expr.SCALARS and is_call and bracket == "(":
            cause = f"{head or 'this'} has a value, so it cannot be called"
            raise node.error(cause, "Write * for a product.")
        if head:
            raise node.error(f"{head} has a value, so it cannot take these indices", WRITE_OUT)
        raise node.error(f"these brackets after {kind_of(whole)} are not supported", WRITE_OUT)

    def call(self, node: Expr, procedure: Procedure, args: Sequence[Expr]) -> Expr:
        args = args[: len(procedure.parameters)] if procedure.ignores_more else args
        if len(args) != len(procedure.parameters):
            cause = f"this function takes {len(procedure.parameters)} arguments, not {len(args)}"
            raise node.error(cause, "Correct the call.")
        self.budget.spend(node, 32 * BYTES_A_STEP)
        passed = dict(zip(procedure.parameters, args, strict=True))
        local = self.statements.local(node, passed, procedure.locals, procedure.frame, is_call=True)
        with self.repeating(), local as result:
            try:
                result.append(self.statements.last(node, procedure.body))
            except Jump as jump:
                if jump.kind != Jump.RETURN:
                    raise node.error("this procedure leaves a loop outside it", WRITE_OUT) from None
                result.append(jump.value)
        return result[0]

    def _lookup(self, node: Expr) -> Expr:
        name: Name = node.value
        if name.head == self.dialect.evaluation.ditto:
            if self.ditto is None:
                raise node.error(f"`{name.head}` is not supported here", "Give the value a name.")
            if self.ditto.op == nodes.MARK:
                raise self.ditto.value
            self.statements.hold(name.head, self.ditto)
            return self.current(self.ditto)
        if name.indices and name in self.unset:
            self._note_free(name, is_plain=False)
            return node
        value = self.bindings.get(name)
        if name.indices and self._is_changed(name, has_value=value is not None):
            return self._again(node)
        return self._unassigned(node) if value is None else self._value(node, value)

    def _is_changed(self, name: Name, *, has_value: bool) -> bool:
        """Whether a name's head, or a name among its indices, now stands for something else."""
        bindings = self.bindings
        if bindings.has_meaning(name.head):
            whole = bindings.get(Name(name.head))
            if has_value and whole is not None and whole.op not in _NAMED_BY_HEAD:
                cause = f"both {name.head} and {name} have a value"
                raise whole.value if whole.op == nodes.MARK else whole.error(cause, "Rename one.")
            return not has_value
        if all(isinstance(index, int) for index in name.indices):
            return False
        if has_value and self._is_substituting:
            return False
        inside = {*structure.mentions(name), structure.parts(name)[0]} - {name}
        is_unknown = bindings.lost is not None or bindings.frame is not None
        return is_unknown or any(bindings.get(n) or bindings.has_meaning(n.head) for n in inside)

    def _again(self, node: Expr) -> Expr:
        """Evaluate a name with indices as if it were written out."""
        name: Name = node.value
        groups, derivative = layers(name.indices)
        values = self.arguments_apart(arg.placed(node) for arg in structure.arguments(name))
        if derivative is not None:
            function, variables = structure.parts(name)
            moved = structure.with_arguments(name, values) if groups else name
            is_fixed = not groups and any(map(self.bindings.get, variables))
            is_known = function != name and self.bindings.get(function) is not None
            if moved is None or is_fixed or is_known or self.bindings.has_meaning(name.head):
                raise node.error(f"putting values into {name} is not supported", WRITE_OUT)
            symbol, value = node.like(expr.SYMBOL, (), moved), self.bindings.get(moved)
            return self._unassigned(symbol) if value is None else self._value(symbol, value)
        naming, count = self.dialect.naming, len(groups[0])
        result = self.member(node, name.head, self.bracket_of(name), values[:count])
        for group in groups[1:]:
            inside, count = values[count : count + len(group)], count + len(group)
            result = self.bracketed(node, result, naming.call_bracket, inside)
        return result

    def _unassigned(self, node: Expr) -> Expr:
        bindings, head = self.bindings, node.value.head
        if bindings.lost and head not in bindings.cleared:
            raise bindings.lost
        frame = bindings.frame and bindings.owner(head)
        self.statements.expose(node, frame)
        if not frame:
            self._note_free(node.value, is_plain=True)
        return node

    def _value(self, node: Expr, value: Expr) -> Expr:
        """What a name with this stored value stands for."""
        name: Name = node.value
        if value.op == nodes.MARK:
            raise value.value
        frame: Frame | None = self.bindings.frame and self.bindings.owner(name.head)
        if value.op == nodes.TABLE or (value.op == nodes.PROCEDURE and not (frame or name.indices)):
            self.statements.expose(node, frame)
            return node
        self._found += 1
        if value.op == nodes.DELAYED:
            return self.call(node, value.value, [])
        if frame:
            found = self._found
            if self.current(value) is not value and self._found != found:
                cause = f"the local name {name} holds a name that has been assigned since"
                raise node.error(cause, WRITE_OUT)
        else:
            self.used[name] = None
            value = self._refreshed(node, value) if self._is_late else value
        if value.op in expr.SCALARS:
            return value.placed(node) if node.text and len(value.args) < 8 else value
        self.statements.hold(name.head, value)
        return value

    def _refreshed(self, node: Expr, value: Expr) -> Expr:
        name, known = node.value, self.bindings.refreshed
        if name not in known:
            if name in self._open:
                raise node.error(f"{name} is defined in terms of itself", "Use another name.")
            self._open.add(name)
            try:
                known[name] = self.current(value)
            finally:
                self._open.remove(name)
        return known[name]


def _is_scalar(node: Expr) -> bool:
    return node.op in expr.SCALARS
