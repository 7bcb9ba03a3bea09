"""From ready SymPy expressions of the paper's system to a SymPy result, beside SymPy's linsolve."""

import resource
import sys
import time

import paper_systems as paper
import sympy
from harness import Measure, Report, arguments
from sympy.core.cache import clear_cache

import lsss_bridge


def main() -> int:
    options, report = arguments(__doc__).parse_args(), Report()
    system = lsss_bridge.read(paper.system(options.inputs, 8, "red"))
    equations = lsss_bridge.to_sympy(system)
    own = {symbol.name: symbol for equation in equations for symbol in equation.free_symbols}
    symbols = [own[str(name)] for name in system.unknowns]
    times, results = {}, []
    for solve in [lsss_bridge.linsolve, sympy.linsolve] * options.repeats:
        clear_cache()
        start = time.perf_counter()
        results.append(solve(equations, symbols))
        times.setdefault(solve, []).append(time.perf_counter() - start)
    if any(result != results[0] for result in results):
        raise RuntimeError("the results differ")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    ours, theirs = (Measure(sorted(taken)[len(taken) // 2], peak, "") for taken in times.values())
    report.row("sympy.linsolve, degree 8", theirs)
    report.row("lsss_bridge.linsolve", ours, "SymPy", theirs.seconds, 0.2)
    return report.missed


if __name__ == "__main__":
    sys.exit(main())
