"""Builds every Cython kernel; the rest of the packaging is in pyproject.toml."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

PACKAGES = {"lsss_bridge": "lsss_bridge", "plugins": "lsss_plugins"}
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "cdivision": True,
    "initializedcheck": False,
}
# Python's own flags ask for debug information, which only slows the build. Set CFLAGS to keep it.
FLAGS = [] if os.name == "nt" or "CFLAGS" in os.environ else ["-g0"]

# Cython looks for a .pxd file by its package's name, which is not the folder's.
INCLUDE = Path("build/include")
for path in Path("plugins").rglob("*.pxd"):
    copy = INCLUDE.joinpath(PACKAGES["plugins"], *path.parts[1:])
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy2(path, copy)

kernels = [
    Extension(
        ".".join([package, *path.with_suffix("").parts[1:]]),
        [path.as_posix()],
        include_dirs=["lsss_bridge"],
        extra_compile_args=FLAGS,
    )
    for folder, package in PACKAGES.items()
    for path in sorted(Path(folder).rglob("*.pyx"))
]
setup(
    ext_modules=cythonize(
        kernels,
        compiler_directives=DIRECTIVES,
        build_dir="build/cython",
        include_path=[".", str(INCLUDE)],
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
