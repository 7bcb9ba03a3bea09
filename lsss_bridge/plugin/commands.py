"""The door for a plugin that adds a command: the usual options, and the job that heeds them.

`options` has the decorators `files`, `reading` (of which `at` and `modulus` are two), `writing`
(`output`, `target_format` and `record`), `running` and `large` (checkpoints and clusters); `group`
joins several.

Of a `Job`, these are public: `options`, `summary`, `say`, `load` (its result has `system` and
`format`), `protect`, `keep_checkpoint`, `solve`, `note_conditions`, `format`, `write`, `writing`,
`output` (the path of `-o`), `has_output` and `has_cluster` (whether Dask does the sweeps).

`formats()` has the installed formats by `[name]` and as `all()`. For a command that makes its own
system, `field(parameters)` is the domain of the rational functions of these `Name`s.
"""

from lsss_bridge.api import solve
from lsss_bridge.cli import options
from lsss_bridge.cli.job import Job, job
from lsss_bridge.domains.fields import field
from lsss_bridge.extension.registry import formats, nearest
from lsss_bridge.files.compression import inner_extension

__all__ = ["Job", "field", "formats", "inner_extension", "job", "nearest", "options", "solve"]
