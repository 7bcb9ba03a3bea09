"""Reading the parts that JSON systems and solutions have in common."""

import json
import re
from collections.abc import Iterable
from typing import Any, TypeVar

from lsss_bridge.plugin import Draft, InputError, Location, Names, Source, UsageError
from lsss_bridge.plugin.computing import memory, warn
from lsss_bridge.plugin.languages import Expr, ParseError, TextRows, expr, plain, scanned_names

SYSTEM, SOLUTION, VERSION = "lsss-system", "lsss-solution", 1
T = TypeVar("T")
_MANY = 1000
_ZEROS_AT_ONCE = 1 << 22  # bytes
_BYTES_A_CHARACTER = 15
_OUR_ZEROS = re.compile(rb'\{"format": "lsss-solution",[^{}]{0,1000000}?\],\n"zero": \[(?=")')
_SHARED = {"format", "version", "modulus", "parameters", "conditions"}
_FIELDS = {
    SYSTEM: _SHARED | {"unknowns", "equations"},
    SOLUTION: _SHARED
    | {"consistent", "partial", "probabilistic", "error_bound", "free", "zero", "values"},
}
_KINDS = {list: "a list", dict: "an object", bool: "true or false", str: "a text or number"}


class Document:
    """A JSON file of one `kind`, read whole. Numbers are kept as text, so that none is rounded."""

    def __init__(self, source: Source, kind: str) -> None:
        self._source = source
        memory.require(2 * (source.size or 0), f"{source.name}, which is read whole,")
        data, self._zeros = _without_long_zeros(source.read())
        memory.require(_BYTES_A_CHARACTER * len(data), f"{source.name}, which is read whole,")
        self._text = text = data.decode(errors="surrogateescape")
        try:
            self._data = json.loads(
                plain(text), parse_int=str, parse_float=str, object_pairs_hook=self._object
            )
        except json.JSONDecodeError as error:
            place = source.locate(len(text[: error.pos].encode(errors="surrogateescape")))
            cause = f"this is not JSON: {error.msg}"
            raise ParseError(cause, "Correct it; it may be cut off.", place) from None
        except RecursionError:
            raise self.error("the JSON is nested too deeply") from None
        found = self._data.get("format") if isinstance(self._data, dict) else None
        if found != kind:
            what = f"an {found}" if found in (SYSTEM, SOLUTION, "lsss-record") else "other JSON"
            raise self.error(f"this is {what}, but an {kind} is expected", "format")
        if self.field("version", str) != str(VERSION):
            cause = f"this file has version {self._data['version']}; only {VERSION} is known here"
            raise InputError(cause, "Upgrade lsss-bridge.", self._place("version"))
        self._rows = TextRows(source, self._offset)
        for key in sorted(self._data.keys() - _FIELDS[kind]):
            warn(f"{self._place(key)}: passed over `{key}`, which is no field of an {kind}")

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(result := dict(pairs)) < len(pairs):
            firsts = zip(pairs, [*result, None], strict=False)
            twice = next(key for (key, _), first in firsts if key != first)
            raise self.error(f"`{twice}` is given twice in one object", twice)
        return result

    def _offset(self, text: str) -> int:
        at = self._text.find(json.dumps(text, ensure_ascii=False))
        return len(self._text[: max(at, 0)].encode(errors="surrogateescape"))

    def _place(self, text: str) -> Location:
        return self._source.locate(self._offset(text), len(text) + 2)

    def error(self, cause: str, near: str = "") -> InputError:
        hint = "The manual's page on formats shows the layout."
        return InputError(cause, hint, self._place(near))

    def _typed(self, value: Any, kind: type[T], key: str) -> T:
        if not isinstance(value, kind):
            raise self.error(f"`{key}` must be {_KINDS[kind]}", key)
        return value

    def field(self, key: str, kind: type[T], *, default: T | None = None) -> T:
        value = self._data.get(key)
        return self._typed(default if value is None else value, kind, key)

    def names(self, key: str) -> Names:
        if key == "zero" and self._zeros is not None:
            return self._zeros
        return self.parsed_names(self.field(key, list, default=[]), key)

    def parsed_names(self, texts: list[Any], key: str) -> Names:
        if not set(map(type, texts)) <= {str}:
            raise self.error(f"`{key}` must hold names", key)
        if len(texts) > _MANY:
            names = scanned_names(",".join(texts).encode(errors="replace"), len(texts))
            if names is not None:
                return names
        try:
            return Names.of(texts)
        except UsageError as error:
            raise self.error(error.cause, key) from None

    def conditions(self) -> list[Expr]:
        texts = self.field("conditions", list, default=[])
        return [self._rows.value(self._typed(text, str, "conditions")) for text in texts]

    def draft(self, forms: Iterable[Any], unknowns: Names) -> Draft:
        """One row for each object of `constant` and `terms`."""
        rows = self._rows
        for form in forms:
            if extra := self._typed(form, dict, "equations").keys() - {"constant", "terms"}:
                raise self.error(f"`{min(extra)}` is not expected here", min(extra))
            terms = self._typed(form.get("terms", {}), dict, "terms")
            constant = self._typed(form.get("constant", "0"), str, "constant")
            rows.add(constant, terms, (self._typed(v, str, name) for name, v in terms.items()))
        names = self.parsed_names(texts := list(rows.columns), "terms")
        missing = unknowns.positions(names) < 0
        if missing.any() or len(names.distinct()[0]) < len(names):
            name = texts[int(missing.argmax())]
            cause = f"{name} is not listed as an unknown or as free, or is spelt in two ways"
            raise self.error(cause, name)
        draft = rows.draft(names, unknowns)
        texts = self.field("parameters", list, default=[])
        values = [rows.value(self._typed(text, str, "parameters")) for text in texts]
        parameters = Names.of(expr.names_in(values))
        spellings: dict[object, str] = {}
        for text, value in zip(texts, values, strict=True):
            if (
                value.op == expr.SYMBOL
                and value.value.inner()
                and spellings.setdefault(value.value, text) != text
            ):
                raise self.error(f"{spellings[value.value]} and {text} are one name", text)
        if both := parameters.within(unknowns):
            raise self.error(f"{both[0]} is listed as a parameter and as an unknown", "parameters")
        used = Names.of(expr.names_in(draft.blocks[0].pool))
        if "parameters" in self._data and (rest := used.without(parameters).without(unknowns)):
            warn(
                f"{self._place('parameters')}: {rest[0]} is not listed, but is taken as a parameter"
            )
        if modulus := self.field("modulus", str, default=""):
            if not re.fullmatch("[0-9]{1,30}", modulus):
                raise self.error("`modulus` must be a prime or null", "modulus")
            draft.modulus = int(modulus)
        return draft


def _without_long_zeros(data: bytes) -> tuple[bytes, Names | None]:
    """Nearly all of a large solution that we wrote is its list of zeros, which need not become
    Python strings. What is cut out leaves its line breaks."""
    start = _OUR_ZEROS.match(data)
    stop = data.find(b'"]', start.end()) + 1 if start else 0
    if not start or stop - start.end() < _MANY:
        return data, None
    parts, at = [], start.end()
    while at < stop:
        cut = data.find(b',\n "', at + _ZEROS_AT_ONCE, stop - _MANY)
        inside = data[at : (at := stop if cut < 0 else cut + 1)].removesuffix(b",")
        if (names := scanned_names(inside.replace(b'"', b" "), inside.count(b'"') // 2)) is None:
            return data, None
        parts.append(names)
    breaks = b"\n" * data.count(b"\n", start.end(), stop)
    return data[: start.end()] + breaks + data[stop:], Names.chain(parts)
