"""Finds the methods. ``tank-explosion`` is the ``METHOD`` of a ``tank_explosion.py`` anywhere below here."""

from __future__ import annotations

import importlib
import re
from functools import cache
from pathlib import Path

from virole.core.errors import unknown
from virole.core.methods import Method
from virole.core.text import tr
from virole.models import pickling

_ROOT = Path(__file__).parent
_PHENOMENON = re.compile(r'^    phenomenon="([\w-]+)",$', re.MULTILINE)


@cache
def _modules() -> dict[str, Path]:
    return {path.stem.replace("_", "-"): path for path in sorted(_ROOT.rglob("[a-z]*.py"))}


@cache
def _load(name: str) -> Method | None:
    parts = _modules()[name].relative_to(_ROOT).with_suffix("").parts
    found: Method | None = getattr(
        importlib.import_module(".".join(("virole.models", *parts))), "METHOD", None
    )
    if found and found.name != name:
        raise RuntimeError(f"the method {found.name} must be in a module of the same name, not {name}")
    if found:
        pickling.remember(found, method)
    return found


def is_method(name: str) -> bool:
    return name in _modules() and _load(name) is not None


def method(name: str) -> Method:
    """One method, without loading the others."""
    if name in _modules() and (found := _load(name)):
        return found
    raise unknown(tr("method", "is not a known…"), name, (each.name for each in all_methods()))


@cache
def all_methods() -> tuple[Method, ...]:
    return tuple(found for name in sorted(_modules()) if (found := _load(name)))


@cache
def methods_of(phenomenon: str) -> tuple[Method, ...]:
    """Loading every method takes most of a second, so a module that plainly declares another phenomenon is left."""
    loaded = (
        _load(name) for name, said in sorted(_declared().items()) if phenomenon in (said or [phenomenon])
    )
    return tuple(found for found in loaded if found and found.phenomenon == phenomenon)


@cache
def _declared() -> dict[str, list[str]]:
    """For each module that may hold a method, the phenomena that its source names."""
    sources = {name: path.read_text("utf-8") for name, path in _modules().items()}
    return {name: _PHENOMENON.findall(source) for name, source in sources.items() if "METHOD" in source}
