"""The samples of a long run, in a file that only grows, so that a crash loses just the last.

It starts with a line of JSON that holds the run's random seed. Each entry is then a key of 32
bytes, the length of its data in 8, the data, and the SHA-256 of those three.
"""

import hashlib
import json
import os

from lsss_bridge.files.atomic import replacing

FORMAT, VERSION = "lsss-samples", 1
_DIGEST = 32
_HEAD = _DIGEST + 8


class SampleLog:
    def __init__(self, path: str, seed: int) -> None:
        """Opens the file, or starts it with this seed. Raises ValueError if it is something else.
        Whatever follows a damaged entry is cut off."""
        self._path, self._entries = path, dict[bytes, tuple[int, int]]()
        if not os.path.lexists(path):
            with replacing(path) as new:
                header = {"format": FORMAT, "version": VERSION, "seed": seed}
                new.write(json.dumps(header).encode() + b"\n")
        with open(path, "r+b") as file:
            header = json.loads(file.readline(1000))
            if (header["format"], header["version"]) != (FORMAT, VERSION):
                raise ValueError
            self.seed, end, size = int(str(header["seed"])), file.tell(), os.path.getsize(path)
            while end + _HEAD + (length := _length(head := file.read(_HEAD))) + _DIGEST <= size:
                if hashlib.sha256(head + file.read(length)).digest() != file.read(_DIGEST):
                    break
                self._entries[head[:_DIGEST]], end = (end + _HEAD, length), file.tell()
            file.truncate(end)

    def get(self, key: bytes) -> bytes | None:
        if key not in self._entries:
            return None
        with open(self._path, "rb") as file:
            start, length = self._entries[key]
            file.seek(start)
            return file.read(length)

    def add(self, key: bytes, data: bytes) -> None:
        entry = key + len(data).to_bytes(8, "little") + data
        with open(self._path, "ab") as file:
            file.write(entry + hashlib.sha256(entry).digest())


def _length(head: bytes) -> int:
    return int.from_bytes(head[_DIGEST:], "little")
