"""Reading and writing the paper's degree-10 system in further languages, beside REDUCE's."""

import subprocess
import sys

import paper_systems as paper
from harness import LSSS, Report, arguments, expect, side_by_side

EXTENSIONS = {"reduce": "red", "matlab": "m", "form": "frm", "singular": "sing", "gp": "gp"}
EXTENSIONS |= {"macaulay2": "m2", "python": "py", "sage": "sage"}
DEGREE = 10


def main() -> int:
    options = arguments(__doc__).parse_args()
    folder, report = options.inputs, Report()
    source = paper.system(folder, DEGREE, "red")
    files = {name: folder / f"written.{extension}" for name, extension in EXTENSIONS.items()}
    writing = {n: [LSSS, "convert", source, "--to", n, "-o", f, "-q"] for n, f in files.items()}
    reading = {n: [LSSS, "solve", f, "--json"] for n, f in files.items()}
    for command in writing.values():
        subprocess.run(command, check=True)
    for what, commands, most in (("read", reading, 5), ("write", writing, 2)):
        measures = side_by_side(commands, options.repeats)
        plain = measures.pop("reduce").seconds / files["reduce"].stat().st_size
        for name, measure in measures.items():
            if what == "read":
                expect(measure, free=paper.solved(DEGREE)["free"])
            baseline = plain * files[name].stat().st_size
            report.row(f"{what} {name}", measure, "reduce, per byte", baseline, most)
    return report.missed


if __name__ == "__main__":
    sys.exit(main())
