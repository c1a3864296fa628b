"""The rival methods of a phenomenon, side by side on the published cases."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, cycle

from attrs import frozen

from virole.core.engine import calculate
from virole.core.errors import InputError
from virole.core.hypotheses import Hypotheses
from virole.core.methods import Method
from virole.core.requests import Request
from virole.core.text import LANGUAGES, Lang, Text, tr
from virole.core.thresholds import Threshold
from virole.core.zones import Zone
from virole.data.hypotheses import defaults
from virole.models.registry import all_methods
from virole.report import links
from virole.report.document import Block, Figure, Heading, Inline, Number, Paragraph, Table, joined
from virole.report.drawing import MARKERS, SIZE, Drawing, Key, Style, fitting, in_two, legend_size, width_of
from virole.report.plotting import COLOURS, Axis, Panel, with_margins
from virole.report.results import STATUSES
from virole.report.site.pages import Page, rendered
from virole.report.site.parts import Parts, as_by_default
from virole.verify.case_files import CaseFile, published_cases

_TITLE = tr("The methods compared")
_PATH = "comparison.md"
_PANELS_ACROSS = 3
_WIDTH, _CASE, _TITLE_HEIGHT, _AXIS, _GAP = 576, 13, 22, 34, 16  # points


@frozen
class _Contest:
    """``zones`` has, for each method, the main zone at each threshold for each of the cases in ``labels``."""

    file: CaseFile
    labels: Sequence[Text]
    zones: Mapping[Method, Sequence[Mapping[Threshold, Zone]]]

    @property
    def thresholds(self) -> list[Threshold]:
        """Those that at least two methods answer."""
        answered = [{threshold for case in cases for threshold in case} for cases in self.zones.values()]
        shared = (t for t in set().union(*answered) if sum(t in own for own in answered) > 1)
        return sorted(shared, key=lambda threshold: (threshold.effect, threshold.si))

    def distances(self, method: Method, threshold: Threshold) -> list[float]:
        return [
            float(case[threshold].distance_m) if threshold in case else math.nan
            for case in self.zones[method]
        ]


def rivals_page(in_force: Hypotheses, lang: Lang, parts: Parts | None = None) -> Page:
    blocks: list[Block | str] = [Heading(_TITLE, 1)]
    for phenomenon, rivals in _rivals():
        if parts and as_by_default(rivals, in_force):
            blocks += filter(None, [parts[f"{lang}/rivals/{phenomenon}"]])
        else:
            blocks += _section(_contest(rivals, in_force), lang)
    return Page(_PATH, _TITLE, blocks)


def rival_parts() -> Iterator[tuple[str, str]]:
    """The section of each phenomenon, under the default hypotheses."""
    for phenomenon, rivals in _rivals():
        contest = _contest(rivals, defaults())
        for lang in LANGUAGES:
            yield f"{lang}/rivals/{phenomenon}", rendered(_section(contest, lang), lang, _PATH)


def _rivals() -> Iterator[tuple[str, list[Method]]]:
    for phenomenon in dict.fromkeys(method.phenomenon for method in all_methods()):
        rivals = [method for method in all_methods() if method.phenomenon == phenomenon and method.effects]
        if len(rivals) > 1:
            yield phenomenon, rivals


def _contest(rivals: Sequence[Method], in_force: Hypotheses) -> _Contest | None:
    """On the case file with the most cases that differ in what the rivals need. Other inputs are left out."""
    needed = {entry.name: entry for method in rivals for entry in method.inputs if entry.needed}
    names = {method.name for method in rivals}

    def distinct(file: CaseFile) -> list[dict[str, object]]:
        cases = (c for c in file.content.case if c.method in names and needed.keys() <= c.inputs.keys())
        inputs = ({name: case.inputs[name] for name in needed} for case in cases)
        return list({repr(each): each for each in inputs}.values())

    file = max(published_cases(), key=lambda each: len(distinct(each)))
    if not needed or len(cases := distinct(file)) < 2:
        return None
    labels = [
        Text.join(
            tr(", "),
            [
                Text.plain(f"{e.variable.symbol or name} = ") + e.variable.show(e.read(case[name]))
                for name, e in needed.items()
            ],
        )
        for case in cases
    ]
    return _Contest(file, labels, {m: [_zones(m, case, in_force) for case in cases] for m in rivals})


def _zones(method: Method, inputs: Mapping[str, object], in_force: Hypotheses) -> dict[Threshold, Zone]:
    own = {name: value for name, value in inputs.items() if name in method.accepted}
    try:
        result = calculate(Request.read(method, own, in_force))
    except InputError:  # the user's hypotheses may put a case out of range
        return {}
    return {zone.threshold: zone for zone in reversed(result.zones)}


def _section(contest: _Contest | None, lang: Lang) -> Iterator[Block]:
    if not contest or not contest.thresholds:
        return
    first = next(iter(contest.zones))
    yield Heading(_shared_title(list(contest.zones)), anchor=first.phenomenon)
    yield Paragraph(
        [
            tr("Each method runs under the hypotheses in force, on the {n} cases of ").format(
                n=len(contest.labels)
            ),
            links.to_source(contest.file.cite("")),
            tr(
                ". The gap between them shows how much the choice of a model weighs. It does not say which is right."
            ),
        ]
    )
    yield Figure(
        _drawing(contest, lang),
        tr(
            "Distances before any rounding. A missing mark is a threshold that is not reached, or out of range."
        ),
    )
    yield Paragraph([tr("Lowest and highest ratio to the distances of "), links.to_method(first), tr(":")])
    thresholds = contest.thresholds
    others = [method for method in contest.zones if method is not first]
    yield Table(
        [tr("Threshold"), *map(links.to_method, others)],
        [[t.label, *(_gap(contest, method, first, t) for method in others)] for t in thresholds],
    )


def _shared_title(rivals: Sequence[Method]) -> Text:
    """What their titles start with, up to a comma; or else all the titles."""
    starts = {m.title.edited(lambda words: words.partition(",")[0]) for m in rivals}
    return starts.pop() if len(starts) == 1 else Text.join(" / ", [method.title for method in rivals])


def _gap(contest: _Contest, method: Method, first: Method, threshold: Threshold) -> Inline:
    pairs = zip(contest.distances(method, threshold), contest.distances(first, threshold), strict=True)
    ratios = [ours / theirs for ours, theirs in pairs if ours >= 0 and theirs > 0]
    ends = dict.fromkeys(Number(round(pick(ratios), 2), 2) for pick in (min, max) if ratios)
    parts: list[Inline] = [joined(tr(" to "), list(ends))] if ends else []
    statuses = [
        case[threshold].status if threshold in case else "out_of_range" for case in contest.zones[method]
    ]
    for status in ("not_reached", "out_of_range"):
        if count := statuses.count(status):
            words = tr("{status} in {n} of {all}")
            parts.append(words.format(status=STATUSES[status], n=count, all=len(statuses)))
    return joined(tr("; "), parts) or "–"


def _drawing(contest: _Contest, lang: Lang) -> str:
    """A panel for each threshold, a line for each case, a mark for each method."""
    thresholds, count = contest.thresholds, len(contest.labels)
    across, labels = min(_PANELS_ACROSS, len(thresholds)), [label(lang) for label in contest.labels]
    styles = list(zip(contest.zones, (Style(each, 1) for each in cycle(COLOURS)), cycle(MARKERS)))
    legend = in_two([Key(method.title(lang), style, marker) for method, style, marker in styles])
    (wide, head), row = legend_size(legend, SIZE), _TITLE_HEIGHT + _CASE * count + _AXIS
    drawing = Drawing(_WIDTH, head + row * math.ceil(len(thresholds) / across))
    drawing.legend(legend, (_WIDTH - wide) / 2, 2, SIZE)
    size = fitting("\n".join(labels), 0.6 * _WIDTH, 8)
    margin = width_of("\n".join(labels), size) + _GAP
    column = (_WIDTH - margin) / across
    for position, threshold in enumerate(thresholds):
        left, top = margin + position % across * column, head + position // across * row + _TITLE_HEIGHT
        distances = {method: contest.distances(method, threshold) for method in contest.zones}
        farthest = with_margins([0, *chain(*distances.values())])[1]
        panel = Panel(
            drawing,
            Axis(0, farthest, left, left + column - _GAP),
            Axis(count - 0.4, -0.6, top + _CASE * count, top),
        )
        xs, ys = (
            panel.x.ticks(lang),
            {float(n): label * (not position % across) for n, label in enumerate(labels)},
        )
        panel.grid(xs, ys)
        panel.axes(xs, ys, ("Distance (m)", ""), (SIZE, size))
        title = threshold.label(lang)
        drawing.write(title, panel.x.middle, top - 9, 0.5, size=fitting(title, column, 11))
        for method, style, marker in styles:
            drawing.marks(panel.at([*zip(distances[method], ys, strict=True)]), marker, style)
    return drawing.svg()
