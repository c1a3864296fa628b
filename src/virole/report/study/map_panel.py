"""One map of a study on a drawing: its zones, its plant and its surroundings, with a scale bar and the north."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from attrs import evolve, frozen

from virole.core.quantities import amount
from virole.core.text import Lang, Text, fixed
from virole.report.document import sentence
from virole.report.drawing import BLACK, DASHED, DOTTED, NONE, WHITE, Box, Drawing, Key, Style
from virole.report.plotting import Axis, Panel, Ticks, in_decades
from virole.report.study import layers as look
from virole.report.study.layers import Layer
from virole.study.geometry import Geometry
from virole.study.model import Study
from virole.study.occupancy import KINDS

# Of a map's width, and a tenth of a line's: a corner that moves an outline less is left out.
_UNSEEN = 1 / 5000
_MOST_LABELS, _LONGEST_LABEL = 60, 16
_DASH_DOT = (6, 2, 1, 2)
_INK = Style(look.ITEM_COLOUR)


@frozen
class MapPanel(Panel):
    """The small ones are not ``labelled``: they have no names, no coordinates, and finer lines."""

    study: Study
    lang: Lang
    labelled: bool

    @classmethod
    def around(
        cls, shown: Sequence[Layer], study: Study, drawing: Drawing, box: Box, lang: Lang, *, labelled: bool
    ) -> MapPanel:
        """One that holds the site and these layers, at one scale both ways."""
        shapes = [study.boundary, *(item.outline for item in study.items), *(each.geometry for each in shown)]
        west, south, east, north = shapely.total_bounds(shapes)
        left, top, right, bottom = box
        ratio, x, y = (right - left) / (bottom - top), (west + east) / 2, (south + north) / 2
        half = max((east - west) / ratio, north - south, 20) * 0.58
        across, up = (
            Axis(x - half * ratio, x + half * ratio, left, right),
            Axis(y - half, y + half, bottom, top),
        )
        return cls(drawing, across, up, study, lang, labelled)

    @property
    def _span(self) -> float:
        return self.x.high - self.x.low

    def draw(self, shown: Sequence[Layer], *, filled: bool) -> tuple[list[Key], list[Key]]:
        """Gives the keys of the layers, then those of the ground. Unless ``filled``, layers show through each other."""
        xs, ys = (self._coordinates(axis) for axis in (self.x, self.y))
        self.grid(xs, ys)
        with self.drawing.within(self.box):
            land = list(self._surroundings(land=True))
            zones = [self._zone(layer, filled=filled) for layer in shown]
            others = list(self._surroundings(land=False))
            outlines, boundary, points = list(self._outlines()), list(self._boundary()), list(self._points())
            self._names()
        self._scale_bar()
        self._north_arrow()
        self.drawing.box(self.box)
        if self.labelled:
            self.axes(xs, ys, (sentence(self.study.frame.label)(self.lang), ""), (7, 7))
        return zones, [*(outlines + points) * self.labelled, *land, *others, *boundary]

    def _coordinates(self, axis: Axis) -> Ticks:
        return {value: fixed(value + 0.0, 0, self.lang) for value in axis.round_values(7) * self.labelled}

    def _key(self, words: Text, style: Style, shapes: Sequence[Geometry], dimension: int) -> Key:
        """Draw those parts of the shapes that are points, lines or areas."""
        parts = shapely.get_parts(shapes)
        lines = parts[shapely.get_dimensions(parts) == dimension]
        lines = shapely.get_rings(shapely.orient_polygons(lines)) if dimension == 2 else lines
        simpler = shapely.simplify(lines, self._span * _UNSEEN, preserve_topology=False)
        lines = np.where(shapely.get_num_coordinates(simpler) < 4, lines, simpler)  # a speck must not vanish
        corners, line = shapely.get_coordinates(lines, return_index=True)
        key = Key(
            sentence(words)(self.lang), style, "area" if dimension == 2 else "line" if dimension else "square"
        )
        if dimension and len(corners):
            placed = np.split(self.at(corners), np.flatnonzero(np.diff(line)) + 1)
            self.drawing.lines(placed, style, closed=dimension == 2)
        else:
            self.drawing.marks(self.at(corners), "square", style)
        return key

    def _zone(self, layer: Layer, *, filled: bool) -> Key:
        style = Style(
            layer.colour, 1, look.mix(WHITE, layer.colour, 0.65), DOTTED * (layer.effect == "missile")
        )
        if not filled:
            style = evolve(style, width=1.7, fill=layer.colour if layer.level else NONE, opacity=0.15)
        label = layer.label if filled or not layer.level else layer.title + ", " + layer.label
        return self._key(label, style, [layer.geometry], 2)

    def _surroundings(self, *, land: bool) -> Iterator[Key]:
        """Land lies under the zones, and the rest over them."""
        # A road may be far longer than the map, and a viewer would work out each of its dashes.
        near = shapely.box(self.x.low, self.y.low, self.x.high, self.y.high).buffer(self._span, quad_segs=1)
        for kind, (colour, dashed) in look.SURROUNDINGS.items():
            places = [place.geometry for place in self.study.occupancies if place.kind == kind]
            if not places or (kind == "land") != land:
                continue
            line, parts = Style(colour, 1, dashes=DOTTED * dashed), shapely.get_parts(places)
            styles = {
                2: Style(NONE, 0, colour, opacity=0.15) if land else evolve(line, fill=colour),
                1: line,
                0: Style(NONE, 0, colour, size=3.5),
            }
            dimensions, seen = shapely.get_dimensions(parts), shapely.intersection(parts, near)
            keys = [
                self._key(KINDS[kind].title, styles[n], seen[dimensions == n], n)
                for n in styles
                if n in dimensions
            ]
            yield from keys[:1]

    def _outlines(self) -> Iterator[Key]:
        for solid, style in ((False, evolve(_INK, dashes=DASHED)), (True, evolve(_INK, fill=look.ITEM_FILL))):
            if group := [
                item for item in self.study.items if item.outline.area and item.nature.target == solid
            ]:
                natures = Text.join(", ", dict.fromkeys(item.nature.title for item in group))
                yield self._key(natures, style, [item.outline for item in group], 2)

    def _boundary(self) -> Iterator[Key]:
        if self.study.boundary is not None:
            style = Style(look.BOUNDARY_COLOUR, 1.6 if self.labelled else 1, dashes=_DASH_DOT)
            yield self._key(look.BOUNDARY, style, [self.study.boundary.boundary], 1)

    def _points(self) -> Iterator[Key]:
        if group := [item for item in self.study.items if not item.outline.area]:
            style = Style(WHITE, 1, look.ITEM_COLOUR, size=3.5)
            self.drawing.marks(self.at([item.position for item in group]), "circle", style)
            natures = Text.join(", ", dict.fromkeys(item.nature.title for item in group))
            yield Key(sentence(natures)(self.lang), style, "circle")

    def _names(self) -> None:
        items, least = self.study.items, (self._span / 45) ** 2  # the area that a name fits on
        for item in items if self.labelled and len(items) <= _MOST_LABELS else ():
            on_it = item.outline.area > least and item.nature.target
            below = not item.nature.target  # a bund's name keeps clear of its tank's
            [(x, y)] = self.at(
                item.position if on_it else (item.position[0], item.outline.bounds[1 if below else 3])
            )
            name = " ".join(item.id[:_LONGEST_LABEL].split()) + "…" * (len(item.id) > _LONGEST_LABEL)
            self.drawing.write(name, x, y + (0 if on_it else 5 if below else -5), 0.5, size=6, halo=1.5)

    def _scale_bar(self) -> None:
        longest = self._span / 4
        length = max(each for each in in_decades(longest, longest) if each <= longest)
        west, south = self.x.low + 0.03 * self._span, self.y.low + 0.025 * (self.y.high - self.y.low)
        bar = self.at([(west, south), (west + length * self.study.frame.stretch, south)])
        self.drawing.lines([bar], Style(width=3))
        x, y = bar.mean(axis=0)
        self.drawing.write(amount(length, "km" if length >= 1000 else "m")(self.lang), x, y - 7, 0.5, size=8)

    def _north_arrow(self) -> None:
        """To true north, which a projection's grid may lean from."""
        turn, length = math.radians(self.study.frame.north), 30 if self.labelled else 14
        up, aside = np.array([-math.sin(turn), -math.cos(turn)]), np.array([math.cos(turn), -math.sin(turn)])
        tip = np.array(
            [self.x.end - (21 if self.labelled else 10), self.y.end + (25 if self.labelled else 15)]
        )
        self.drawing.lines([[tip - length * up, tip - 4 * up]], Style(width=1.5))
        self.drawing.lines(
            [[tip, tip - 6 * up + 2.7 * aside, tip - 6 * up - 2.7 * aside]],
            Style(NONE, 0, BLACK),
            closed=True,
        )
        x, y = tip + 6 * up
        self.drawing.write("N", x, y, 0.5, bold=True)
