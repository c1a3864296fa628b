"""Keeps, from one build to the next, the parts of pages that depend on Virole's own files alone."""

from __future__ import annotations

import hashlib
import importlib.metadata
import importlib.resources
import json
import os
import platform
import sys
import tempfile
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

_PACKAGES = ("virole", "virole.derivations", "virole.validation")
_LIBRARIES = ("numpy", "scipy", "sympy", "mpmath", "pint", "shapely", "contourpy", "chemicals", "matplotlib")
_VERSIONS_KEPT = 3


def folder() -> Path | None:
    """The user's cache folder, unless ``VIROLE_CACHE`` names another or is "off"."""
    if chosen := os.environ.get("VIROLE_CACHE"):
        return None if chosen.lower() == "off" else Path(chosen)
    if base := os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"):
        return Path(base, "virole")
    try:
        return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "virole"
    except RuntimeError:  # an account with no home
        return None


@cache
def key() -> str:
    """A digest of every file of Virole, and of the versions of what computes and draws for it."""
    digest = hashlib.sha256(repr((sys.version, platform.machine(), *map(_version, _LIBRARIES))).encode())
    for package in _PACKAGES:
        root = Path(str(importlib.resources.files(package)))
        for path in sorted(root.rglob("*")):
            if "__pycache__" not in path.parts and path.is_file():
                digest.update(path.relative_to(root).as_posix().encode())
                digest.update(hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def _version(library: str) -> str | None:
    try:
        return importlib.metadata.version(library)
    except importlib.metadata.PackageNotFoundError:
        return None


def read() -> dict[str, str]:
    """What was kept. A file that is missing, damaged or open to others gives nothing."""
    with suppress(OSError, ValueError):
        if (home := folder()) and _private(home) and _private(path := home / f"site-{key()}.cache"):
            seal, _, content = path.read_bytes().partition(b"\n")
            if seal == _seal(content):
                return dict(json.loads(content))
    return {}


def write(parts: Mapping[str, str]) -> None:
    """Keep the parts, whole or not at all, and drop those of the oldest versions."""
    if (home := folder()) is None:
        return
    with suppress(OSError):
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not _private(home):
            return
        content = json.dumps(parts).encode()
        handle, name = tempfile.mkstemp(prefix="site-", suffix=".part", dir=home)
        try:
            with os.fdopen(handle, "wb") as stream:
                stream.write(_seal(content) + b"\n" + content)
            Path(name).replace(home / f"site-{key()}.cache")
        finally:
            Path(name).unlink(missing_ok=True)
        ours = home.glob(f"site-{'[0-9a-f]' * len(key())}.cache")
        for old in sorted(ours, key=lambda path: path.stat().st_mtime)[:-_VERSIONS_KEPT]:
            old.unlink()


def _seal(content: bytes) -> bytes:
    return hashlib.sha256(key().encode() + content).hexdigest().encode()


def _private(path: Path) -> bool:
    """Whether no other account can write there. Windows does not tell, and its default folder is private."""
    if sys.platform == "win32":
        return True
    status = path.stat()
    return status.st_uid == os.getuid() and not status.st_mode & 0o022
