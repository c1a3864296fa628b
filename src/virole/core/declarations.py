"""What a method takes, and the steps and hypotheses that it may use."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, Literal

from attrs import field, frozen

from virole.core.equations import Definition
from virole.core.errors import unknown
from virole.core.hypotheses import Hypothesis
from virole.core.quantities import DecimalMark
from virole.core.sources import Citation
from virole.core.text import Text, slug, tr
from virole.core.units import Array, Mask
from virole.core.variables import Plain, Value, Variable

YES_NO = {"yes": tr("yes"), "no": tr("no")}

Role = Literal["size", "round-size", "product", "scenario", "weather", "stability", "target-height", "model"]
"""What an input is for.

| Role | It gives |
|---|---|
| size | a dimension of the equipment or of the source |
| round-size | a diameter or a radius, which people take for each other |
| product | the product, or one of its properties |
| scenario | the state of the equipment, or what happens to it |
| weather | the air and the wind on the day |
| stability | the air's stability class, which makes a method one that disperses |
| target-height | the height at which the effect is received |
| model | a choice within the model |
"""


@frozen(eq=False)
class Input:
    """One input of a method: a quantity, one of ``choices``, or whatever ``parse`` reads.

    Attributes:
        role: What it is for. Tools go by this, never by its name.
        default: The hypothesis that stands in when it is not given. It makes the input optional.
        choices: The values that it may take, each with its label. A label is accepted for its value.
        synonyms: Other words that people write, by choice.
        parse: Turns text, or the lists and tables of a file, into plain data (text, numbers, tuples,
            dicts) that it also reads back unchanged. It raises `InputError`.
        show: Puts what ``parse`` gave into words.
        aliases: Other names for it in the header of a spreadsheet.
        false_friend: Words of a header that is easily taken for it, and why that is wrong.
        typical: The range of real cases, which property tests draw from with the rest of the example.
    """

    variable: Variable
    role: Role = field(default="scenario", kw_only=True)
    required: bool = field(default=True, kw_only=True)
    default: Variable | None = field(default=None, kw_only=True)
    choices: Mapping[str, Text] = field(factory=dict, kw_only=True)
    synonyms: Mapping[str, tuple[str, ...]] = field(factory=dict, kw_only=True)
    parse: Callable[[object], Plain] | None = field(default=None, kw_only=True)
    show: Callable[[Any], Text] | None = field(default=None, kw_only=True)
    aliases: tuple[str, ...] = field(default=(), kw_only=True)
    false_friend: tuple[tuple[str, ...], Text] | None = field(default=None, kw_only=True)
    typical: tuple[str, str] | None = field(default=None, kw_only=True)
    help: Text | None = field(default=None, kw_only=True)

    @property
    def name(self) -> str:
        return self.variable.name

    @property
    def needed(self) -> bool:
        return self.required and self.default is None

    @property
    def numeric(self) -> bool:
        return not self.choices and self.parse is None

    def read(self, given: object, mark: DecimalMark | None = None) -> Value:
        if self.parse:
            return self.parse(given)
        if not self.choices:
            return self.variable.read(given, mark)
        words = slug(str(given))
        words = {"true": "yes", "false": "no"}.get(words, words)
        for choice, label in self.choices.items():
            if words in map(slug, (choice, label.en, label.fr, *self.synonyms.get(choice, ()))):
                return choice
        raise unknown(tr("choice"), given, self.choices)


Way = Literal["farther", "nearer", "unmoved", "either"]


@frozen(eq=False)
class Switch:
    """A publication's rule that makes the zones jump. ``side`` tells its cases apart, from a result's numbers."""

    inputs: tuple[str, ...]
    note: Text
    source: Citation
    side: Callable[[Mapping[str, Array]], Array | Mask]


@frozen(eq=False, kw_only=True)
class Directions:
    """Which way the zones move as each numeric input grows. ``tests/models/test_directions.py`` holds a method to it.

    Attributes:
        either: The inputs that may move them both ways, each with the reason.
        warned: By the code of a warning, the inputs whose reversals and jumps it is about; none for any input.
            The shorter result carries it. If it names thresholds, it covers those alone.
        of: For a method with no zones, the named value that stands for them.
    """

    farther: tuple[str, ...] = ()
    nearer: tuple[str, ...] = ()
    unmoved: tuple[str, ...] = ()
    either: Mapping[str, Text] = field(factory=dict)
    warned: Mapping[str, tuple[str, ...]] = field(factory=dict)
    switches: tuple[Switch, ...] = ()
    of: Variable | None = None

    @property
    def ways(self) -> list[tuple[str, Way]]:
        groups: dict[Way, Iterable[str]] = {
            "farther": self.farther,
            "nearer": self.nearer,
            "unmoved": self.unmoved,
            "either": self.either,
        }
        return [(name, way) for way, names in groups.items() for name in names]


@frozen(eq=False, kw_only=True, repr=False)
class Declaration:
    """The part of a method that a calculation is held to, which keeps the method's page true.

    Attributes:
        steps: What may be solved once for the whole calculation. Their outputs can be pinned.
        branch_steps: What may be solved in a branch: once a zone, for the points…
        assumes: Hypotheses, or families of them, that no step or default names.
    """

    name: str
    source: Citation
    inputs: tuple[Input, ...]
    steps: tuple[Definition, ...]
    branch_steps: tuple[Definition, ...] = ()
    assumes: tuple[Variable, ...] = ()

    def inputs_for(self, *roles: Role) -> list[Input]:
        return [entry for entry in self.inputs if entry.role in roles]

    @cached_property
    def definitions(self) -> Mapping[Definition, int]:
        """Every step that the method may take, with the number that it has on the method's page."""
        unique = dict.fromkeys((*self.steps, *self.branch_steps))
        return {definition: number for number, definition in enumerate(unique, start=1)}

    @cached_property
    def accepted(self) -> Mapping[str, Input]:
        """All that can be given, by name: the inputs, then the named values that can be pinned."""
        accepted = {entry.name: entry for entry in self.inputs}
        for step in self.steps:
            for output in step.outputs:
                accepted.setdefault(output.name, Input(output, required=False))
        return accepted

    @cached_property
    def hypotheses(self) -> Mapping[str, Variable]:
        """The hypotheses, or families of them, that the method may read, by key."""
        read = [variable for definition in self.definitions for variable in definition.inputs]
        defaults = [entry.default for entry in self.inputs if entry.default is not None]
        return {v.name: v for v in (*read, *defaults, *self.assumes) if v.family}


def may_read(method: Declaration, hypothesis: Hypothesis) -> bool:
    return hypothesis.variable.family in method.hypotheses or hypothesis.key in method.hypotheses
