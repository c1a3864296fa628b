"""Lines, marks, words and legends, written straight to SVG that is the same from run to run.

A study has fourteen maps and a site over a hundred plots, and a matplotlib figure takes a tenth of a second. Only its
font is used. Lengths are in points, from the top left.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from html import escape
from itertools import accumulate
from typing import Literal

import numpy as np
from attrs import define, field, frozen
from numpy.typing import ArrayLike

BLACK, WHITE, NONE = "#000000", "#ffffff", "none"
DASHED, DOTTED = (3.7, 1.6), (1.0, 1.65)
SIZE = 9  # of letters
LEADING, CAPITAL = 1.25, 0.73  # times the size: from one line to the next, and the height of a capital

Marker = Literal["circle", "square", "up", "diamond", "down", "left", "right"]
MARKERS: tuple[Marker, ...] = ("circle", "square", "up", "diamond", "down", "left", "right")
Box = tuple[float, float, float, float]
"""Left, top, right and bottom."""

_CORNERS = {
    "square": ((-1, -1), (1, -1), (1, 1), (-1, 1)),
    "up": ((0, -1), (1, 1), (-1, 1)),
    "diamond": ((0, -1.4), (1.4, 0), (0, 1.4), (-1.4, 0)),
    "down": ((0, 1), (-1, -1), (1, -1)),
    "left": ((-1, 0), (1, -1), (1, 1)),
    "right": ((1, 0), (-1, 1), (-1, -1)),
}
_EM = 100  # the size that letters are outlined at
_SAMPLE, _INDENT, _SPACING = 2, 2.8, 0.25  # times the size, in a legend


@frozen
class Style:
    """``dashes`` are in widths of the line, ``opacity`` is that of the fill, and ``size`` that of a marker."""

    stroke: str = BLACK
    width: float = 0.8
    fill: str = NONE
    dashes: tuple[float, ...] = ()
    opacity: float = 1
    size: float = 5

    def __str__(self) -> str:
        words = f'fill="{self.fill}" stroke="{self.stroke}" stroke-width="{self.width:g}"'
        if self.dashes:
            words += f' stroke-dasharray="{" ".join(f"{each * self.width:.3g}" for each in self.dashes)}"'
        return words + f' fill-opacity="{self.opacity:g}"' * (self.opacity < 1)


PLAIN = Style()


@frozen
class Key:
    """An entry of a legend. Its ``label`` may have several lines."""

    label: str
    style: Style
    form: Marker | Literal["line", "area"]


@define
class Drawing:
    """What is drawn last lies on top."""

    width: float
    height: float
    _marks: list[str] = field(factory=list, init=False)
    _letters: set[tuple[str, bool]] = field(factory=set, init=False)

    def lines(self, lines: Iterable[ArrayLike], style: Style = PLAIN, *, closed: bool = False) -> None:
        """Each is a list of points. Of ``closed`` ones, a hole turns the other way round."""
        listed = (np.ravel(line).tolist() for line in lines)
        if moves := "".join(
            "M" + " ".join(["%.2f"] * len(each)) % tuple(each) + "Z" * closed for each in listed
        ):
            self._marks.append(f'<path d="{moves}" {style}/>')

    def box(self, box: Box, style: Style = PLAIN) -> None:
        left, top, right, bottom = box
        self.lines([[(left, top), (right, top), (right, bottom), (left, bottom)]], style, closed=True)

    def marks(self, points: ArrayLike, marker: Marker, style: Style) -> None:
        """A point that is not finite has none."""
        places, radius = np.reshape(points, (-1, 2)), style.size / 2
        places = places[np.isfinite(places).all(axis=1)]
        if marker == "circle":
            self._marks += [f'<circle cx="{x:.2f}" cy="{y:.2f}" r="{radius:g}" {style}/>' for x, y in places]
        else:
            self.lines(places[:, np.newaxis] + radius * np.array(_CORNERS[marker]), style, closed=True)

    def write(
        self,
        words: str,
        x: float,
        y: float,
        before: float = 0,
        *,
        size: float = SIZE,
        bold: bool = False,
        upwards: bool = False,
        halo: float = 0,
    ) -> None:
        """Words centred on the height ``y``, of which the share ``before`` comes before ``x``.

        As outlines, they need no font. A ``halo`` is the width of a white rim round the letters.
        """
        lines, scale = words.split("\n"), size / _EM
        uses = []
        for rank, line in enumerate(lines):
            letters = [(each if each.isprintable() else " ", bold) for each in line]
            self._letters.update(letters)
            *starts, length = accumulate((_letter(*each)[1] for each in letters), initial=0.0)
            base = _EM * (LEADING * ((len(lines) - 1) / 2 - rank) - CAPITAL / 2)
            uses += [
                f'<use xlink:href="#{_name(*each)}" x="{at - before * length:.1f}" y="{base:.1f}"/>'
                for each, at in zip(letters, starts, strict=True)
                if each[0] != " "
            ]
        place = (
            f'transform="translate({x:.2f} {y:.2f}) rotate({-90 * upwards}) scale({scale:.4f} -{scale:.4f})"'
        )
        if halo:
            self._marks.append(f"<g {Style(WHITE, halo / scale, WHITE)} {place}>{''.join(uses)}</g>")
        label = escape(
            "".join(each if each.isprintable() or each in "\u00a0\u202f" else " " for each in words)
        )
        self._marks.append(f'<g aria-label="{label}" {place}>{"".join(uses)}</g>')

    def legend(self, columns: Sequence[Sequence[Key]], left: float, top: float, size: float) -> None:
        for keys in columns:
            y = top
            for key in keys:
                room = legend_size([[key]], size)[1]
                y, right = y + room / 2, left + _SAMPLE * size
                if key.form == "line":
                    self.lines([[(left, y), (right, y)]], key.style)
                elif key.form == "area":
                    self.box((left, y - 0.35 * size, right, y + 0.35 * size), key.style)
                else:
                    self.marks([(left + right) / 2, y], key.form, key.style)
                self.write(key.label, left + _INDENT * size, y, size=size)
                y += room / 2
            left += legend_size([keys], size)[0] + _SAMPLE * size

    @contextmanager
    def within(self, box: Box) -> Iterator[None]:
        """What this block draws is cut to a box."""
        left, top, right, bottom = box
        name = "box" + "".join(f"-{side:.0f}" for side in box)
        frame = f'<rect x="{left:.2f}" y="{top:.2f}" width="{right - left:.2f}" height="{bottom - top:.2f}"/>'
        self._marks.append(f'<clipPath id="{name}">{frame}</clipPath><g clip-path="url(#{name})">')
        yield
        self._marks.append("</g>")

    def svg(self) -> str:
        letters = (f'<path id="{_name(*each)}" d="{_letter(*each)[0]}"/>' for each in sorted(self._letters))
        width, height = f"{self.width:g}", f"{self.height:g}"
        head = (
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'width="{width}pt" height="{height}pt" viewBox="0 0 {width} {height}" stroke-linejoin="round">'
        )
        paper = f'<rect width="{width}" height="{height}" fill="{WHITE}"/>'
        return "\n".join([head, "<defs>", *letters, "</defs>", paper, *self._marks, "</svg>\n"])


def width_of(words: str, size: float = SIZE, *, bold: bool = False) -> float:
    """Of their longest line."""
    lines = (sum(_letter(c if c.isprintable() else " ", bold)[1] for c in line) for line in words.split("\n"))
    return max(lines) * size / _EM


def fitting(words: str, room: float, size: float = SIZE, *, bold: bool = False) -> float:
    """``size``, or the smaller one at which words fit in so much room."""
    return size * room / max(room, width_of(words, size, bold=bold))


def in_two(keys: Sequence[Key]) -> list[Sequence[Key]]:
    """The columns of a wide legend."""
    half = (len(keys) + 1) // 2
    return [column for column in (keys[:half], keys[half:]) if column]


def legend_size(columns: Sequence[Sequence[Key]], size: float) -> tuple[float, float]:
    """Its width and its height."""
    widths = [_INDENT * size + max(width_of(key.label, size) for key in keys) for keys in columns if keys]
    heights = (sum(LEADING * (key.label.count("\n") + 1) + _SPACING for key in keys) for keys in columns)
    return sum(widths) + _SAMPLE * size * len(widths[1:]), size * max(heights, default=0)


def _name(character: str, bold: bool) -> str:
    return f"{'b' if bold else 'c'}{ord(character)}"


@cache
def _letter(character: str, bold: bool) -> tuple[str, float]:
    """Its outline and its advance. A character that the font lacks is a box."""
    import matplotlib
    from matplotlib.ft2font import FT2Font
    from matplotlib.path import Path

    font = FT2Font(f"{matplotlib.get_data_path()}/fonts/ttf/DejaVuSans{'-Bold' * bold}.ttf")
    font.set_size(10 * _EM, 72)  # so large that hinting moves nothing
    advance = font.load_glyph(font.get_char_index(ord(character))).linearHoriAdvance / 65536 / 10
    orders = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
    outline = "".join(
        orders[code] + " ".join(f"{each / 10:.1f}" for each in points) if code in orders else "Z"
        for points, code in Path(*font.get_path()).iter_segments(simplify=False)
    )
    return outline, advance
