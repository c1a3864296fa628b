"""The axes and the look that all plots share."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import product

import numpy as np
from attrs import frozen
from numpy.typing import ArrayLike

from virole.core.text import Lang, number
from virole.core.units import Array
from virole.report.drawing import SIZE, Box, Drawing, Style, fitting, width_of

# Okabe and Ito's colours, which colour-blind readers tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
WIDTH = 504  # points
_GRID, _TICK, _MARGIN = Style("#e6e6e6"), 3.5, 0.05

Ticks = Mapping[float, str]
"""The label of each value."""


@frozen
class Axis:
    """It shows the values from ``low`` to ``high`` between ``start`` and ``end`` on the page."""

    low: float
    high: float
    start: float
    end: float
    log: bool = False

    def at(self, values: ArrayLike) -> Array:
        low, high, given = (
            np.log(each) if self.log else np.asarray(each, float) for each in (self.low, self.high, values)
        )
        return np.asarray(self.start + (self.end - self.start) * (given - low) / (high - low))

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def shown(self, values: Iterable[float]) -> list[float]:
        low, high = sorted((self.low, self.high))
        noise = 1e-9 * (low if self.log else high - low)
        return [float(each) for each in values if low - noise <= each <= high + noise]

    def round_values(self, most: int) -> list[float]:
        """At ``most`` so many steps of 1, 2 or 5 times a power of ten."""
        least = (self.high - self.low) / most
        step = min(each for each in in_decades(least, 10 * least) if each >= least * (1 - 1e-9))
        return self.shown(
            step * n for n in range(math.floor(self.low / step), math.ceil(self.high / step) + 1)
        )

    def ticks(self, lang: Lang) -> Ticks:
        """Round values, in the reader's notation, and few enough for their labels to stay apart."""
        found: Ticks = {}
        for values in (each for each in self._choices() if each[1:]):
            digits = 7 if self.high - self.low > 1e-4 * abs(self.high) else 12
            found = {value: number(value, lang, digits) for value in values}
            sizes = np.array([width_of(each) if self.start < self.end else SIZE for each in found.values()])
            if np.all(np.abs(np.diff(self.at(values))) >= (sizes[1:] + sizes[:-1] + SIZE) / 2):
                break
        return found

    def _choices(self) -> Iterator[list[float]]:
        """Sets of ticks, from the finest."""
        if not self.log or self.high <= 5 * self.low:
            yield from map(self.round_values, range(9, 1, -1))
            return
        if self.high < 1000 * self.low:
            yield self.shown(in_decades(self.low, self.high))
        decades = self.shown(in_decades(self.low, self.high, (1,)))
        yield from (decades[::step] for step in range(1, len(decades)))


def in_decades(low: float, high: float, figures: Iterable[int] = (1, 2, 5)) -> list[float]:
    """These figures times each power of ten, from under ``low`` to over ``high``."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    return [figure * 10.0**power for power, figure in product(powers, figures)]


def with_margins(values: ArrayLike) -> tuple[float, float]:
    """The ends of an axis that shows all the finite ``values``."""
    finite = np.asarray(values, float)[np.isfinite(values)]
    low, high = (finite.min(), finite.max()) if finite.size else (0.0, 1.0)
    margin = _MARGIN * (high - low if high - low > 1e-9 * abs(high) else abs(high) or 1)
    return float(low - margin), float(high + margin)


@frozen
class Panel:
    """Two axes on a drawing."""

    drawing: Drawing
    x: Axis
    y: Axis

    @property
    def box(self) -> Box:
        return self.x.start, self.y.end, self.x.end, self.y.start

    def at(self, points: ArrayLike) -> Array:
        """Where points, each of two values, are on the page."""
        x, y = np.reshape(points, (-1, 2)).T
        return np.column_stack([self.x.at(x), self.y.at(y)])

    def grid(self, xs: Iterable[float], ys: Iterable[float]) -> None:
        left, top, right, bottom = self.box
        upright = [[(x, top), (x, bottom)] for x in self.x.at([*xs])]
        self.drawing.lines(upright + [[(left, y), (right, y)] for y in self.y.at([*ys])], _GRID)

    def axes(
        self, xs: Ticks, ys: Ticks, titles: tuple[str, str], sizes: tuple[float, float] = (SIZE, SIZE)
    ) -> None:
        """Their lines, ticks, labels and titles. ``sizes`` are those of each one's labels."""
        drawing, (left, top, right, bottom) = self.drawing, self.box
        drawing.lines([[(left, top), (left, bottom), (right, bottom)]])
        minor = [a.shown(in_decades(a.low, a.high, range(1, 10))) if a.log else [] for a in (self.x, self.y)]
        for (across, up), length, width in ((minor, 2.0, 0.6), (([*xs], [*ys]), _TICK, 0.8)):
            below = [[(x, bottom), (x, bottom + length)] for x in self.x.at(across)]
            drawing.lines(
                below + [[(left, y), (left - length, y)] for y in self.y.at(up)], Style(width=width)
            )
        for x, label in zip(self.x.at([*xs]), xs.values(), strict=True):
            drawing.write(label, x, bottom + 2 * _TICK + sizes[0] / 3, 0.5, size=sizes[0])
        for y, label in zip(self.y.at([*ys]), ys.values(), strict=True):
            drawing.write(label, left - 2 * _TICK, y, 1, size=sizes[1])
        # A long title shrinks, or it would lose its unit.
        room = 2 * min(self.x.middle, drawing.width - self.x.middle)
        size = fitting(titles[0], room, sizes[0] + (sizes[0] < SIZE))
        drawing.write(titles[0], self.x.middle, bottom + 2 * _TICK + sizes[0] + size, 0.5, size=size)
        if titles[1]:
            widest = max((width_of(label, sizes[1]) for label in ys.values()), default=0)
            x, size = max(left - widest - 16.5, SIZE * 0.7), fitting(titles[1], bottom - top)
            drawing.write(titles[1], x, self.y.middle, 0.5, size=size, upwards=True)

    def numbered(self, titles: tuple[str, str], lang: Lang) -> None:
        """The grid and the axes of two scales of numbers."""
        xs, ys = self.x.ticks(lang), self.y.ticks(lang)
        self.grid(xs, ys)
        self.axes(xs, ys, titles)
