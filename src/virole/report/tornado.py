"""Bars from a nominal value to each end of several ranges."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

import numpy as np

from virole.core.text import Lang, tr
from virole.core.units import Array
from virole.report.drawing import LEADING, NONE, SIZE, Drawing, Key, Style, in_two, legend_size, width_of
from virole.report.plotting import COLOURS, WIDTH, Axis, Panel, with_margins

_ENDS = (tr("low end of the range"), tr("high end of the range"))
_TOP, _ROW, _FOOT, _RIGHT = 6, 25, 54, 20  # points


def bars(nominal: float, ends: Array, names: Sequence[str], title: str, lang: Lang) -> str:
    """``ends`` has a row for each name: the values at the low end of its range, and at the high end."""
    ys = {float(rank): textwrap.fill(name, 45) for rank, name in enumerate(names)}
    row = max([_ROW, *(LEADING * SIZE * (label.count("\n") + 1.2) for label in ys.values())])
    bottom, left = _TOP + row * max(len(ys), 1), max(map(width_of, ys.values()), default=0) + 12
    drawing = Drawing(WIDTH, bottom + _FOOT)
    across = Axis(*with_margins([nominal, *ends.ravel()]), left, WIDTH - _RIGHT)
    panel, xs = Panel(drawing, across, Axis(max(len(ys), 1) - 0.5, -0.5, bottom, _TOP)), across.ticks(lang)
    panel.grid(xs, ())
    keys = [
        Key(end(lang), Style(NONE, 0, colour), "area") for end, colour in zip(_ENDS, COLOURS, strict=False)
    ]
    for y, pair in zip(ys, ends, strict=True):
        known = [(x, key) for x, key in zip(pair, keys, strict=True) if np.isfinite(x - nominal)]
        for x, key in sorted(known, key=lambda each: -abs(each[0] - nominal)):  # both may lie on one side
            corners = [(nominal, y - 0.3), (x, y - 0.3), (x, y + 0.3), (nominal, y + 0.3)]
            drawing.lines([panel.at(corners)], key.style, closed=True)
    drawing.lines(
        [panel.at([(x, panel.y.low), (x, panel.y.high)]) for x in across.shown([nominal])], Style(width=1)
    )
    panel.axes(xs, ys, (title, ""))
    width, height = legend_size(in_two(keys), SIZE)
    drawing.legend(in_two(keys), (WIDTH - width) / 2, drawing.height - height - 2, SIZE)
    return drawing.svg()
