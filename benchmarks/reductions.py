"""Large systems with parameters, for some targets or for all unknowns, beside two specialists.

LSSS_GENERATORS names a folder with the generators ibp.py and families.py. A peer is a command that
takes a Kira file, a file of all unknowns with the hardest first, one of targets, and an output.
"""

import os
import re
import subprocess
import sys
from math import prod
from pathlib import Path

from harness import LSSS, Report, arguments, expect, run, side_by_side

PATIENCE = 30  # seconds, for a peer
LARGE = {
    "sunrise 7 3": 3687,
    "dbox 7 3 --dots 0": 19394,
    "dbox 7 2 --dots 1": 30529,
    "dbox 7 4 --dots 0": 40543,
    "dbox 7 2": None,
    "grid 14 4": 196,
    "tandem 12 2": 169,
    "dense 80 1": 80,
}
SMALL = {
    "box 6 2": 900,
    "box 10 4": 6293,
    "sunrise 5 2": 1035,
    "pentagon 6 0": 1330,
    "pentagon 7 0": 2275,
    "pentagon 6 1": 2945,
    "dbox 7 2 --dots 0": 8051,
}
WHOLE = ["sunrise 5 2", "dense 80 1"]
LONG = "tandem 18 2"
TARGETS = {"grid": "v[{0},{0}]", "tandem": "p[{0},{0}]", "dense": "x[{0}]"}


def files(folder: Path, system: str) -> tuple[Path, Path, Path]:
    """The Kira file, the order and the targets. In other systems than those of integration by
    parts, the unknown `one[1]` stands for 1."""
    stem, words = folder / re.sub(r"\W+", "-", system), system.split()
    kira, order, targets = (stem.with_suffix(suffix) for suffix in (".kira", ".order", ".targets"))
    if order.exists() and order.stat().st_size:
        return kira, order, targets
    is_ibp = words[0] not in TARGETS
    script = Path(os.environ["LSSS_GENERATORS"], "ibp.py" if is_ibp else "families.py")
    more = ["--order", order, "--targets", targets] if is_ibp else ["--kira"]
    with kira.open("w") as file:
        subprocess.run([sys.executable, script, *words, *more], stdout=file, check=True)
    if not is_ibp:
        targets.write_text((target := TARGETS[words[0]].format(words[1])) + "\n")
        names = set(re.findall(r"(?m)^\w+\[.*?\]", kira.read_text())) - {target, "one[1]"}
        first = sorted(names, key=lambda name: list(map(int, re.findall(r"\d+", name))))
        order.write_text("\n".join([*first, target, "one[1]", ""]))
    return kira, order, targets


def main() -> int:
    parser = arguments(__doc__)
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    options = parser.parse_args()
    (folder := options.inputs).mkdir(exist_ok=True)
    peers, report, ratios = dict(peer.split("=", 1) for peer in options.peer), Report(), []

    def ours(system: str, threads: int = 1, *, whole: bool = False) -> list:
        kira, _, targets = files(folder, system)
        wish = ["--order", "laporta"] if whole else ["--targets", f"@{targets}"]
        wish += ["--keep-free", "one[1]"] if system.split()[0] in TARGETS else []
        return [LSSS, "solve", kira, *wish, "--threads", threads, "-o", folder / "out.wl", "--json"]

    def best_peer(system: str, *, whole: bool = False) -> tuple[str, float | None, float | None]:
        kira, order, targets = files(folder, system)
        given = kira, order, order if whole else targets, folder / "out.peer"
        runs = {name: run([*command.split(), *given], PATIENCE) for name, command in peers.items()}
        if not runs:
            return "", None, None
        name = min(runs, key=lambda name: runs[name].seconds)
        leanest = min((r.megabytes for r in runs.values() if not r.stopped), default=None)
        return f"{name}, {runs[name].seconds:.2f} s", runs[name].seconds, leanest and leanest + 100

    for system, rank in (LARGE | SMALL).items():
        (measure,) = side_by_side({"": ours(system)}, options.repeats).values()
        expect(measure, **({"rank": rank} if rank else {"consistent": True}))
        peer, seconds, megabytes = best_peer(system)
        if system in LARGE:
            report.row(system, measure, peer, seconds, seconds and 1, megabytes)
            ratios += [measure.seconds / seconds] if seconds else []
        else:
            report.row(
                system, measure, peer and f"{peer}, plus 1", seconds and seconds + 1, seconds and 1
            )
    for system in WHOLE:
        (measure,) = side_by_side({"": ours(system, whole=True)}, options.repeats).values()
        peer, seconds, _ = best_peer(system, whole=True)
        report.row(f"{system}, all", measure, peer, seconds, seconds and 1)
    report.row("pentagon 7 0, all", run(ours("pentagon 7 0", whole=True)))
    one, two = side_by_side({str(n): ours(LONG, n) for n in (1, 2)}, 3).values()
    report.row(f"{LONG}, two threads", two, f"one, {one.seconds:.2f} s", one.seconds)
    if ratios:
        mean = prod(ratios) ** (1 / len(ratios))
        print(f"\nThe geometric mean of the first {len(ratios)} ratios: {mean:.3f}")
    return report.missed


if __name__ == "__main__":
    sys.exit(main())
