"""What ``virole run study.toml --out`` writes."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from virole.core.progress import COMPOSING, WRITING, Progress, counted
from virole.core.text import Lang, tr
from virole.core.zones import Zone
from virole.data.second_process import shared
from virole.report import pdf
from virole.report.document import Figure
from virole.report.records import dumps
from virole.report.study import (
    geojson,
    geopackage,
    maps,
    notes,
    phenomena,
    records,
    six_maps,
    work_map,
    workbook,
)
from virole.risk.assessing import AssessedRun
from virole.study.scenarios import MANY, Scenario

Files = dict[str, bytes | str]


def files(run: AssessedRun, lang: Lang, progress: Progress | None = None) -> Files:
    """There is no GeoJSON for a study with no place on the Earth; its notices say so."""
    six = six_maps.six_maps(run)
    makers: dict[str, Callable[[], bytes | str]] = {
        "results.json": partial(_results, run, lang),
        "phenomena.xlsx": partial(workbook.phenomena, run, lang),
        "inspection-table.xlsx": partial(phenomena.workbook, run, lang),
        "zones.gpkg": partial(geopackage.content, run, six, lang),
        "map.html": partial(_work_map, run, six, lang),
    }
    if run.study.frame.to_wgs84:
        makers["zones.geojson"] = partial(geojson.text, run, lang)
    jobs = {WRITING.format(name=name): partial(_named, name, make) for name, make in makers.items()}
    jobs[tr("Drawing the maps of each effect…")] = partial(_overviews, run, lang)
    step, is_large = counted(progress, len(jobs) + 4), len(run.scenarios) > MANY
    # The second process starts on the first of these, which are the longest, while this one makes the report.
    with shared([*reversed(jobs.values())], worth_it=is_large) as others, ThreadPoolExecutor(1) as pool:
        step(tr("Drawing the six maps…"))
        drawn = maps.six_figures(run, six, lang)
        step(COMPOSING)
        report = notes.document(run, six, drawn, lang)
        typeset = pool.submit(pdf.laid_out, notes.pdf_markup(run, report, lang))
        made: Files = {}
        for doing in reversed(jobs):
            step(doing)
            made = next(others) | made
        step(WRITING.format(name="notes.docx"))  # last, since typst ends on one core
        word = notes.as_word(run, report, lang)
        step(WRITING.format(name="notes.pdf"))
        return {**made, **_pictures(drawn), "notes.docx": word, "notes.pdf": typeset.result()}


def _named(name: str, make: Callable[[], bytes | str]) -> Files:
    return {name: make()}


def _pictures(figures: Mapping[str, Figure]) -> Files:
    return {f"{name}.svg": figure.svg for name, figure in figures.items()}


def _overviews(run: AssessedRun, lang: Lang) -> Files:
    return _pictures(maps.figures(run, lang))


def _results(run: AssessedRun, lang: Lang) -> str:
    return dumps(records.record(run, lang))


def _work_map(run: AssessedRun, six: Sequence[six_maps.EffectMap], lang: Lang) -> str:
    anchors = notes.anchors(run)

    def address(scenario: Scenario, _: Zone | None) -> str:
        return f"notes.pdf#nameddest={anchors[scenario.result]}" if scenario.result in anchors else ""

    return work_map.page(run, six, address, lang)
