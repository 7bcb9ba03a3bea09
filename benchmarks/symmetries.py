"""Selective splitting on the paper's ODE, beside a baseline if its command is given."""

import sys

import paper_systems as paper
from harness import LSSS, Report, arguments, expect, run


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--baseline", help="a program that `core 16` makes find the same zeros")
    parser.add_argument("--highest", type=int, default=16, help="18 takes about eight minutes")
    options, report = parser.parse_args(), Report()
    baseline = options.baseline and run([options.baseline, "core", 16])
    if baseline:
        report.row("baseline, degree 16", baseline)
    before = None
    for degree in range(12, options.highest + 1):
        out = options.inputs / f"symmetries{degree}.txt"
        command = [LSSS, "symmetries", paper.ODE, "--degree", degree, "--json", "-o", out]
        options.inputs.mkdir(parents=True, exist_ok=True)
        ours = run(command)
        expect(ours, **paper.symmetries(degree))
        counts = "{unknowns:,} unknowns, {free} free, {nonzero:,} nonzero".format(**ours.summary)
        against = (f"degree {degree - 1}", before.seconds, 3.5) if before else ()
        report.row(f"degree {degree}: {counts}", ours, *against)
        if degree == 16:
            against = ("baseline", baseline.seconds, 0.2) if baseline else ()
            report.row("degree 16", ours, *against, megabytes=1000)
            plain = run([*command, "--no-integrals"])
            expect(plain, assumes=[], **paper.symmetries(degree))
            report.row("degree 16, --no-integrals", plain, "degree 16", ours.seconds, 3)
        before = ours
    return report.missed


if __name__ == "__main__":
    sys.exit(main())
