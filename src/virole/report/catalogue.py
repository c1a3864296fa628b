"""What methods and hypotheses are, for the look-up commands and the site."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from virole.core.declarations import Input, may_read
from virole.core.equations import Definition, Equation, Procedure
from virole.core.hypotheses import Hypotheses, Hypothesis, HypothesisSet
from virole.core.methods import Method
from virole.core.text import Lang, Text, tr
from virole.core.units import pretty
from virole.core.variables import Variable
from virole.report import labels, links
from virole.report.document import (
    COLON,
    Block,
    Bullets,
    Code,
    Either,
    Formula,
    Heading,
    Inline,
    Link,
    Listing,
    Math,
    Paragraph,
    Table,
    joined,
    sentence,
)
from virole.report.records import Record, citation_record
from virole.report.results import MEANING, NAME, SOURCE, hypotheses_table

_UNIT = tr("Unit")
_WAYS = (tr("Increase"), tr("Decrease"), tr("No change"))
_WARNED = tr("the shorter result carries a warning")


def methods_table(methods: Iterable[Method]) -> Table:
    rows = [[Code(m.name), links.to_method(m), links.to_source(m.source)] for m in methods]
    return Table([NAME, tr("Method"), SOURCE], rows)


def sets_table(sets: Iterable[HypothesisSet]) -> Table:
    use = {True: tr("by default"), False: tr("on request")}
    rows = [[Code(each.name), use[each.default], each.title] for each in sets]
    return Table([tr("Set"), tr("In force"), tr("Content")], rows)


def example_command(method: Method) -> str:
    import json
    import shlex

    given = (f"{name}={v if isinstance(v, str) else json.dumps(v)}" for name, v in method.example.items())
    return shlex.join(["virole", "calc", method.name, *given])


def hypotheses_of(method: Method, in_force: Hypotheses) -> list[Hypothesis]:
    """The hypotheses that a method may read, each member of a family included."""
    return [each for each in in_force.values() if may_read(method, each)]


def method_overview(method: Method) -> Iterator[Block]:
    yield Heading(method.title, 1)
    yield Paragraph([method.summary, " ", SOURCE, COLON, links.cited(method.source), "."])
    yield Heading(tr("Scope"), anchor="scope")
    yield Bullets(method.scope)
    yield Heading(tr("Limits"), anchor="limits")
    yield Bullets(method.limits)
    yield Heading(tr("Inputs"), anchor="inputs")
    rows = [[Code(e.name), _described(e), _accepted(e), _fallback(e)] for e in method.inputs]
    yield Table([NAME, MEANING, tr("Unit or choices"), tr("If not given")], rows)
    yield Listing(example_command(method))
    yield from _directions(method)


def _directions(method: Method) -> Iterator[Block]:
    """Which way each input moves the zones, then the exceptions."""
    directions = method.directions

    def named(names: Iterable[str]) -> Inline:
        return joined(tr(", "), [Either(Code(name), labels.label(name, method).fr) for name in names])

    if not directions.ways:
        return
    yield Heading(tr("When an input grows"), anchor="directions")
    steady = zip(_WAYS, (directions.farther, directions.nearer, directions.unmoved), strict=True)
    rows: list[list[Inline]] = [[named(names), way] for way, names in steady if names]
    for reason in dict.fromkeys(directions.either.values()):
        names = [name for name, why in directions.either.items() if why == reason]
        rows.append([named(names), [tr("Either way. "), reason]])
    moved = sentence(directions.of.meaning) if directions.of else tr("Distances")
    yield Table([tr("Inputs"), moved], rows)
    exceptions: list[Inline] = [
        [named(each.inputs), COLON, each.note, " ", SOURCE, COLON, links.cited(each.source), "."]
        for each in directions.switches
    ]
    for inputs in dict.fromkeys(directions.warned.values()):
        codes = joined(", ", [Code(code) for code, about in directions.warned.items() if about == inputs])
        subject = named(inputs) if inputs else tr("Any input")
        exceptions.append([subject, COLON, _WARNED, Either([" (", codes, ")"], ""), "."])
    if exceptions:
        yield Paragraph(tr("These are the known reversals and jumps."))
        yield Bullets(exceptions)


def _described(entry: Input) -> Inline:
    variable = entry.variable
    symbol = [", ", Math(variable)] if variable.symbol and entry.numeric else ""
    return [sentence(variable.meaning), symbol, ".", *([" ", entry.help] if entry.help else [])]


def _accepted(entry: Input) -> Inline:
    """A choice may be typed by its label, so French has that alone."""
    choices = [Text(choice, label.fr) for choice, label in entry.choices.items()]
    return joined(tr("; "), choices) if choices else pretty(entry.variable.shown)


def _fallback(entry: Input) -> Inline:
    if entry.default is not None:
        link = links.to_key(entry.default.name)
        return Either(link, Link("fixée par hypothèse", link.target))
    return tr("required") if entry.required else tr("optional")


def method_details(method: Method, in_force: Hypotheses) -> Iterator[Block]:
    yield Heading(tr("Equations"), anchor="equations")
    for definition, number in method.definitions.items():
        yield Heading([f"{number}. ", sentence(definition.title)], 3, f"step-{number}")
        yield from _definition(definition)
    yield Heading(tr("Named values"), anchor="values")
    yield Paragraph(
        tr(
            "Each can be pinned like an input, to replay a figure. Every later step reads the pin, except one "
            "that is worked out again for each zone or weather."
        )
    )
    inputs = {entry.name for entry in method.inputs}
    named = [entry.variable for name, entry in method.accepted.items() if name not in inputs]
    rows = [[Code(v.name), Math(v) if v.symbol else "", sentence(v.meaning), pretty(v.shown)] for v in named]
    yield Table([NAME, tr("Symbol"), MEANING, _UNIT], rows)
    yield Heading(tr("Hypotheses"), anchor="hypotheses")
    used = hypotheses_of(method, in_force)
    yield hypotheses_table([h for h in used if not h.key.startswith("product.")], reasons=False)
    if properties := [key for key in method.hypotheses if key.startswith("product.")]:
        listed = joined(", ", [links.to_hypothesis(key) for key in properties])
        yield Paragraph([tr("From the product"), COLON, listed, "."])


def _definition(definition: Definition) -> Iterator[Block]:
    units = {}
    if isinstance(definition, Equation):
        units = dict(definition.fit_units)
        yield Formula([Math(definition.output), Math(definition.expression)])
    if definition.note:
        yield Paragraph(definition.note)
    if isinstance(definition, Procedure):
        yield from (Formula([Math(relation)]) for relation in definition.relations)
        for table in definition.tables:
            if len(table.rows) <= _LONGEST_TABLE:
                yield Paragraph([table.title, "."], "aside")
                yield Table(
                    [Code(c) for c in table.columns], [[Code(str(c)) for c in row] for row in table.rows]
                )
    if legend := [_legend(v, units.get(v)) for v in (*definition.outputs, *definition.inputs)]:
        yield Paragraph([joined(tr("; "), legend), "."], "aside")
    yield Paragraph([SOURCE, COLON, links.cited(definition.source), "."], "aside")


_LONGEST_TABLE = 80


def _legend(variable: Variable, fit_unit: str | None) -> Inline:
    parts: list[Inline] = [[Math(variable), COLON] if variable.symbol else "", variable.meaning]
    if fit_unit:
        parts += [tr(", in "), pretty(fit_unit)]
    return [*parts, " (", links.to_key(variable.name), ")"] if variable.family else parts


def method_record(method: Method, lang: Lang) -> Record:
    inputs = {entry.name for entry in method.inputs}
    return {
        "name": method.name,
        "phenomenon": method.phenomenon,
        "title": method.title(lang),
        "summary": method.summary(lang),
        **citation_record(method.source, lang),
        "scope": [words(lang) for words in method.scope],
        "limits": [words(lang) for words in method.limits],
        "inputs": [
            {
                "name": entry.name,
                "meaning": entry.variable.meaning(lang),
                "unit": entry.variable.unit if entry.numeric else None,
                "required": entry.needed,
                "choices": list(entry.choices),
                "default": None if entry.default is None else entry.default.name,
            }
            for entry in method.inputs
        ],
        "values": [
            {"name": name, "meaning": entry.variable.meaning(lang), "unit": entry.variable.unit}
            for name, entry in method.accepted.items()
            if name not in inputs
        ],
        "hypotheses": list(method.hypotheses),
        "example": dict(method.example),
    }
