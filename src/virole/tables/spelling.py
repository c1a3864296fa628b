"""Words, units and figures as people write them in a table."""

from __future__ import annotations

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

from virole.core.errors import InputError
from virole.core.text import slug
from virole.core.units import unit
from virole.tables.table import Cell, Date

LONGEST = 200
"""No header, identifier or figure is longer."""

_TIDIED = str.maketrans("（）［］", "()[]", "\u200b\u200e\u200f\u2060\u00ad\u202a\u202c")
_LOOKALIKES = str.maketrans("⌀∅∆", "ØØΔ")
_UNIT_WORDS = {
    "pied": "ft", "pieds": "ft", "pouce": "in", "pouces": "in", "inch": "in", "inches": "in",
    "metre": "m", "metres": "m", "meters": "m",
    "millimetre": "mm", "millimetres": "mm", "millimeters": "mm", "centimetres": "cm", "kilometres": "km",
    "pct": "%", "percent": "%", "pourcent": "%",
}  # fmt: skip
_DATE = re.compile(r"\d{1,4}[-/]\d\d?[-/]\d{1,4}|\d\d?-[^\W\d]{3,5}\.?")
_NUMBER_LIKE = re.compile(r"\s*[-+−<>≤≥~≈']?\s*[.,]?\d")


def text_of(cell: Cell) -> str:
    """A cell on one line, without the spaces around it; cut short if it is over `LONGEST`."""
    if not isinstance(cell, str):
        return digits(cell)
    words = cell[: 4 * LONGEST]
    if not words.isascii():
        words = unicodedata.normalize("NFC", words).translate(_TIDIED)
    if words.startswith('="') and words.endswith('"'):  # how exports keep a spreadsheet off leading zeros
        words = words[2:-1]
    return " ".join(words.split())


def tokens(words: str) -> list[str]:
    """Words in lower case and without accents or punctuation."""
    joined = slug(words if words.isascii() else words.translate(_LOOKALIKES))
    return joined.split("-") if joined else []


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


def digits(value: float, figures: int | None = None) -> str:
    """The shortest decimal form of a number, or of its first ``figures``: "120", "15.325"."""
    written = repr(value) if figures is None else f"{value:.{figures}g}"
    return format(Decimal(written).normalize(), "f") if 1e-9 < abs(value) < 1e16 or not value else written


def looks_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or _NUMBER_LIKE.match(cell[:LONGEST]) is not None


def is_date(cell: Cell) -> bool:
    return isinstance(cell, Date) or (isinstance(cell, str) and _DATE.fullmatch(cell[:LONGEST]) is not None)


@lru_cache(maxsize=4096)
def unit_spelling(written: str) -> str | None:
    """A spelling that `unit` reads, from one in any case or joined by underscores; None if there is none."""
    words = written.strip()
    if not words or (words[0].isdigit() and not words.startswith("1/")):
        return None
    plain = words.replace("_", "/").rstrip(".")
    spellings = [_UNIT_WORDS.get(slug(words), plain), *([plain.lower()] if plain.isupper() else [])]
    for spelling in ["MPa"] if plain in ("MPA", "Mpa") else spellings:
        try:
            return "" if spelling == "-" else unit(spelling).spelling or None
        except InputError:
            continue
    return None
