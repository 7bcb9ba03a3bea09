"""The paper's tables as we compute them, each figure beside the published one in brackets."""

import os
import sys

import paper_systems as paper
from harness import LSSS, arguments, run

# Table 1: the equations and terms of the necessary condition; `paper_systems` has the rest.
NECESSARY = {
    3: (142, 192),
    4: (430, 616),
    5: (1294, 1904),
    6: (3886, 5784),
    7: (11662, 17440),
    8: (34990, 52424),
    9: (104974, 157392),
    10: (314926, 472312),
    11: (944782, 1417088),
    12: (2834350, 4251432),
    13: (8503054, 12754480),
    14: (25509166, 38263640),
}
# The seconds of solving, from degree 3 on, in the paper's columns; and the options that do alike.
SOLVING = {
    "A": ("none", [0.02, 0.14, 1.6, 20.8, 206, 2740, 53940]),
    "B": ("length-sort", [0.01, 0.15, 1.3, 15.3, 85, 808, 13335]),
    "C": ("find-zeros,length-sort", [0, 0.02, 0.2, 1.7, 16.3, 241, 4645, 60140]),
}
COLUMN_D = [0.01, 0.03, 0.08, 0.26, 0.77, 2.7, 9.1, 30, 96, 302, 927, 2284, 7587, 27970]
STRATEGIES = {"E": 3314, "F": 1946, "G": 1161, "H": 924}  # seconds, at degree 13
ROUNDS = [5314423, 1535271, 288684, 32076, 3564, 396, 44, 0]  # of the necessary condition alone
PATIENCE = 60


def table(title: str, *heads: str) -> None:
    print(f"\n{title}\n\n| {' | '.join(heads)} |\n|{'--:|' * len(heads)}")


def row(first: object, *pairs: tuple) -> None:
    cells = (f"{ours} ({'-' if theirs is None else theirs})" for ours, theirs in pairs)
    print(f"| {first} | {' | '.join(cells)} |", flush=True)


def seconds(measure) -> str:
    return f"over {PATIENCE}" if measure.stopped else f"{measure.seconds:.2f}"


def symmetries(degree: int, *options: object):
    return run(
        [LSSS, "symmetries", paper.ODE, "--degree", degree, "--json", "-o", os.devnull, *options]
    )


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--highest", type=int, default=16)
    options, wrong = parser.parse_args(), 0
    found = {degree: symmetries(degree) for degree in range(3, min(options.highest, 16) + 1)}
    table("Sizes", "n", "k", "e1", "t1", "e2", "t2", "p")
    for degree, measure in found.items():
        expected = paper.symmetries(degree)
        pairs = [(measure.summary[key], expected[key]) for key in ("unknowns", "free")]
        sizes = [("-", None)] * 4
        if degree in NECESSARY:
            command = [LSSS, "formulate", paper.ODE, "--degree", degree, "--with-integrals"]
            whole = run([*command, "--json"]).summary
            e1, t1 = whole["necessary"].values()
            further = whole["unknowns"] - expected["unknowns"]  # each stands in one term
            ours = e1, t1, whole["equations"] - e1, whole["terms"] - t1 - further
            sizes = list(zip(ours, (*NECESSARY[degree], *paper.COUNTS[degree][1:3]), strict=True))
        wrong += sum(b is not None and a != b for a, b in pairs + sizes)
        row(degree, pairs[0], *sizes, pairs[1])
    table("Seconds by method", "n", *SOLVING, "D")
    for degree, measure in found.items():
        cells = []
        for passes, published in SOLVING.values():
            cells.append(("-", None))
            if degree - 3 < len(published):
                command = [LSSS, "solve", paper.system(options.inputs, degree, "red"), "--json"]
                taken = run([*command, "--passes", passes, "--solver", "stream"], PATIENCE)
                cells[-1] = seconds(taken), published[degree - 3]
        row(degree, *cells, (seconds(measure), COLUMN_D[degree - 3]))
    if 13 in found:
        table("Seconds by strategy", "n", *STRATEGIES)
        row(13, *((seconds(symmetries(13, "--strategy", k)), s) for k, s in STRATEGIES.items()))
        table("Zeros at degree 13; each of the paper's rounds is all of D_tau I", "round", "zeros")
        for k, (ours, theirs) in enumerate(
            zip(found[13].summary["rounds"], ROUNDS, strict=False), 1
        ):
            row(f"{k}: {ours['condition']}", (ours["zeros"], theirs))
    return wrong


if __name__ == "__main__":
    sys.exit(main())
