"""The commands `symmetries`, `integrals`, `compare` and `formulate`."""

import os
import time
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import click

from lsss_bridge.plugin import Round, UsageError
from lsss_bridge.plugin.commands import Job, formats, job, nearest, options
from lsss_bridge.plugin.computing import counted, listed, warn
from lsss_bridge.sweeps import workers

from .basis import Basis
from .formulation import Formulation
from .ode import Ode, read_ode, source_of
from .search import STRATEGIES, Search
from .shortcuts.known_integrals import ALL_KNOWN
from .writing import languages, notation_for, writer_for

_problem = options.group(
    click.argument("ode", metavar="ODE.toml", type=click.Path(readable=False, allow_dash=True)),
    click.option(
        "--degree",
        type=click.IntRange(0, 1000),
        required=True,
        metavar="N",
        help="The most letters in a word of the ansatz.",
    ),
    options.at,
    options.modulus,
    options.output,
    options.target_format,
)
_no_integrals = options.flag("--no-integrals", help="Do not use the declared first integrals.")
_verbose = click.option("-v", "--verbose", is_flag=True, help="Show the zeros of each round.")


def _strategy(ctx: click.Context, param: click.Parameter, text: str) -> str:
    for letter, name in STRATEGIES.items():
        if text.lower() in (letter.lower(), name):
            return letter
    raise click.BadParameter(nearest(text, [*STRATEGIES, *STRATEGIES.values()]))


def _read(run: Job) -> Ode:
    run.protect(run.options["ode"])
    ode = read_ode(
        source := source_of(run.options["ode"]), run.options["at"], run.options["modulus"]
    )
    run.keep_checkpoint(
        [source], deciding={"at", "modulus", "degree", "strategy", "no_integrals", "trace"}
    )
    run.summary["parameters"] = ode.domain.symbols()
    return ode


def _note_round(run: Job, one: Round) -> None:
    rounds = run.summary["rounds"]
    rounds.append({"condition": one.condition, "zeros": one.zeros, "left": one.left})
    if run.has_cluster:
        earlier = sum(other["exchanged"] for other in rounds[:-1])
        rounds[-1]["exchanged"] = workers.current().exchanged - earlier
    if run.options["verbose"]:
        text = f"{one.condition}: {one.zeros:,} zeros for {one.work:,} operations"
        run.say(f"round {len(rounds)}", f"{text}; {one.left:,} left")


def _find(given: dict[str, Any], kind: str, find: Callable[[Search], Basis]) -> None:
    """Read the ODE, find a basis of this kind of result, report on it and write it."""
    with job(given) as run:
        start, ode = time.perf_counter(), _read(run)
        writer = writer_for(ode, notation_for(run.output, given["target_format"]))
        run.summary["rounds"] = []
        search = Search(ode, given.get("strategy", "H"), partial(_note_round, run))
        basis = find(search._replace(solve=run.solve) if given["verbose"] else search)
        counts = {"unknowns": basis.unknowns, "free": len(basis.vectors), "nonzero": basis.nonzero}
        run.summary |= counts | {"assumes": basis.assumes, "conditions": basis.conditions}
        text = ", ".join(f"{n:,} {what}" for what, n in counts.items())
        run.say(kind.split()[-1], f"{text}; each is checked", time.perf_counter() - start)
        _deliver(run, ode, basis, partial(writer.basis, kind=kind, degree=given["degree"]))


def _deliver(
    run: Job, ode: Ode, basis: Basis, pieces: Callable[[Basis], Iterable[str]] | None
) -> None:
    """Say what the basis assumes, and write it."""
    for text in basis.assumes:
        run.say("assumes", text + "; --no-integrals assumes nothing" * text.startswith(ALL_KNOWN))
    if basis.conditions:
        run.say("assumes", f"none of these is 0: {listed(basis.conditions, 20)}")
    if ode.domain.modulus:
        note = f"the coefficients are taken modulo {ode.domain.modulus}"
        basis = basis._replace(assumes=[note, *basis.assumes])
    if pieces and run.has_output:
        with run.writing() as out:
            for piece in pieces(basis):
                out.write(piece)


@click.command("symmetries")
@_problem
@_no_integrals
@click.option(
    "--strategy",
    default="H",
    callback=_strategy,
    metavar="NAME",
    help=", ".join(f"{k} or {name}" for k, name in STRATEGIES.items()) + " (the default).",
)
@_verbose
@options.large
@options.running
def symmetries(**given: Any) -> None:
    """Find a basis of the symmetries of an ODE in non-commuting variables.

    \b
    Example:
      lsss symmetries kontsevich.toml --degree 8
    """
    degree, use_integrals = given["degree"], not given["no_integrals"]
    _find(given, "symmetries", lambda s: s.symmetries(degree, use_integrals=use_integrals))


@click.command("integrals")
@_problem
@click.option("--trace", is_flag=True, help="Modulo cyclic permutation of the words.")
@_verbose
@options.large
@options.running
def integrals(**given: Any) -> None:
    """Find a basis of the first integrals of an ODE in non-commuting variables.

    \b
    Example:
      lsss integrals kontsevich.toml --degree 6 --trace
    """
    kind = "trace integrals" if given["trace"] else "integrals"
    _find(given, kind, lambda s: s.integrals(given["degree"], trace=given["trace"]))


@click.command("compare")
@_problem
@_no_integrals
@_verbose
@options.large
@options.running
def compare(**given: Any) -> None:
    """Tell whether an ODE's symmetries are the Hamiltonian flows of its trace integrals.

    \b
    Example:
      lsss compare kontsevich.toml --degree 8 -o hamiltonians.txt
    """
    from .comparing.comparison import compared

    with job(given) as run:
        ode, degree = _read(run), given["degree"]
        writer = writer_for(ode, notation_for(run.output, given["target_format"]))
        run.summary["rounds"] = []
        search = Search(ode, on_round=partial(_note_round, run))
        found, basis = compared(search, degree, use_integrals=not given["no_integrals"])
        run.summary |= found._asdict() | {"agree": found.agree, "verdict": found.verdict}
        del run.summary["basis"]
        run.summary["probabilistic"] = ["lax"] if found.lax else []
        is_asked = given["output"] or given["target_format"]
        if not given["as_json"]:
            run.bar.close()
            click.echo(found.table(), err=bool(is_asked) and run.output is None)
        if ode.lax and found.lax is None:
            warn("the Lax matrix is compared only over Q: with no modulus and no open parameter")
        _deliver(
            run,
            ode,
            basis,
            partial(writer.basis, kind="symmetries", degree=degree) if is_asked else None,
        )


@click.command("formulate")
@_problem
@options.record
@click.option("--ansatz", type=click.Path(readable=False), help="Write the ansatz to this file.")
@click.option("--with-integrals", is_flag=True, help="Add the first integrals' equations.")
@options.running
def formulate(**given: Any) -> None:
    """Write the complete linear system for the symmetries of an ODE.

    \b
    Example:
      lsss formulate kontsevich.toml --degree 8 -o sys.red --ansatz ansatz.red
    """
    with job(given) as run:
        ode, chosen = _read(run), run.format(formats()["reduce"])
        if given["with_integrals"] and not ode.integrals:
            raise UsageError("the ODE declares no first integral", "Leave out --with-integrals.")
        formulation = Formulation(ode, given["degree"], with_integrals=given["with_integrals"])
        if given["ansatz"]:
            _write_ansatz(run, ode, formulation, chosen.name)
        stream = formulation.stream()
        run.write(stream, chosen, *(f"Assumes that {text}." for text in formulation.assumes))
        run.summary |= stream.sizes() | {"assumes": formulation.assumes}
        run.note_conditions(stream)
        run.say("formulated", counted(stream.sizes()))
        if given["with_integrals"]:
            run.summary["necessary"] = formulation.integral_sizes
            run.say("", f"of these from first integrals: {counted(formulation.integral_sizes)}")
        for text in formulation.assumes:
            run.say("assumes", text)


def _write_ansatz(run: Job, ode: Ode, formulation: Formulation, language: str) -> None:
    path = run.options["ansatz"]
    others = (run.options["ode"], run.output, run.options["record"])
    if any(other and os.path.realpath(other) == os.path.realpath(path) for other in others):
        raise UsageError(f"{path} is named twice", "Write the ansatz to a file of its own.")
    readable = ["text", *languages()]  # by `lsss apply`
    notation = notation_for(path, None, language if language in readable else "text")
    if notation not in readable:
        raise UsageError(f"the ansatz cannot be written as {notation}", f"Use {listed(readable)}.")
    with run.writing(path=path) as out:
        names = formulation.names
        for piece in writer_for(ode, notation, names).ansatz(formulation.ansatz, names):
            out.write(piece)
