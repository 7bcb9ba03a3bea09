"""Everything that a plugin needs. `docs/plugins.md` shows how it is used."""

from lsss_bridge.errors import InputError, Location, OutputError, UsageError
from lsss_bridge.extension import Format, Likelihood, Output, Pass, Reduction, Solver
from lsss_bridge.hookspecs import hookimpl
from lsss_bridge.interop.gathering import draft_of
from lsss_bridge.model.live import Live
from lsss_bridge.model.name import Name
from lsss_bridge.model.names import Names
from lsss_bridge.model.solution import Solution
from lsss_bridge.model.stream import Equations, Stream
from lsss_bridge.model.system import System
from lsss_bridge.reading.draft import Draft, Request
from lsss_bridge.selective import Condition, Finding, Round, Selection, select
from lsss_bridge.syntax.source import Sample, Source

__all__ = [
    "Condition",
    "Draft",
    "Equations",
    "Finding",
    "Format",
    "InputError",
    "Likelihood",
    "Live",
    "Location",
    "Name",
    "Names",
    "Output",
    "OutputError",
    "Pass",
    "Reduction",
    "Request",
    "Round",
    "Sample",
    "Selection",
    "Solution",
    "Solver",
    "Source",
    "Stream",
    "System",
    "UsageError",
    "draft_of",
    "hookimpl",
    "select",
]
