"""The paper's systems under a memory cap, and what a cluster exchanges.

The cap is the system's limit on a process's data, so a run that goes past it fails.
"""

import subprocess
import sys

import paper_systems as paper
from harness import LSSS, Report, arguments, expect, run, side_by_side


def capped(megabytes: int, *command: object) -> list:
    """One arena keeps the C library from reserving memory that it never uses."""
    cap = megabytes * 10**6
    limit = ["prlimit", f"--data={cap}", "env", "MALLOC_ARENA_MAX=1"]
    return [*limit, LSSS, *command, "--memory", cap, "--json"]


def exchanged(name: str, rounds: list[dict]) -> None:
    print(f"\n{name}, two workers:\n\n| round | zeros | bytes exchanged |\n|--:|--:|--:|")
    for k, one in enumerate(rounds, 1):
        print(f"| {k} | {one['zeros']:,} | {one['exchanged']:,} |")


def main() -> int:
    options, report = arguments(__doc__).parse_args(), Report()
    folder = options.inputs
    out, scratch = folder / "out.red", ("--scratch", folder)
    for extension in ("sms", "red"):
        file = paper.system(folder, 13, extension)
        commands = {
            "in memory": [LSSS, "solve", file, "-o", out, "--json"],
            "capped": capped(500, "solve", file, "-o", out, *scratch),
        }
        free, tight = side_by_side(commands, options.repeats).values()
        expect(free, **paper.solved(13))
        expect(tight, **paper.solved(13))
        report.row(f"solve degree 13 .{extension}", free)
        report.row("the same, capped", tight, "in memory", free.seconds, 2, 500)
    others = {
        "verify": ("--solution", out),
        "preprocess": ("-o", folder / "core.mpl"),
        "convert": ("-o", folder / "out.big.sms"),
        "info": (),
    }
    for command, more in others.items():
        report.row(
            f"{command}, capped", run(capped(500, command, file, *more, *scratch)), megabytes=500
        )
    making = [LSSS, "formulate", paper.ODE, "--degree", "14", "-q"]
    with subprocess.Popen(making, stdout=subprocess.PIPE) as maker:
        piped = run(capped(1000, "solve", "-", "-o", out, *scratch), stdin=maker.stdout)
    expect(piped, **paper.solved(14))
    report.row("formulate degree 14 into solve, capped", piped, megabytes=1000)
    swept = run([LSSS, "solve", file, "--memory", "1G", "--workers", 2, *scratch, "--json"])
    split = run([LSSS, "symmetries", paper.ODE, "--degree", 15, "--workers", 2, "--json"])
    expect(swept, **paper.solved(13))
    expect(split, **paper.symmetries(15))
    report.row("solve degree 13 on two workers", swept)
    report.row("symmetries degree 15 on two workers", split)
    exchanged("solve, degree 13", swept.summary["sweeps"])
    exchanged("symmetries, degree 15", split.summary["rounds"])
    return report.missed


if __name__ == "__main__":
    sys.exit(main())
