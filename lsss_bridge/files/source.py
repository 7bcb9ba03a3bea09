"""Opening input: files, pipes and text, compressed or not, as UTF-8 bytes."""

import codecs
import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import cached_property
from itertools import chain
from typing import IO, Any, NamedTuple, Protocol

from lsss_bridge.base import runtime
from lsss_bridge.base.errors import InputError, Location, LsssError
from lsss_bridge.files import compression, scratch

_BLOCK = 1 << 22
_CONTEXT = 300
_SAMPLE = 1 << 16
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CONTINUING_BYTES = bytes(range(0x80, 0xC0))


class Reader(Protocol):
    def readinto(self, buffer: Any, /) -> int: ...


class Sample(NamedTuple):
    """The two ends of a text, from which its format is told."""

    head: str
    tail: str
    """Empty if the end cannot be reached without reading everything."""
    is_whole: bool


class _View(io.RawIOBase):
    """A reader with its own position in a file that others read too."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._at = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        self._file.seek(self._at)
        self._at = self._file.seek(offset, whence)
        return self._at

    def readinto(self, buffer: Any) -> int:
        self._file.seek(self._at)
        count: int = self._file.readinto(buffer)  # type: ignore[attr-defined]
        self._at += count
        return count


class _Decoded(io.RawIOBase):
    """Unpacks, recodes and counts, and turns what can go wrong there into our errors."""

    def __init__(self, name: str, reader: IO[bytes], codec: str | None, *, packed: bool) -> None:
        self._name = name
        self._reader = reader
        self._decoder = codecs.getincrementaldecoder(codec)() if codec else None
        self._pending = b""
        self._allowed = runtime.limit("decompressed") if packed else sys.maxsize

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        with _reading(self._name):
            count = self._recode(buffer) if self._decoder else self._reader.readinto(buffer)  # type: ignore[attr-defined]
        self._allowed -= count
        if self._allowed < 0:
            raise runtime.limit_error("decompressed", Location(self._name))
        return int(count)

    def _recode(self, buffer: Any) -> int:
        assert self._decoder
        while not self._pending:
            raw = self._reader.read(1 << 16)
            self._pending = self._decoder.decode(raw, final=not raw).encode()
            if not raw:
                break
        count = min(len(buffer), len(self._pending))
        buffer[:count] = self._pending[:count]
        self._pending = self._pending[count:]
        return count


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (LsssError, MemoryError):
        raise
    except UnicodeError as error:
        cause = "the file starts as UTF-16 or UTF-32 text but does not go on as such"
        raise InputError(cause, "Save it as UTF-8.", Location(name)) from error
    except Exception as error:  # each compression library has error classes of its own
        if isinstance(error, OSError) and error.strerror:
            cause, hint = f"cannot read the file: {error.strerror}", "Check the path."
        else:
            cause, hint = f"the compressed data is damaged or cut off: {error}", "Copy it again."
        raise InputError(cause, hint, Location(name)) from error


def _codec(start: bytes) -> str | None:
    for mark, codec in _MARKS:
        if start.startswith(mark):
            return codec
    if re.match(rb"(?:[^\0]\0){2}", start):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[^\0]){2}", start) else None


def decode(data: bytes) -> str:
    """Bytes that are not UTF-8 survive as surrogates, so that comments may hold anything."""
    return data.decode(errors="surrogateescape")


class Source:
    """One input. It can be read more than once, so a pipe is first copied to a scratch file."""

    def __init__(self, name: str, path: str | None = None, file: IO[bytes] | None = None) -> None:
        self.name = name
        self.path = path
        self._file = file
        self.size: int | None = None
        """The length of the text in bytes, once opened, if that is known."""
        self.is_one_of_many = False
        """Whether so many are read that even a short list should not wait for the parser."""
        self.shown: Source | None = None
        """The original, if this is a respelt copy."""
        self._sample: Sample | None = None
        self._text: bytes | None = None  # all of it, if the sample holds that
        self._lines = [(1, 0)]  # the line, and the characters before on it, at each block's start

    @staticmethod
    def of(path: str | os.PathLike[str]) -> "Source":
        name = os.fspath(path)
        with _reading(name):
            if name == "-":
                return Source._spooled("<stdin>", sys.stdin.buffer)
            with open(name, "rb") as file:
                if stat.S_ISREG(os.fstat(file.fileno()).st_mode):
                    return Source(name, os.path.abspath(name))
                return Source._spooled(name, file)

    @staticmethod
    def from_text(text: str | bytes, name: str = "<text>") -> "Source":
        data = text.encode(errors="surrogateescape") if isinstance(text, str) else text
        return Source(name, file=io.BytesIO(data))

    def respelt(self, data: bytes) -> "Source":
        """A source with this text, which is as long as its own. Errors show the original."""
        other = Source.from_text(data, self.name)
        other.is_one_of_many, other.shown = self.is_one_of_many, self
        return other

    @staticmethod
    def _spooled(name: str, pipe: IO[bytes]) -> "Source":
        start = pipe.read(_BLOCK)
        source = Source(name, file=io.BytesIO(start))
        if len(start) == _BLOCK:
            source._file = copy = scratch.new_file(source)
            for data in chain([start], iter(lambda: pipe.read(_BLOCK), b"")):
                with scratch.writing():
                    copy.write(data)
                    copy.flush()
                runtime.report(f"receiving {name}", copy.tell(), None)
        return source

    @cached_property
    def extension(self) -> str:
        return compression.inner_extension(self.name)

    @contextmanager
    def open(self, offset: int = 0) -> Iterator[Reader]:
        """The text from `offset` on, unpacked, as UTF-8, and without a byte-order mark."""
        if self._text is not None:
            yield io.BytesIO(self._text[offset:])
            return
        with ExitStack() as stack:
            with _reading(self.name):
                file = stack.enter_context(self._raw())
                packing = compression.detect(file.peek(16))
                if packing:
                    unpacked = stack.enter_context(closing(packing.reader(file)))
                    file = io.BufferedReader(unpacked)
                start = file.peek(8)
                codec = _codec(start)
                if start.startswith(codecs.BOM_UTF8):
                    file.read(3)
                if not packing and not codec:
                    first = file.tell()
                    self.size = file.seek(0, os.SEEK_END) - first
                    file.seek(first + offset)
                    offset = 0
            reader = _Decoded(self.name, file, codec, packed=bool(packing))
            while offset and (skipped := len(read(reader, min(offset, _BLOCK)))):
                offset -= skipped
            yield reader

    def read(self, offset: int = 0, size: int | None = None) -> bytes:
        if self._text is not None:
            return self._text[offset : None if size is None else offset + size]
        with self.open(offset) as reader:
            if size is not None:
                return read(reader, size)
            if self.size is not None:
                whole = memoryview(bytearray(max(self.size - offset, 0)))
                return bytes(whole[: fill(reader, whole)])
            return b"".join(iter(lambda: read(reader, _BLOCK), b""))

    def sha256(self) -> str:
        """The hash of the bytes as they are stored, before unpacking."""
        import hashlib

        with _reading(self.name), self._raw() as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    def _raw(self) -> io.BufferedReader:
        return io.BufferedReader(_View(self._file) if self._file else io.FileIO(self.path or ""))

    def sample(self) -> "Sample":
        """It is kept until `release`, and a text that it holds wholly is not read again."""
        if self._sample is None:
            head = self._start_if_plain() or self.read(0, _SAMPLE)
            tail = head if len(head) < _SAMPLE else self.size and self.read(self.size - _SAMPLE)
            self._sample = Sample(decode(head), decode(tail or b""), len(head) < _SAMPLE)
            self._text = head if self._sample.is_whole else None
        return self._sample

    def _start_if_plain(self) -> bytes | None:
        """A quicker way to a small file that is neither packed nor encoded otherwise."""
        if not (self.is_one_of_many and self.path):
            return None
        with _reading(self.name), open(self.path, "rb") as file:
            text = file.read(_SAMPLE)
        is_coded = text.startswith(codecs.BOM_UTF8) or _codec(text) or compression.detect(text[:16])
        if is_coded or len(text) == _SAMPLE:
            return None
        self.size = len(text)
        return text

    def release(self) -> None:
        """Free the memory of the sample."""
        self._sample = self._text = None

    def locate(self, offset: int, width: int = 1) -> Location:
        """The line and column of a byte offset, found by reading the source again."""
        if self.shown:
            return self.shown.locate(offset, width)
        try:
            line, before = self._line_at(offset)
            start = max(0, offset - _CONTEXT)
            around = self.read(start, offset - start + _CONTEXT)
        except LsssError:
            return Location(self.name)
        left = re.split("[\r\n]", decode(around[: offset - start]))[-1]
        right = re.split("[\r\n]", decode(around[offset - start :]))[0]
        column = len(left) + 1 if before < _CONTEXT // 4 else before + 1
        return Location(self.name, line, column, left + right, column - len(left), width)

    def _line_at(self, offset: int) -> tuple[int, int]:
        block = min(offset // _BLOCK, len(self._lines) - 1)
        line, before = self._lines[block]
        at = block * _BLOCK
        with self.open(max(at - 1, 0)) as reader:
            last = read(reader, 1) if at else b""
            while at < offset and (data := read(reader, min(_BLOCK, offset - at))):
                line += data.count(b"\n")
                if b"\r" in data or last == b"\r":
                    line += data.count(b"\r") - (last + data).count(b"\r\n")
                start = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
                rest = len(data[start:].translate(None, _CONTINUING_BYTES))
                before = rest if start else before + rest
                at, last = at + len(data), data[-1:]
                if at == len(self._lines) * _BLOCK:
                    self._lines.append((line, before))
        return line, before


def fill(reader: Reader, buffer: memoryview) -> int:
    """Read until the buffer is full or the text ends."""
    done = 0
    while done < len(buffer) and (count := reader.readinto(buffer[done:])):
        done += count
    return done


def read(reader: Reader, size: int) -> bytes:
    """Up to `size` bytes; fewer only at the end."""
    pieces = []
    step = 1 << 15  # most files are small, so a huge buffer is not the first resort
    while size > 0:
        buffer = memoryview(bytearray(min(size, step)))
        count = fill(reader, buffer)
        pieces.append(buffer[:count])
        if count < len(buffer):
            break
        size, step = size - count, step * 8
    return b"".join(pieces)
