"""The warnings of a calculation."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

import numpy as np
from attrs import define, field, frozen

from virole.core.text import Text
from virole.core.units import Mask

Level = Literal["unsafe", "caution", "info"]
LEVELS: tuple[Level, ...] = ("unsafe", "caution", "info")
"""From the gravest: a zone may be longer than computed; something is to be checked; a fact for the note."""


@frozen(eq=False)
class Notice:
    """A warning. ``code`` is stable; with arrays, ``where`` marks the cases that it concerns."""

    code: str
    text: Text
    where: Mask = True
    level: Level = "caution"


@define
class Notices:
    """Each warning once, in the order that they came, with all the cases that it concerns."""

    _raised: dict[tuple[str, Text], Notice] = field(factory=dict)

    def __iter__(self) -> Iterator[Notice]:
        return iter(self._raised.values())

    def add(self, code: str, text: Text, when: Mask = True, level: Level = "caution") -> None:
        if when is True or np.count_nonzero(when):
            earlier = self._raised.get((code, text))
            where = np.logical_or(earlier.where, when) if earlier else when
            self._raised[code, text] = Notice(code, text, where, level)
