"""The door for formats of matrices. `docs/languages.md` describes it.

Of its classes, these members are public:

- `MatrixFormat`: `title`, `read`, `write_matrix` and `holds_parameters`.
- `TripleFormat`: also `frame`, `read_matrix` and `adds_repeats`.
- `MatrixFile`: `comments`, `kind`, `extension`, `sample`, `warn`, `first_line`, `line`, `set_size`,
  `read_triples`, `fields`, `place`, `mirror` and `error`. A line has `text`, `fields()` and
  `error(cause, hint, field)`. The file's `fields()` have `texts`, `require(count)` and
  `error(k, cause, hint)`.
- `Cells`: `texts`, `quoted`, `place` and `error`.
- `TableFile`: `read` and `draft`.
- `SeveralObjectsError`: the `objects` that `--name` can pick.

A draft's `notes` go into the summary, and `out.extension` is that of the file being written.
"""

from lsss_bridge.base.errors import SeveralObjectsError
from lsss_bridge.languages.cells import Cells, TableFile, split_lines
from lsss_bridge.languages.integer_matrix import (
    MatrixFormat,
    TripleFormat,
    as_matrix,
    require_complete,
)
from lsss_bridge.reading.parsing.lines import whole_field
from lsss_bridge.reading.scanning.assembly import draft_of_entries
from lsss_bridge.reading.scanning.entries import complex_entry, entry, is_missing, pool_of_decimals
from lsss_bridge.reading.scanning.matrix_file import MatrixFile

__all__ = [
    "Cells",
    "MatrixFile",
    "MatrixFormat",
    "SeveralObjectsError",
    "TableFile",
    "TripleFormat",
    "as_matrix",
    "complex_entry",
    "draft_of_entries",
    "entry",
    "is_missing",
    "pool_of_decimals",
    "require_complete",
    "split_lines",
    "whole_field",
]
