"""The run cache: finished runs and the checkpoints of unfinished ones, each under the hash of all its inputs."""

import hashlib
import json
import logging
import os
import re
import secrets
import tempfile
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from systems.files.writing import remedy, try_writing, why_not

VARIABLE, DEFAULT, OFF = "GRIDWORTH_STORE", ".gridworth", "off"
# A key, then for a checkpoint (.leg) its first hour and its part, then for a file still being written a token.
CACHE_FILE = re.compile(r"[0-9a-f]{64}((-\d+){1,2}\.leg|\.run)(\.[0-9a-f]{8}\.part)?")
log = logging.getLogger("gridworth")


class CacheEntry(NamedTuple):
    path: Path
    kind: str  # or "unfinished", or "damaged"
    label: str
    size_bytes: int
    written: float


class RunCache:
    """A file is written beside its place and renamed, so that any number of studies can share the folder."""

    def __init__(self) -> None:
        named = os.environ.get(VARIABLE) or DEFAULT
        self.folder = None if named == OFF else Path(named).resolve()
        self._writable = self.folder
        self._is_tried = False
        self._in_memory: dict[str, bytes] = {}  # the runs that no disk would take

    @cached_property
    def _temporary(self) -> tempfile.TemporaryDirectory[str] | None:
        """For what cannot be kept. It lasts as long as this object."""
        try:
            return tempfile.TemporaryDirectory(prefix="gridworth-", ignore_cleanup_errors=True)
        except OSError:
            return None

    @property
    def _spare(self) -> Path | None:
        return Path(self._temporary.name) if not self._writable and self._temporary else None

    @property
    def _folders(self) -> list[Path]:
        return [*filter(None, [self.folder, self._spare])]

    def try_out(self) -> None:
        """Before the first run, so that the user hears at once if it will not be kept."""
        if self._writable and not self._is_tried:
            self._is_tried = True
            try:
                try_writing(_made(self._writable))
            except OSError as error:
                self._give_up(error)

    def get(self, key: str, label: str) -> bytes | None:
        on_disk = (self._verified(folder / f"{key}.run", label) for folder in self._folders)
        return self._in_memory.get(f"{key}.run") or next(filter(None, on_disk), None)

    def put(self, key: str, kind: str, label: str, data: bytes) -> None:
        self._write(f"{key}.run", kind, label, data)
        for path in self._checkpoint_paths(key):
            _remove(path)

    def checkpoints(self, key: str, label: str) -> list[bytes]:
        return list(filter(None, (self._verified(path, label) for path in self._checkpoint_paths(key))))

    def put_checkpoint(self, key: str, part: int, first_hour: int, label: str, data: bytes) -> None:
        if self._writable:
            self._write(f"{key}-{first_hour}-{part}.leg", "unfinished", label, data)

    def discard(self, key: str, label: str) -> None:
        self._in_memory.pop(f"{key}.run", None)
        for folder in self._folders:
            _say_damaged(folder / f"{key}.run", label)

    def entries(self) -> list[CacheEntry]:
        found = []
        for path in self._paths("*"):
            with suppress(OSError):  # another study may have just replaced it
                if CACHE_FILE.fullmatch(path.name):
                    about = ("unfinished", "") if path.suffix == ".part" else _opened(path)[0]
                    found.append(CacheEntry(path, *about, path.stat().st_size, path.stat().st_mtime))
        return found

    def _checkpoint_paths(self, key: str) -> list[Path]:
        return self._paths(f"{key}-*.leg")

    def _paths(self, pattern: str) -> list[Path]:
        with suppress(OSError):
            return sorted(self.folder.glob(pattern)) if self.folder else []
        return []

    def _verified(self, path: Path, label: str) -> bytes | None:
        try:
            data = _opened(path)[1]
        except OSError:
            return None
        if data is None:
            _say_damaged(path, label)
        return data

    def _write(self, name: str, kind: str, label: str, data: bytes) -> None:
        """To the cache, or else to a temporary folder, or else to memory: a finished run is never lost."""
        if folder := self._writable or self._spare:
            body = json.dumps([kind, label]).encode() + b"\n" + data
            part = folder / f"{name}.{secrets.token_hex(4)}.part"
            try:
                _made(folder)
                part.write_bytes(_checksum(name, body) + b"\n" + body)
                part.replace(folder / name)
                return
            except OSError as error:
                _remove(part)
                if self._verified(folder / name, label):  # on Windows, another study is reading its own copy
                    return
                if self._writable:
                    self._give_up(error)
                    return self._write(name, kind, label, data)
        if name.endswith(".run"):
            self._in_memory[name] = data

    def _give_up(self, error: OSError) -> None:
        fix = remedy(error, f"set {VARIABLE} to another folder")
        log.warning(
            f"Nothing more is kept in {self.folder} ({why_not(error)}). The command goes on, but would have to solve "
            f"its runs again another time. Fix: {fix}."
        )
        self._writable = None


def _made(folder: Path) -> Path:
    if not folder.is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        (folder / ".gitignore").write_text("*\n")
    return folder


def _opened(path: Path) -> tuple[tuple[str, str], bytes | None]:
    """Its kind and label, and its data if that is whole."""
    checksum, _, body = path.read_bytes().partition(b"\n")
    about, _, data = body.partition(b"\n")
    with suppress(ValueError, TypeError):
        if checksum == _checksum(path.name, body):
            kind, label = json.loads(about)
            return (str(kind), str(label)), data
    return ("damaged", ""), None


def _checksum(name: str, body: bytes) -> bytes:
    """With the name, so that one run's file cannot pass for another's."""
    return hashlib.sha256(name.encode() + body).hexdigest().encode()


def _say_damaged(path: Path, label: str) -> None:
    if os.path.lexists(path):
        log.warning(f"{label}: a file in the run cache is damaged, so that work is done again.")
        _remove(path)


def _remove(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
