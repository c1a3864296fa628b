"""Elasticities, percentiles and the tornado chart."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from virole.core.quantities import amount
from virole.core.sources import Grade
from virole.core.text import Lang, Text, tr
from virole.core.units import pretty, unit
from virole.core.variables import Variable
from virole.report import links, results
from virole.report.document import (
    Block,
    Figure,
    Heading,
    Inline,
    Link,
    Number,
    Paragraph,
    Table,
    joined,
    sentence,
)
from virole.report.labels import meaning_of
from virole.report.records import Record, numbers, record_of, result_record, threshold_record
from virole.report.tornado import bars
from virole.verify.sensitivity import PERCENTILES, Output, Sensitivity

_NOMINAL = tr("Nominal")
_BAR = 6  # characters on each side of the terminal's tornado
_MOST_COLUMNS = 4
_NEGLIGIBLE = 0.005  # an elasticity that prints as 0.00


def _label(output: Output) -> Text:
    return output.label if output.zone else results.name_of(output.variable)


def _named(name: str, variable: Variable) -> Text:
    """French leads with the meaning, and keeps the name that --range takes."""
    return Text(name, (sentence(meaning_of(variable)) + f" ({name})").fr)


def _hypothesis(sensitivity: Sensitivity, key: str) -> Inline:
    return Link(_named(key, sensitivity.result.hypotheses[key].variable), links.to_hypothesis(key).target)


def _elasticity(value: float) -> Inline:
    return "–" if math.isnan(value) else Number(round(value, 2) + 0.0, 2)


def _shown(output: Output, value: float) -> Text:
    if math.isnan(value):
        return Text.plain("–")
    return (
        results.STATUSES["not_reached"]
        if output.zone and not value
        else amount(value, output.variable.shown, 4)
    )


def main_output(sensitivity: Sensitivity) -> int:
    """The output that the tornado shows: the zone of irreversible effects, or else the longest length that varies."""
    outputs = sensitivity.outputs
    varies = [bool(np.nansum(np.abs(np.diff(column)))) for column in sensitivity.draws[:50].T]

    def rank(index: int) -> tuple[bool, bool, float]:
        zone, value = outputs[index].zone, outputs[index].nominal
        return (
            not varies[index],
            not (zone and zone.threshold.code == "SEI"),
            -value if value > 0 and outputs[index].variable.unit == "m" else 0.0,
        )

    return min(range(len(outputs)), key=rank)


def _widest_first(sensitivity: Sensitivity, index: int) -> list[str]:
    return sorted(
        sensitivity.swings,
        key=lambda n: -np.nan_to_num(abs(np.diff(sensitivity.swings[n][:, index])[0]), nan=np.inf),
    )


def report(sensitivity: Sensitivity, lang: Lang, *, drawn: bool = False) -> Iterator[Block]:
    """``drawn`` gives the tornado as a figure, and not in characters."""
    result = sensitivity.result
    yield from list(results.summary(result))[:2]
    yield Heading(tr("Elasticities"))
    yield Paragraph(
        tr(
            "Per cent of change in each figure for 1 % of change in the hypothesis. A dash marks a jump, a hypothesis of zero, or no value."
        )
    )
    yield from _elasticities(sensitivity)
    yield Heading("Monte Carlo")
    if not sensitivity.ranges:
        none = tr("No source gives a range for these hypotheses. Give one with --range.")
        yield Paragraph(none, "warning")
    else:
        yield from _monte_carlo(sensitivity)
        yield from _tornado(sensitivity, lang, drawn)
    yield from results.warnings(result, results.SUMMARY_LEVELS)


def _leading(outputs: Sequence[Output]) -> list[int]:
    """The outputs that get a column: the main zones, those of the regulation before the others."""
    if len(outputs) <= _MOST_COLUMNS:
        return list(range(len(outputs)))
    zones = {i: o.zone for i, o in enumerate(outputs) if o.zone and not o.zone.variant and o.nominal > 0}
    coded = [index for index, zone in zones.items() if zone.threshold.code]
    return (coded or list(zones) or list(range(len(outputs))))[:_MOST_COLUMNS]


def _elasticities(sensitivity: Sensitivity) -> Iterator[Block]:
    """The hypotheses ranked by their weight on the leading outputs; then what weighs most on each other one."""
    outputs, found = sensitivity.outputs, sensitivity.elasticities
    leading = _leading(outputs)
    weight = {key: round(float(np.nan_to_num(np.abs(row[leading])).max()), 3) for key, row in found.items()}
    # A dash may be a jump, so it is never called negligible.
    idle = [key for key, row in found.items() if (np.abs(row[leading]) < _NEGLIGIBLE).all()]
    rows = [
        [_hypothesis(sensitivity, key), *map(_elasticity, found[key][leading])]
        for key in sorted(found, key=lambda key: -weight[key])
        if key not in idle
    ]
    if rows:
        header = [tr("Hypothesis"), *(_label(outputs[index]) for index in leading)]
        yield Table(header, rows, numeric=range(1, len(header)))
    if idle:
        lead = tr("No effect on these figures (under 0.005): ")
        yield Paragraph(
            [lead, joined(tr("; "), [_hypothesis(sensitivity, key) for key in idle]), "."], "aside"
        )
    others: list[list[Inline]] = []
    for index, output in enumerate(outputs):
        sizes = {key: abs(row[index]) for key, row in found.items() if abs(row[index]) >= _NEGLIGIBLE}
        if index not in leading and sizes:
            key = max(sizes, key=sizes.__getitem__)
            others.append([_label(output), _hypothesis(sensitivity, key), _elasticity(found[key][index])])
    if others:
        yield Paragraph(tr("The other figures that move. JSON and CSV give every elasticity."))
        header = [tr("Weightiest hypothesis"), tr("Elasticity")]
        yield Table([tr("Figure", "result"), *header], others, numeric=[2])


def _monte_carlo(sensitivity: Sensitivity) -> Iterator[Block]:
    own = [key for key, h in sensitivity.result.hypotheses.items() if h.grade is Grade.USER and h.numeric]
    if fixed := [key for key in own if key not in sensitivity.ranges]:
        no_range = tr("Your value has no range, so it stays fixed: {keys}.")
        yield Paragraph(no_range.format(keys=", ".join(fixed)), "warning")
    text = tr(
        "{n} samples, seed {seed}, each range uniform and independent. The other hypotheses stay fixed, and the model's own error is not counted."
    )
    yield Paragraph(text.format(n=len(sensitivity.draws), seed=sensitivity.seed))
    rows = [
        [_label(o), *(_shown(o, value) for value in (o.nominal, *levels)), [Number(100 * lost, 1), " %"]]
        for o, levels, lost in zip(
            sensitivity.outputs, sensitivity.percentiles.T, sensitivity.out_of_range, strict=True
        )
    ]
    header = [tr("Figure", "result"), _NOMINAL, *(f"P{p}" for p in PERCENTILES), tr("Out of range")]
    yield Table(header, rows, numeric=range(1, len(header)))


def _tornado(sensitivity: Sensitivity, lang: Lang, drawn: bool) -> Iterator[Block]:
    index = main_output(sensitivity)
    output = sensitivity.outputs[index]
    yield Heading([tr("Each range alone: "), _label(output)])
    gaps = {
        name: np.nan_to_num(swing[:, index] - output.nominal) for name, swing in sensitivity.swings.items()
    }
    widest = max(np.abs(gap).max() for gap in gaps.values()) or 1
    rows: list[list[Inline]] = []
    for name in _widest_first(sensitivity, index):
        span = sensitivity.ranges[name]
        left, right = (round(_BAR * max(0, side) / widest) for side in (-gaps[name].min(), gaps[name].max()))
        rows.append(
            [
                [_named(name, span.variable), "" if span.declared else " *"],
                [
                    Number(unit(span.variable.shown).from_si(span.low)),
                    " – ",
                    amount(span.high, span.variable.shown),
                ],
                *(_shown(output, value) for value in sensitivity.swings[name][:, index]),
                *([] if drawn else [("#" * left).rjust(_BAR, "\N{NO-BREAK SPACE}") + "|" + "#" * right]),
            ]
        )
    header = [results.NAME, tr("Range")]
    header += [tr("At low"), tr("At high"), *([] if drawn else [Text.plain("")])]
    yield Table(header, rows, numeric=range(1, 4))
    if not all(span.declared for span in sensitivity.ranges.values()):
        own = tr("* Your own range. The others come from the sources.")
        yield Paragraph(own, "aside")
    if drawn:
        yield Figure(tornado(sensitivity, lang), _label(output))


def tornado(sensitivity: Sensitivity, lang: Lang) -> str:
    """The chart, in SVG."""
    index = main_output(sensitivity)
    output, names = sensitivity.outputs[index], _widest_first(sensitivity, index)
    shown = unit(output.variable.shown)
    nominal = shown.from_si(output.nominal)
    ends = np.array([shown.from_si(sensitivity.swings[name][:, index]) for name in names])
    titles = (Text(name, sentence(meaning_of(sensitivity.ranges[name].variable)).fr) for name in names)
    title = _label(output)(lang) + (f" ({pretty(shown.spelling)})" if shown.spelling else "")
    return bars(float(nominal), ends, [each(lang) for each in titles], title, lang)


@record_of.register(Sensitivity)
def sensitivity_record(sensitivity: Sensitivity, lang: Lang) -> Record:
    percentiles, lost = sensitivity.percentiles, sensitivity.out_of_range
    return {
        "result": result_record(sensitivity.result, lang),
        "samples": len(sensitivity.draws),
        "seed": sensitivity.seed,
        "ranges": {
            name: {"low": span.low, "high": span.high, "unit": span.variable.unit, "declared": span.declared}
            for name, span in sensitivity.ranges.items()
        },
        "outputs": [
            {
                "name": output.name,
                "threshold": threshold_record(output.zone.threshold) if output.zone else None,
                "unit": output.variable.unit,
                "nominal": numbers(output.nominal),
                "elasticities": {key: numbers(row[index]) for key, row in sensitivity.elasticities.items()},
                "swings": {name: numbers(swing[:, index]) for name, swing in sensitivity.swings.items()},
                "percentiles": dict(zip(map(str, PERCENTILES), numbers(percentiles[:, index]), strict=True)),
                "out_of_range_share": float(lost[index]),
            }
            for index, output in enumerate(sensitivity.outputs)
        ],
    }


def sensitivity_rows(sensitivity: Sensitivity, lang: Lang) -> tuple[Sequence[str], list[list[object]]]:
    rows: list[list[object]] = []
    for output in sensitivity_record(sensitivity, lang)["outputs"]:
        name, si = output["name"], output["unit"]
        rows.append([name, "nominal", "", output["nominal"], si])
        rows += [[name, "percentile", level, value, si] for level, value in output["percentiles"].items()]
        rows += [[name, "elasticity", key, value, ""] for key, value in output["elasticities"].items()]
    return ("output", "kind", "of", "value", "unit"), rows
