"""The functions of the top level."""

import os
from collections.abc import Iterable, Mapping

from lsss_bridge import loading, pipeline, saving
from lsss_bridge.errors import UsageError
from lsss_bridge.loading import Path
from lsss_bridge.model.solution import Solution
from lsss_bridge.model.system import System
from lsss_bridge.syntax.source import Source


def read(
    path: Path | Iterable[Path],
    *,
    format: str | None = None,
    name: str | None = None,
    unknowns: str | Iterable[object] | None = None,
    parameters: str | Iterable[object] | None = None,
    at: str | Mapping[str, object] | None = None,
    modulus: int | None = None,
    rhs: Path | None = None,
    rhs_name: str | None = None,
    augmented: bool = False,
) -> System:
    """Read one file, or several as one system. The options are those of the command line."""
    paths = [path] if isinstance(path, str | os.PathLike) else path
    options = loading.Options(
        format, name, unknowns, parameters, at, modulus, rhs, rhs_name, augmented
    )
    return loading.load([Source.of(one) for one in paths], options).system.gathered()


def solve(
    system: System,
    *,
    passes: str | Iterable[str] | None = None,
    solver: str | None = None,
    opaque: bool = False,
) -> Solution:
    """The complete solution, checked exactly against the equations.

    With `opaque`, the likes of `sqrt(2)` count as independent parameters; else they are refused.
    """
    if not isinstance(system, System):
        raise UsageError(f"a System is expected, not {type(system).__name__}", "Use read(path).")
    pipeline.require_algebraic(system, opaque)
    return pipeline.solve(system, pipeline.passes_named(passes), solver)


def write(
    what: System | Solution,
    path: Path,
    *,
    format: str | None = None,
    augmented: bool = False,
    record: Path | None = None,
) -> None:
    """Write a system or solution, and beside it a record of whatever the format cannot hold."""
    if not isinstance(what, System | Solution):
        raise UsageError(f"a System or Solution is expected, not {type(what).__name__}")
    chosen = saving.format_for(path, format, None)
    with saving.output(path, None, record, augmented) as out:
        saving.put(what, chosen, out)


def prune_zeros(expressions: str, solution: Solution, *, format: str = "text") -> str:
    """The paper's PruneZeros: the text without the terms whose unknown is 0 in the solution.

    Everything else stays as it is written, in the language that `format` names.
    """
    from lsss_bridge.applying import Application

    pieces: list[bytes] = []
    source = Source.from_text(expressions)
    Application(source, format, solution).write(pieces.append, zeros_only=True)
    return b"".join(pieces).decode(errors="surrogateescape")
