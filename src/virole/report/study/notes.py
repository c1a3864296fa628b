"""The report of a study, as PDF and for Word: an opening that stands alone, the results, and the notes in an annex."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, groupby, islice, zip_longest

import virole
from virole.core.hypotheses import Hypothesis
from virole.core.results import Result
from virole.core.text import Lang, Text, tr
from virole.report import note, pdf, results, word
from virole.report.document import COLON, Block, Code, Figure, Heading, Inline, Link, Paragraph, Table
from virole.report.labels import verbatim
from virole.report.study import notices, opening, phenomena, risk, six_maps, summary, tables
from virole.report.study.maps import ALL_SIX, file_name
from virole.risk.assessing import AssessedRun
from virole.study.running import StudyRun
from virole.study.scenarios import Scenario

MOST_NOTES = 50

_SHARED = tr("Hypotheses and thresholds of the notes")
_ONCE = tr(
    "A step is worked in full, with its formula and its source, in the first note that takes it. The later notes give "
    "its results and refer to that one."
)
_BRIEF = tr(
    "A PDF holds {n} full notes: for each method, those that reach farthest past the boundary, or farthest. The other "
    'calculations are listed below. "virole run --explain" prints every note, and "virole calc --out" writes any one as a PDF.'
)


def document(
    run: AssessedRun, maps: Sequence[six_maps.EffectMap], pictures: Mapping[str, Figure], lang: Lang
) -> list[Block]:
    """``pictures`` are by the name of their file."""
    run, name = opening.worded(run, lang), tables.in_words
    blocks = [*opening.blocks(run, maps, pictures[ALL_SIX]), Heading(tr("Results"), 1)]
    blocks += [Paragraph(verbatim(run.study.description or ""))] * opening.is_wordy(run)
    blocks += [*phenomena.blocks(run), *summary.boundary(run, name)]
    blocks += risk.grid(run, name) if opening.is_crowded(run) else ()
    blocks += [*risk.accidents(run, name), *risk.claimed(run, name), *risk.checks(run)]
    blocks += [*summary.details(run, name), *notices.in_full(run, name), Heading(summary.READING)]
    blocks += [*(Paragraph(notice, "warning") for notice in run.study.notices), *_sources(run)]
    if drawn := [each for each in maps if each.bands]:
        blocks += [Heading(six_maps.MAPS, 1), *(pictures[file_name(each)] for each in drawn)]
    if counts := list(risk.count_notes(run, name)):
        blocks += [Heading(tr("Annex: gravity"), 1), *counts]
    return [*blocks, *_annex(run)]


def pdf_markup(run: StudyRun, blocks: Iterable[Block], lang: Lang) -> str:
    return pdf.markup(
        blocks, lang, title=run.study.title, footer=f"Virole {virole.__version__}", parts=True, contents=1
    )


def as_word(run: StudyRun, blocks: Iterable[Block], lang: Lang) -> bytes:
    return word.render(
        blocks, lang, title=run.study.title, footer=f"Virole {virole.__version__}", parts=True, contents=1
    )


def _sources(run: StudyRun) -> Iterator[Block]:
    for name, digest in run.study.digests.items():
        yield Paragraph([name, ", SHA-256", COLON, Code(digest)], "aside")


def _in_full(run: StudyRun, distinct: Iterable[Result]) -> set[Result]:
    """The methods take turns, each giving its most severe case first."""
    beyond = {
        zone.scenario.result: zone.crossing.distance_m for zone in reversed(run.crossings) if zone.crossing
    }
    ranges = {missile.scenario.result: missile.range_m for missile in run.missiles}

    def severity(result: Result) -> tuple[float, float]:
        reached = (float(zone.distance_m) for zone in result.zones if zone.status == "reached")
        return beyond.get(result, 0.0), max(reached, default=ranges.get(result, 0.0))

    by_method: dict[str, list[Result]] = {}
    for result in sorted(distinct, key=severity, reverse=True):
        by_method.setdefault(result.method.name, []).append(result)
    return set(islice(filter(None, chain(*zip_longest(*by_method.values()))), MOST_NOTES))


def _sharing(run: StudyRun) -> dict[Result, list[Scenario]]:
    """One note serves all the scenarios that are the same calculation."""
    sharing: dict[Result, list[Scenario]] = {}
    for scenario in run.scenarios:
        if scenario.result:
            sharing.setdefault(scenario.result, []).append(scenario)
    return sharing


def anchors(run: StudyRun) -> dict[Result, str]:
    """Of the notes that the report holds in full, in their order."""
    full = _in_full(run, sharing := _sharing(run))
    return {result: f"note-{n}" for n, result in enumerate(filter(full.__contains__, sharing), start=1)}


def _shared(noted: Sequence[Result]) -> Iterator[Block]:
    """Each hypothesis once, with the notes that read it, and what each threshold means."""
    readers: dict[Hypothesis, list[int]] = {}
    for number, result in enumerate(noted, start=1):
        for hypothesis in result.hypotheses.values():
            readers.setdefault(hypothesis, []).append(number)
    yield Heading(_SHARED, 2, "hypotheses", new_page=True)
    if readers:
        table = results.hypotheses_table(ordered := sorted(readers, key=lambda each: each.key))
        rows = [[*row, _ranges(readers[each])] for row, each in zip(table.rows, ordered, strict=True)]
        yield Table([*table.header, "Notes"], rows, table.numeric)
    levels = dict.fromkeys(zone.threshold for result in noted for zone in result.zones)
    if meant := [
        [results.threshold_text(each), said] for each in levels if (said := results.consequences(each))
    ]:
        yield Table([results.THRESHOLD, tr("Effects")], meant)


def _ranges(numbers: Sequence[int]) -> str:
    """ "1–3, 7"."""
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda each: each[1] - each[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def _annex(run: StudyRun) -> Iterator[Block]:
    sharing, full = _sharing(run), anchors(run)
    if not sharing:
        return
    numbered = {result: tr("Note {n}").format(n=n) for n, result in enumerate(full, start=1)}
    yield Heading(tr("Annex: calculation notes"), 1)
    for result, anchor in full.items():
        yield Paragraph(Link([numbered[result], ". ", tables.names(sharing[result], 3)], f"#{anchor}"))
    yield Paragraph(Link(_SHARED, "#hypotheses"))
    yield Paragraph(_ONCE, "aside")
    annex = note.Annex()
    brief: list[list[Inline]] = []
    for result, scenarios in sharing.items():
        if result in full:
            annex.note += 1
            _, *body = note.note(result, 2, annex=annex)
            yield Heading(
                [numbered[result], ". ", tables.in_words(scenarios[0])], 2, full[result], new_page=True
            )
            if others := scenarios[1:]:
                yield Paragraph([tr("The same calculation serves for "), tables.names(others, None), "."])
            yield from body
        else:
            given = (
                results.name_of(result.variables[name])
                + " = "
                + results.value_text(result, result.variables[name], value)
                for name, value in result.request.inputs.items()
            )
            brief.append([tables.names(scenarios, None), Text.join(tr("; "), given), result.fingerprint[:16]])
    yield from _shared(list(full))
    if brief:
        yield Heading(tr("The other calculations"))
        yield Paragraph(_BRIEF.format(n=MOST_NOTES))
        yield Table([tables.SCENARIO, tr("Inputs"), tr("Fingerprint (start)")], brief)
