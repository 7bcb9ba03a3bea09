"""Systems and solutions for the eye: their first lines, in a terminal or a notebook."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from lsss_bridge.base.arrays import POOL
from lsss_bridge.base.errors import shortened
from lsss_bridge.model.domain import Notation, Printed

ROWS = 10
_TERMS = 6
_LONGEST = 40  # characters of a name or a coefficient


def _printed(rows: Any, code: int) -> Printed:
    value = rows.pool[code - POOL] if code >= POOL else rows.domain.number(code)
    printed: Printed = rows.domain.printed(value, Notation())
    text = shortened(printed.text, _LONGEST)
    return printed._replace(text=f"({text})" if printed.is_sum else text)


def name(rows: Any, column: int) -> str:
    return shortened(str(rows.unknowns[column]), _LONGEST)


def linear_form(rows: Any, row: int) -> str:
    """A row of a system, with only its first terms."""
    start, stop = rows.indptr[row : row + 2].tolist()
    parts = []
    for k in range(start, min(stop, start + _TERMS)):
        value = _printed(rows, int(rows.codes[k]))
        factor = "" if value.text == "1" else f"{value.text}*"
        parts.append(f"{'+-'[value.negative]} {factor}{name(rows, int(rows.columns[k]))}")
    if stop - start > _TERMS:
        parts.append(f"+ ... ({stop - start - _TERMS:,} more)")
    if rows.constants[row] or not parts:
        value = _printed(rows, int(rows.constants[row]))
        parts.append(f"{'+-'[value.negative]} {value.text}")
    text = " ".join(parts)
    return text[2:] if text[0] == "+" else "-" + text[2:]


def listing(label: str, items: Sequence[str], count: int) -> list[str]:
    """A line with these items, which are the first of `count`; no line if that is 0."""
    shown = [shortened(text, _LONGEST) for text in items]
    return [f"{label}: {', '.join([*shown, *more(count, len(items))])}"] if count else []


def more(count: int, shown: int = ROWS) -> list[str]:
    """A remark on how many of `count` things are not shown, if any."""
    return [f"... ({count - shown:,} more)"] if count > shown else []


def _printable(lines: Iterable[str]) -> list[str]:
    return ["".join(c if c.isprintable() else ascii(c)[1:-1] for c in line) for line in lines]


def as_text(lines: Iterable[str]) -> str:
    return "\n  ".join(_printable(lines))


def as_html(lines: Iterable[str]) -> str:
    """MathJax leaves what stands in `pre` alone, so a dollar in a name stays one."""
    from html import escape

    title, *rest = map(escape, _printable(lines))
    return "<pre><b>" + title + "</b>" + "".join(f"\n  {line}" for line in rest) + "</pre>"


def doubt(bound: Fraction) -> str:
    """What is said of an answer with this bound on an error, which is a power of ten."""
    return (
        "probabilistic: for general parameters, and checked only at a random point; "
        f"the chance of an error is below 1e-{len(str(bound.denominator)) - 1}"
    )
