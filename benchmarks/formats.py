"""Solving the paper's degree-11 system from each format, beside the time from REDUCE."""

import subprocess
import sys

import paper_systems as paper
from harness import LSSS, Report, arguments, expect, side_by_side


def main() -> int:
    options = arguments(__doc__).parse_args()
    folder = options.inputs
    source = paper.system(folder, 11, "red")

    def converted(format: str):
        return lambda file: subprocess.run(
            [LSSS, "convert", source, "--to", format, "-q"], stdout=file, check=True
        )

    names = {"mathematica": "wl", "maxima": "mac", "kira": "kira", "text": "txt"}
    files = {
        name: paper.made(folder / f"degree11.{e}", converted(name)) for name, e in names.items()
    }
    files |= {"mtx": paper.system(folder, 11, "mtx"), "reduce": source}
    files["gzip"] = paper.made(
        folder / "degree11.red.gz",
        lambda file: subprocess.run(["gzip", "-c", source], stdout=file, check=True),
    )
    commands = {
        name: [LSSS, "solve", file, "-o", folder / "out.red", "--json"]
        for name, file in files.items()
    }
    commands["gzip -dc"] = ["sh", "-c", 'gzip -dc "$0" >/dev/null', files["gzip"]]
    measures, report = side_by_side(commands, options.repeats), Report()
    plain, unpacking = measures.pop("reduce"), measures.pop("gzip -dc")
    report.row("reduce", plain)
    report.row("gzip -dc", unpacking)
    for name, measure in measures.items():
        expect(measure, **paper.solved(11))
        if name == "gzip":
            report.row(name, measure, "reduce plus gzip -dc", plain.seconds + unpacking.seconds, 1)
        else:
            report.row(name, measure, "reduce", plain.seconds, 2)
    return report.missed


if __name__ == "__main__":
    sys.exit(main())
