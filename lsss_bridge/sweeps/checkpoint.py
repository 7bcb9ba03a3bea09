"""What a long run has found so far, kept so that the same command can go on after a crash.

The file is a line of JSON, the deflated bits of the live unknowns, and the SHA-256 of both.
Beside it is the file of `sample_log.py`, if the run has taken samples.
"""

import hashlib
import json
import os
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from lsss_bridge.base.errors import InputError, Location, OutputError, listed
from lsss_bridge.files.atomic import replacing
from lsss_bridge.sweeps.live import Live
from lsss_bridge.sweeps.sample_log import SampleLog

_FORMAT, _VERSION = "lsss-checkpoint", 1
_NAME, _SAMPLES = "checkpoint", "samples"
_DIGEST = 32
_AFRESH = "Remove it to start afresh, or give --checkpoint another folder."


class Checkpoint:
    def __init__(self, folder: str, problem: Mapping[str, Any]) -> None:
        """`problem` holds, as JSON data, all that decides the result and is not None."""
        self._folder, self._path = folder, os.path.join(folder, _NAME)
        self._problem = json.loads(json.dumps(problem))
        self._header: dict[str, Any] = {"rounds": []}
        self._bits = b""
        self._samples: SampleLog | None = None
        if os.path.lexists(self._path):
            self._load()
        else:
            self.save(None, [])

    def _refusal(self, cause: str, hint: str = _AFRESH) -> InputError:
        return InputError(f"this checkpoint {cause}", hint, Location(self._path))

    def _load(self) -> None:
        try:
            with open(self._path, "rb") as file:
                data = file.read()
            line, _, self._bits = data[:-_DIGEST].partition(b"\n")
            if hashlib.sha256(data[:-_DIGEST]).digest() != data[-_DIGEST:]:
                raise ValueError
            header = self._header = json.loads(line)
            if (header["format"], header["version"]) != (_FORMAT, _VERSION):
                cause = f"has version {header['version']}; only {_VERSION} is known here"
                raise self._refusal(cause, "Upgrade lsss-bridge.")
            theirs = dict(header["problem"])
        except OSError as error:
            raise self._refusal(f"cannot be read: {error.strerror}") from error
        except (ValueError, TypeError, LookupError, RecursionError):
            raise self._refusal("is damaged") from None
        if keys := [k for k in self._problem | theirs if self._problem.get(k) != theirs.get(k)]:
            raise self._refusal(f"is of another run; these differ: {listed(keys)}")

    def restore(self, live: Live) -> list[dict[str, Any]]:
        """Set the bits as the last finished round left them, and return the rounds."""
        try:
            if rounds := [dict(one) for one in self._header["rounds"]]:
                raw = zlib.decompressobj().decompress(self._bits, live.bits.nbytes + 1)
                if self._header["unknowns"] != live.count or len(raw) != live.bits.nbytes:
                    raise ValueError
                live.bits &= np.frombuffer(raw, "<u8")
        except (ValueError, TypeError, LookupError, zlib.error):
            raise self._refusal("is damaged") from None
        self._bits = b""
        return rounds

    def save(self, live: Live | None, rounds: list[dict[str, Any]]) -> None:
        header = {"format": _FORMAT, "version": _VERSION, "problem": self._problem}
        header |= {"unknowns": live and live.count, "rounds": rounds}
        bits = zlib.compress(live.bits.astype("<u8", copy=False).data, 1) if live else b""
        data = json.dumps(header).encode() + b"\n" + bits
        with self._writing():
            os.makedirs(self._folder, exist_ok=True)
            with replacing(self._path) as file:
                file.writelines([data, hashlib.sha256(data).digest()])

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, OutputError) as error:
            reason = getattr(error.__cause__ or error, "strerror", error)
            cause = f"cannot write a checkpoint in {self._folder}: {reason}"
            hint = "Give --checkpoint a folder that can be written to and has room."
            raise OutputError(cause, hint) from error

    def seed(self, fresh: int) -> int:
        """That of the run whose samples are kept here, or else this one. Call it before those."""
        if self._samples is None:
            path = os.path.join(self._folder, _SAMPLES)
            try:
                with self._writing():
                    self._samples = SampleLog(path, fresh)
            except (ValueError, TypeError, LookupError, RecursionError):
                cause = "these samples are damaged, or of a later version"
                raise InputError(cause, _AFRESH, Location(path)) from None
        return self._samples.seed

    def sample(self, key: bytes) -> bytes | None:
        with self._writing():
            return self._samples.get(key) if self._samples else None

    def keep_sample(self, key: bytes, data: bytes) -> None:
        with self._writing():
            if self._samples:
                self._samples.add(key, data)
