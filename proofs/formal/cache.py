"""Compiled modules, kept by content in the user's cache folder."""

from __future__ import annotations

import os
import tempfile
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder() -> Path:
    if named := os.environ.get("EJRM_CACHE"):
        return Path(named) / "formal"
    if not (usual := user_cache_path("ejrm")).is_absolute():
        raise FileNotFoundError("the user's cache folder would lie in the working folder")
    return usual / "formal"


def digest(*parts: bytes) -> str:
    return sha256(b"".join(sha256(part).digest() for part in parts)).hexdigest()


def recall(key: str) -> bytes | None:
    """An entry is sealed with its key, so a damaged or renamed one counts as missing."""
    with suppress(OSError):
        seal, _, compiled = (cache_folder() / key).read_bytes().partition(b"\n")
        if seal == digest(key.encode(), compiled).encode():
            return compiled
    return None


def keep(key: str, compiled: bytes) -> None:
    """A cache that cannot be written costs only time."""
    with suppress(OSError):
        (folder := cache_folder()).mkdir(parents=True, exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=folder, delete=False) as entry:
            entry.write(digest(key.encode(), compiled).encode() + b"\n" + compiled)
        Path(entry.name).replace(folder / key)
