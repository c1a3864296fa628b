"""A study's maps: the six of the regulation, an overview, and one for each effect at all its thresholds."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from attrs import evolve

from virole.core.text import Lang, Text, tr
from virole.report.document import COLON, Figure, plain, sentence
from virole.report.drawing import (
    LEADING,
    NONE,
    SIZE,
    WHITE,
    Drawing,
    Key,
    Style,
    fitting,
    in_two,
    legend_size,
    width_of,
)
from virole.report.study import layers as look
from virole.report.study import six_maps
from virole.report.study.layers import Layer
from virole.report.study.map_panel import MapPanel
from virole.report.study.six_maps import EffectMap
from virole.study.running import StudyRun

ALL_SIX = "zones"

# In points.
_WIDTH, _LEFT, _RIGHT, _MAP_HEIGHT, _AXIS = 540, 54, 529, 425, 34
_SMALL_WIDTH, _SMALL_HEIGHT, _SMALL_TITLE, _GAP = 209, 174, 24, 6
_WIND = tr("whichever way the wind blows.")
_OVERVIEW = tr("Overview, at the thresholds of irreversible effects")
_PARTIAL = tr("Incomplete: distances not known")
_INCOMPLETE = tr("Incomplete: some distances are not known, and are not drawn.")


def figures(run: StudyRun, lang: Lang) -> dict[str, Figure]:
    """By the name of their file, less its extension."""
    found = look.layers(run)
    mildest = {each.effect: each for each in reversed(found)}
    outer = mildest | {
        each.effect: each for each in found if each.level and each.level.threshold.code == "SEI"
    }
    maps = {
        "map": draw(run, [each for each in found if each in outer.values()], _OVERVIEW, lang, filled=False)
    }
    for effect in dict.fromkeys(each.effect for each in found if each.level):
        own = [each for each in found if each.effect == effect]
        maps["map-" + effect.replace("_", "-")] = draw(run, own, sentence(own[0].title), lang, filled=True)
    return maps


def file_name(drawn: EffectMap) -> str:
    return "zones-" + drawn.name.replace("_", "-")


def six_figures(run: StudyRun, maps: Sequence[EffectMap], lang: Lang) -> dict[str, Figure]:
    """Each of the six maps, and all on one sheet, by the name of their file."""
    found = {ALL_SIX: sheet(run, maps, lang)}
    for each in maps:
        said = [six_maps.EMPTY] * (not each.bands) + each.caveats(4)
        found[file_name(each)] = _drawn(run, _layers(each), each.title, said, lang, filled=True)
    return found


def _layers(drawn: EffectMap) -> list[Layer]:
    return [
        Layer(
            drawn.effect,
            drawn.title,
            six_maps.INTENSITIES[band.intensity],
            six_maps.colour(drawn.effect, band.intensity),
            band.geometry,
        )
        for band in drawn.bands
    ]


def sheet(run: StudyRun, maps: Sequence[EffectMap], lang: Lang) -> Figure:
    """A row for each type of effect, whose two maps have one scale."""
    drawing = Drawing(_WIDTH, 3 * (_SMALL_TITLE + _SMALL_HEIGHT) + _GAP / 2)
    for row, pair in enumerate(zip(maps[::2], maps[1::2], strict=True), start=1):
        bottom, both = (
            row * (_SMALL_TITLE + _SMALL_HEIGHT),
            [layer for each in pair for layer in _layers(each)],
        )
        top, keys = bottom - _SMALL_HEIGHT, dict[str, Key]()
        for column, each in enumerate(pair):
            left = _GAP / 2 + column * (_SMALL_WIDTH + _GAP)
            box = (left, top, left + _SMALL_WIDTH, bottom)
            panel = MapPanel.around(both, run.study, drawing, box, lang, labelled=False)
            zones, ground = panel.draw(_layers(each), filled=True)
            keys |= {key.label: key for key in zones}
            drawing.write(each.title(lang), panel.x.middle, top - 8, 0.5, size=8.5, bold=True)
            for line, said in enumerate(
                [six_maps.EMPTY] * (not each.bands) + [_PARTIAL] * bool(each.unknown)
            ):
                x, y = left + 4, top + 7 + 9 * line
                drawing.box((x - 1, y - 4.5, x + width_of(said(lang), 7) + 1, y + 4.5), Style(NONE, 0, WHITE))
                drawing.write(said(lang), x, y, size=7)
        listed = [keys[label] for words in six_maps.INTENSITIES.values() if (label := words(lang)) in keys]
        legend = [_wrapped(listed[::-1] + ground * (pair[0] is maps[-2]), 24)]
        drawing.legend(legend, 2 * (_SMALL_WIDTH + _GAP) + 2, bottom - legend_size(legend, 6.5)[1], 6.5)
    return Figure(drawing.svg(), [six_maps.MAPS, COLON, _WIND])


def _wrapped(keys: Sequence[Key], characters: int) -> list[Key]:
    return [evolve(key, label=textwrap.fill(key.label, characters)) for key in keys]


def draw(run: StudyRun, shown: Sequence[Layer], title: Text, lang: Lang, *, filled: bool) -> Figure:
    """``filled`` is for the nested levels of one effect; otherwise the layers show through each other."""
    effects = {effect.name for doubt in run.unknown for effect in doubt.case.method.effects}
    effects |= {effect.name for scenario in run.scenarios for effect in scenario.method.omits}
    incomplete = shown[0].effect in effects if filled else bool(run.unknown or effects)
    return _drawn(run, shown, title, [_INCOMPLETE] * incomplete, lang, filled=filled)


def _drawn(
    run: StudyRun, shown: Sequence[Layer], title: Text, said: Sequence[Text], lang: Lang, *, filled: bool
) -> Figure:
    """The map keeps its size, and the page grows with its titles and its legend."""
    lines = [line for words in (title, *said) for line in textwrap.wrap(plain(words, lang), 98)]
    drawing, top = Drawing(_WIDTH, 0), 32 + LEADING * SIZE * max(len(lines), 2)
    box = (_LEFT, top, _RIGHT, top + _MAP_HEIGHT)
    panel = MapPanel.around(shown, run.study, drawing, box, lang, labelled=True)
    zones, ground = panel.draw(shown, filled=filled)
    name, middle = textwrap.shorten(plain(run.study.title, lang), 75, placeholder="…"), panel.x.middle
    room = 2 * (_WIDTH - middle)
    drawing.write(name, middle, 12, 0.5, size=fitting(name, room, 11, bold=True), bold=True)
    for rank, line in enumerate(reversed(lines)):
        drawing.write(line, middle, top - 9 - LEADING * SIZE * rank, 0.5, size=fitting(line, room))
    legend = in_two(_wrapped(zones + ground, 52))
    width, height = legend_size(legend, 8)
    drawing.legend(legend, min(middle - width / 2, _WIDTH - width - 2), box[3] + _AXIS, 8)
    drawing.height = box[3] + _AXIS + height + _GAP
    return Figure(drawing.svg(), [title, COLON, _WIND])
