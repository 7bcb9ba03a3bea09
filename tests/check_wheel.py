"""Build an sdist and from it a wheel, and run the main job from that in a new environment.

`python tests/check_wheel.py [WHAT]` installs WHAT instead: an sdist, or `git+file://...`.
"""

import json
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LISTING = "import importlib.metadata as m, json; print(json.dumps(list(map(str, m.files('lsss-bridge')))))"
SHIPPED = [
    "lsss_bridge/py.typed",
    "lsss_bridge/grammars/reduce.lark",
    "lsss_plugins/noncommutative/examples/kontsevich.toml",
]


def main(folder: Path, what: list[str]) -> None:
    def run(*command: object) -> str:
        return subprocess.check_output(list(map(str, command)), cwd=folder, text=True)

    if not what:
        run(sys.executable, "-m", "build", "--outdir", folder, ROOT)
        what = list(folder.glob("*.whl"))
    venv.create(folder / "env", with_pip=True)
    python, lsss = folder / "env/bin/python", folder / "env/bin/lsss"
    run(python, "-m", "pip", "install", "--quiet", *what)
    files = json.loads(run(python, "-c", LISTING))
    tops = {file.split("/")[0] for file in files if ".dist-info" not in file} - {".."}
    assert tops == {"lsss_bridge", "lsss_plugins"}, tops
    assert set(SHIPPED) <= set(files)
    formats = json.loads(run(lsss, "plugins", "--json"))["formats"]
    wrappers = [run(lsss, "wrapper", f["name"]) for f in formats if "has a wrapper" in f["can"]]
    assert len(wrappers) == 8 and all(wrappers)
    run(lsss, "formulate", "kontsevich.toml", "--degree", 6, "-o", "sys.red", "-q")
    run(lsss, "preprocess", "sys.red", "-o", "core.mpl", "-q")
    run(lsss, "solve", "core.mpl", "-o", "answer.mpl", "-q")
    summary = json.loads(
        run(lsss, "restore", "answer.mpl", "--record", "core.mpl.lsss.json", "--json")
    )
    assert (summary["free"], summary["nonzero"]) == (5, 81), summary
    print(f"The main job runs from {Path(what[0]).name}.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name), sys.argv[1:])
