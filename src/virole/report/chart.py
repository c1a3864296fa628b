"""One curve on a logarithmic scale, with levels across it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from attrs import frozen

from virole.core.text import Lang
from virole.core.units import Array
from virole.report.drawing import DASHED, NONE, SIZE, Drawing, Key, Style, legend_size, width_of
from virole.report.plotting import WIDTH, Axis, Panel

_HEIGHT, _LEFT, _TOP, _BOTTOM, _TITLE_ROOM = 288, 50.4, 5.76, 256.32, 24  # points


@frozen
class Level:
    """A dashed line, with a dot at ``reached`` if that is given."""

    value: float
    label: str
    colour: str
    reached: float | None = None


def chart(
    x: Array,
    y: Array,
    levels: Sequence[Level],
    limits: tuple[float, float],
    titles: tuple[str, str],
    lang: Lang,
) -> str:
    """``x`` is shown from zero to its last value, and ``y`` within ``limits``. A NaN breaks the curve."""
    keys = [Key(each.label, Style(each.colour, 0.9, dashes=DASHED), "line") for each in levels]
    wide, tall = legend_size([keys], SIZE)
    drawing, reach, legend = (
        Drawing(WIDTH, max(_HEIGHT, tall + 2 * _TOP)),
        float(x[-1]),
        wide + 8 * bool(keys),
    )
    up = Axis(*limits, _BOTTOM, _TOP, log=True)
    left = max([_LEFT, *(width_of(label) + _TITLE_ROOM for label in up.ticks(lang).values())])
    right = max(0.97 * WIDTH - legend, 0.3 * WIDTH)
    panel = Panel(drawing, Axis(0, reach, left, right), up)
    panel.numbered(titles, lang)
    with drawing.within(panel.box):
        runs = groupby(zip(x, y, strict=True), key=lambda point: bool(np.isfinite(point[1])))
        drawing.lines([panel.at([*run]) for kept, run in runs if kept], Style(width=1.4))
        for each, key in zip(levels, keys, strict=True):
            drawing.lines([panel.at([(0, each.value), (reach, each.value)])], key.style)
            if each.reached is not None:
                drawing.marks(
                    panel.at([each.reached, each.value]), "circle", Style(NONE, 0, each.colour, size=6)
                )
    drawing.legend([keys], WIDTH - legend, _TOP, SIZE)
    return drawing.svg()
