"""The paper's systems as input files, and their right answers."""

import multiprocessing
import re
from collections.abc import Callable
from pathlib import Path

from harness import LSSS, run

ODE = "kontsevich.toml"

# unknowns, equations, terms, free (the paper's Table 1); nonzero; zeros that FindZeros finds;
# the unknowns, equations and terms that it leaves
COUNTS = {
    3: (106, 448, 1034, 1, 5, 100, 6, 20, 40),
    4: (322, 1412, 3706, 2, 22, 296, 26, 88, 222),
    5: (970, 4448, 12914, 4, 28, 936, 34, 110, 270),
    6: (2914, 13878, 44098, 5, 81, 2826, 88, 314, 930),
    7: (8746, 43052, 148346, 7, 131, 8602, 144, 530, 1420),
    8: (26242, 132954, 493162, 8, 302, 25914, 328, 1192, 4046),
    9: (78730, 409470, 1623842, 12, 562, 78124, 606, 2394, 7246),
    10: (236194, 1258526, 5304562, 13, 1121, 234966, 1228, 4578, 17502),
    11: (708586, 3862086, 17212778, 17, 2321, 706094, 2492, 10200, 35200),
    12: (2125762, 11835758, 55535578, 18, 4170, 2121156, 4606, 17502, 74832),
    13: (6377290, 36228892, 178298450, 24, 9376),
    14: (19131874, 110777292, 569970466, 25, 15543),
    15: (57395626, None, None, 31, 37425),
    16: (172186882, None, None, 32, 58118),
}
SIZES = ("unknowns", "equations", "terms")


def solved(degree: int) -> dict[str, int]:
    return dict(zip((*SIZES, "free", "nonzero"), COUNTS[degree], strict=False))


def symmetries(degree: int) -> dict[str, int]:
    """Nothing is known above degree 16."""
    known = solved(degree) if degree in COUNTS else {}
    return {key: count for key, count in known.items() if key not in SIZES[1:]}


def preprocessed(degree: int) -> dict[str, object]:
    return {
        "zero": COUNTS[degree][5],
        "remaining": dict(zip(SIZES, COUNTS[degree][6:], strict=True)),
    }


def made(path: Path, write: Callable[[object], object]) -> Path:
    """A file that is written only if it is not there yet.

    That happens in a process of its own, since what we measure later inherits our peak memory.
    """

    def make() -> None:
        with open(Path(f"{path}.part"), "wb") as file:
            write(file)
        Path(f"{path}.part").rename(path)

    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        child = multiprocessing.get_context("fork").Process(target=make)
        child.start()
        child.join()
        if child.exitcode:
            raise RuntimeError(f"{path} could not be made")
    return path


def system(folder: Path, degree: int, extension: str) -> Path:
    path = folder / f"degree{degree}.{extension}"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        run([LSSS, "formulate", ODE, "--degree", degree, "-o", path])
    return path


def variant(folder: Path, degree: int, name: str, change: Callable[[int, bytes], bytes]) -> Path:
    """The REDUCE file with each equation changed."""

    def write(file):
        text = system(folder, degree, "red").read_bytes()
        rows = re.split(rb" = 0,?\n", text[text.index(b"{\n") + 2 : text.index(b"}")])[:-1]
        file.write(b"eqs := {%s}$\n;end$\n" % b",\n".join(map(change, range(len(rows)), rows)))

    return made(folder / f"degree{degree}-{name}.red", write)
