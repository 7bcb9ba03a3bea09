"""Builds the Cython kernels and the parsers' tables; the rest is in pyproject.toml."""

import os
import runpy
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGES = {"lsss_bridge": "lsss_bridge", "plugins": "lsss_plugins"}
# Typed memoryviews need 20,000 lines of C, which this module holds once for all kernels.
SHARED = "lsss_bridge.base._cython"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
    "auto_pickle": False,
    "binding": False,
    "emit_code_comments": False,
}
# Python's own flags ask for debug information, which only slows the build. Set CFLAGS to keep it.
FLAGS = [] if os.name == "nt" or "CFLAGS" in os.environ else ["-g0"]
# Left to itself, GCC makes calls of reading a name and its digits, and the scanner a tenth slower.
INLINING = [] if os.name == "nt" else ["-finline-limit=2000", "--param=inline-unit-growth=400"]


def dotted(path: Path) -> str:
    return ".".join([PACKAGES[path.parts[0]], *path.with_suffix("").parts[1:]])


def files(pattern: str) -> list[Path]:
    return sorted(path for folder in PACKAGES for path in Path(folder).rglob(pattern))


def kernel(name: str, source: str) -> Extension:
    flags = FLAGS + INLINING if name.endswith("._scanner") else FLAGS
    headers = [path.as_posix() for path in Path(source).parent.glob("*.h")]
    return Extension(
        name, [source], include_dirs=["lsss_bridge/base"], depends=headers, extra_compile_args=flags
    )


def main() -> None:
    runpy.run_path("lsss_bridge/reading/parsing/tables.py")["save_all"](Path("grammars"))
    kernels = [kernel(SHARED, "build/cython/_cython.c")]
    kernels += [kernel(dotted(path), path.as_posix()) for path in files("*.pyx")]
    packages = [dotted(path.parent) for path in files("__init__.py")]
    setup(
        packages=[*packages, "lsss_bridge.grammars", "lsss_plugins.noncommutative.examples"],
        ext_modules=cythonize(
            kernels,
            compiler_directives=DIRECTIVES,
            build_dir="build/cython",
            include_path=["."],
            shared_utility_qualified_name=SHARED,
            nthreads=os.cpu_count() or 1,
        ),
        options={"build_ext": {"parallel": os.cpu_count()}},
    )


if __name__ == "__main__":
    main()
