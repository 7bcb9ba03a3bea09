"""Selective splitting on the paper's ODE, beside a baseline if its command is given."""

import sys
from pathlib import Path

import paper_systems as paper
from harness import LSSS, Report, arguments, expect, run, side_by_side


def two_threads(report: Report, folder: Path, repeats: int) -> None:
    """Two must be 1.6 times as fast as one, which needs two idle cores."""
    outputs = {n: folder / f"symmetries15-{n}.txt" for n in ("1", "2")}
    command = [LSSS, "symmetries", paper.ODE, "--degree", 15, "--json", "--threads"]
    commands = {n: [*command, n, "-o", out] for n, out in outputs.items()}
    one, two = side_by_side(commands, repeats).values()
    expect(two, **paper.symmetries(15))
    if one.summary != two.summary or outputs["1"].read_bytes() != outputs["2"].read_bytes():
        raise RuntimeError("one thread and two give different answers")
    report.row("degree 15, two threads", two, f"one, {one.seconds:.2f} s", one.seconds, 1 / 1.6)


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--baseline", help="a program that `core 16` makes find the same zeros")
    parser.add_argument("--highest", type=int, default=16, help="20 takes a quarter of an hour")
    parser.add_argument("--only-threads", action="store_true", help="only two threads against one")
    parser.set_defaults(repeats=3)
    options, report = parser.parse_args(), Report()
    options.inputs.mkdir(parents=True, exist_ok=True)
    two_threads(report, options.inputs, options.repeats)
    if options.only_threads:
        return report.missed
    baseline = options.baseline and run([options.baseline, "core", 16])
    if baseline:
        report.row("baseline, degree 16", baseline)
    before = None
    for degree in range(12, options.highest + 1):
        out = options.inputs / f"symmetries{degree}.txt"
        command = [LSSS, "symmetries", paper.ODE, "--degree", degree, "--json", "-o", out]
        ours = run(command)
        expect(ours, **paper.symmetries(degree))
        counts = "{unknowns:,} unknowns, {free} free, {nonzero:,} nonzero".format(**ours.summary)
        against = (f"degree {degree - 1}", before.seconds, 3.5) if before else ()
        report.row(f"degree {degree}: {counts}", ours, *against)
        if degree == 16:
            against = ("baseline", baseline.seconds, 0.05) if baseline else ()
            report.row("degree 16", ours, *against, megabytes=1000)
            plain = run([*command, "--no-integrals"])
            expect(plain, assumes=[], **paper.symmetries(degree))
            report.row("degree 16, --no-integrals", plain, "degree 16", ours.seconds, 3)
            both = run([LSSS, "compare", *command[2:]])
            expect(both, agree=True)
            report.row("degree 16, compare", both, "degree 16", ours.seconds, 2)
        if degree == 20 and options.baseline:  # 12 minutes where the yardstick takes 1.6 s
            commands = {"yardstick": [options.baseline, "core", 12]}
            (yardstick,) = side_by_side(commands, 5).values()
            against = f"baseline, degree 12, {yardstick.seconds:.2f} s", yardstick.seconds, 450
            report.row("degree 20", ours, *against, megabytes=6000)
        before = ours
    return report.missed


if __name__ == "__main__":
    sys.exit(main())
