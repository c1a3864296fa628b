"""Our values against measurements or another model's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import cycle
from textwrap import fill

from virole.core.text import Lang, Text, tr
from virole.core.units import pretty
from virole.report.document import Block, Figure
from virole.report.drawing import MARKERS, NONE, Drawing, Key, Style
from virole.report.plotting import COLOURS, WIDTH, Axis, Panel
from virole.report.validation import COMPUTED, PRINTED
from virole.verify.replay import Replayed

_MOST_SERIES = 7
_HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 288, 60, 16, 9, 33  # points: of a panel, then its margins
_CAPTION = tr("Points under the line are underestimated. The band is a factor of two.")


def ratio_figure(values: Sequence[Replayed], lang: Lang) -> Iterator[Block]:
    """One panel for each unit that has several figures, on logarithmic axes."""
    points = [
        (v, v.computed / v.ratio, v.computed)
        for v in values
        if v.ratio and v.computed and v.computed > 0 < v.ratio
    ]
    units = [unit for unit, count in Counter(value.unit for value, _, _ in points).items() if count > 1]
    if not units:
        return
    by_case = len({value.case.id for value in values}) <= _MOST_SERIES
    theirs = tr("Measured") if values[0].case.kind == "measurement" else PRINTED
    rows, columns = (len(units) + 1) // 2, min(2, len(units))
    drawing = Drawing(WIDTH, _HEIGHT * rows)
    for position, unit in enumerate(units):
        series: dict[str, list[tuple[float, float]]] = {}
        for value, x, y in points:
            if value.unit == unit:
                name = (value.case.title or Text.plain(value.case.id))(lang) if by_case else value.figure.of
                series.setdefault(name, []).append((x, y))
        every = [coordinate for pairs in series.values() for pair in pairs for coordinate in pair]
        low, high = min(every) / 1.5, max(every) * 1.5
        left, top = position % columns * WIDTH / columns, position // columns * _HEIGHT
        panel = Panel(
            drawing,
            Axis(low, high, left + _LEFT, left + WIDTH / columns - _RIGHT, log=True),
            Axis(low, high, top + _HEIGHT - _BOTTOM, top + _TOP, log=True),
        )
        with drawing.within(panel.box):
            band = panel.at([(low, low / 2), (high, high / 2), (high, high * 2), (low, low * 2)])
            drawing.lines([band], Style(NONE, 0, "#eeeeee"), closed=True)
        suffix = f" ({pretty(unit)})" if unit else ""
        panel.numbered((theirs(lang) + suffix, COMPUTED(lang) + suffix), lang)
        drawing.lines([panel.at([(low, low), (high, high)])], Style("#777777"))
        keys = []
        for (name, pairs), marker, colour in zip(series.items(), cycle(MARKERS), cycle(COLOURS)):
            keys.append(Key(fill(name, 64 // columns), Style(colour, 1, colour, size=4.5), marker))
            drawing.marks(panel.at(pairs), marker, keys[-1].style)
        if by_case or len(series) > 1:
            drawing.legend([keys], panel.x.start + 6, panel.y.end + 4, 8)
    yield Figure(drawing.svg(), _CAPTION)
