"""Words and numbers in both languages."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Literal

from attrs import frozen

from virole.core.catalogue import french

Lang = Literal["en", "fr"]
LANGUAGES: tuple[Lang, ...] = ("en", "fr")

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_THOUSANDS = "\N{NO-BREAK SPACE}"


@frozen
class Text:
    """One message in English and in French. Call it with a language to read it."""

    en: str
    fr: str

    def __call__(self, lang: Lang) -> str:
        if lang not in LANGUAGES:
            raise ValueError(f'the language must be "en" or "fr", not {lang!r}')
        return self.fr if lang == "fr" else self.en

    def __str__(self) -> str:
        return self.en

    def __add__(self, other: Text | str) -> Text:
        return Text(self.en + localise(other, "en"), self.fr + localise(other, "fr"))

    @classmethod
    def plain(cls, words: str) -> Text:
        """Words that are not translated: a name, a title, what a user wrote."""
        return cls(words, words)

    @classmethod
    def written(cls, write: Callable[[Lang], str]) -> Text:
        """What ``write`` gives in each language, such as a number with its decimal mark."""
        return cls(write("en"), write("fr"))

    def edited(self, change: Callable[[str], str]) -> Text:
        """With the same change made in both languages."""
        return Text(change(self.en), change(self.fr))

    @classmethod
    def join(cls, separator: Text | str, parts: Iterable[object]) -> Text:
        listed = list(parts)
        return cls(
            localise(separator, "en").join([localise(part, "en") for part in listed]),
            localise(separator, "fr").join([localise(part, "fr") for part in listed]),
        )

    def format(self, **fields: object) -> Text:
        """Fill the ``{fields}``; texts and floats among them follow the language."""
        return Text(
            self.en.format_map({name: localise(field, "en") for name, field in fields.items()}),
            self.fr.format_map({name: localise(field, "fr") for name, field in fields.items()}),
        )


def tr(message: str, context: str = "") -> Text:
    """An English message with its French, from the catalogue. Both arguments are written as literals.

    A ``context`` tells apart the uses of one English message that need different French.
    """
    return Text(message, french().get((context, message), message))


def english_only(words: str) -> Text:
    """A name to type, such as a JSON key, that a French page leaves out."""
    return Text.written(lambda lang: words if lang == "en" else "")


def localise(thing: object, lang: Lang) -> str:
    if isinstance(thing, Text):
        return thing(lang)
    return number(thing, lang) if isinstance(thing, float) else str(thing)


def decimal(digits: str, lang: Lang) -> str:
    """Digits written with a point, given the language's decimal mark."""
    return digits.replace(".", ",") if lang == "fr" else digits


def fixed(value: float, places: int, lang: Lang) -> str:
    """A number with a set count of decimals."""
    grouping = "," if abs(value) >= 1e4 else ""
    return decimal(f"{value:{grouping}.{places}f}".replace(",", _THOUSANDS), lang)


def significand(value: float, lang: Lang, digits: int = 5) -> tuple[str, int]:
    """The digits that show a number, and the power of ten that goes with them (0 for none)."""
    if value == 0 or not math.isfinite(value):
        return {math.inf: "∞", -math.inf: "-∞", 0.0: "0"}.get(value, "–"), 0
    mantissa, _, exponent = f"{value:.{digits - 1}e}".partition("e")
    power = int(exponent)
    if -4 < power < 6:
        shown = fixed(value, max(0, digits - 1 - power), "en")
        mantissa, power = shown, 0
    return decimal(mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa, lang), power


def superscript(power: int) -> str:
    return str(power).translate(_SUPERSCRIPTS)


def number(value: float, lang: Lang, digits: int = 5) -> str:
    """A number for reading, to ``digits`` significant figures."""
    mantissa, power = significand(value, lang, digits)
    return f"{mantissa}×10{superscript(power)}" if power else mantissa


@lru_cache(maxsize=16_384)
def slug(words: str) -> str:
    """Words in lower case, without accents, joined by hyphens: a form to compare names in."""
    bare = "".join(c for c in unicodedata.normalize("NFKD", words) if not unicodedata.combining(c))
    return re.sub(r"[\W_]+", "-", bare.casefold()).strip("-")
