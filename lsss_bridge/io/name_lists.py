"""`@FILE` in place of a list of names."""

from typing import TypeVar

from lsss_bridge.base.errors import InputError, Location, UsageError
from lsss_bridge.files.source import Source, decode

T = TypeVar("T")


def listed_names(given: T) -> T | str:
    """For `@FILE`, its lines as one list; anything else as it is. `#` starts a line of comment."""
    if not (isinstance(given, str) and given.startswith("@")):
        return given
    if given in ("@", "@-"):
        raise UsageError(f"`{given}` names no file", "Write the file's path straight after the @.")
    source = Source.of(given[1:])
    lines = (line.strip() for line in decode(source.read()).splitlines())
    if not (names := [line for line in lines if line and line[0] != "#"]):
        raise InputError("this file has no names", "Write one name a line.", Location(source.name))
    return ",".join(names)
