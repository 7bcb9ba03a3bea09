"""The paper's systems from inside Maxima: `lsss_solve`, beside Maxima's own `linsolve`."""

import os
import re
import sys

import paper_systems as paper
from harness import LSSS, Measure, Report, arguments, run

SCRIPT = """
display2d : false$ linsolvewarn : false$ batchload("{wrapper}")$ batchload("{system}")$
start : elapsed_real_time()$ sol : {solver}(eqs, vars)$ seconds : elapsed_real_time() - start$
print("RESULT", seconds, length(%rnum_list), length(sublist(sol, lambda([e], rhs(e) # 0))))$
"""


def main() -> int:
    options, report = arguments(__doc__).parse_args(), Report()
    os.environ["LSSS"] = LSSS
    options.inputs.mkdir(parents=True, exist_ok=True)
    wrapper = options.inputs / "lsss.mac"
    wrapper.write_text(run([LSSS, "wrapper", "maxima"]).output)

    def timed(solver: str, degree: int, repeats: int) -> Measure:
        """The call alone, without Maxima's start and its reading of the system."""
        system = options.inputs / f"degree{degree}.mac"
        run([LSSS, "convert", paper.system(options.inputs, degree, "red"), "-o", system])
        script = SCRIPT.format(wrapper=wrapper, system=system, solver=solver)
        known, measures = paper.solved(degree), []
        for _ in range(repeats):
            measure = run(["maxima", "--very-quiet", "--batch-string", script])
            found = re.search(r"(?m)^RESULT (\S+) (\d+) (\d+)", measure.output)
            free, nonzero = known["free"], known["free"] + known["nonzero"]
            if not found or (int(found[2]), int(found[3])) != (free, nonzero):
                raise RuntimeError(f"{solver} is wrong:\n{measure.output[-2000:]}")
            measures.append(measure._replace(seconds=float(found[1])))
        return sorted(measures)[repeats // 2]

    theirs = timed("linsolve", 4, 1)
    report.row("linsolve, degree 4", theirs)
    ours = timed("lsss_solve", 4, options.repeats)
    report.row("lsss_solve, degree 4", ours, "linsolve", theirs.seconds, 0.05)
    report.row("lsss_solve, degree 7", timed("lsss_solve", 7, 1))
    return report.missed


if __name__ == "__main__":
    sys.exit(main())
