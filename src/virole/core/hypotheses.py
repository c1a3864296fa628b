"""Hypotheses as data, and how sets of them overlay each other."""

from __future__ import annotations

import re
from collections.abc import ItemsView, Iterable, Iterator, Mapping, ValuesView
from functools import cached_property, lru_cache

import numpy as np
from attrs import evolve, field, frozen

from virole.core.errors import InputError, located, unknown
from virole.core.quantities import split_quantity
from virole.core.sources import Citation, Grade, user_citation
from virole.core.text import Text, tr
from virole.core.units import Array
from virole.core.variables import Variable, as_number

_NO_REASON = tr("No justification was given.")


@frozen
class HypothesisKind:
    """What a key, or a family of keys, stands for: a number, one of ``choices``, or free ``words``.

    ``members`` is the pattern of what may stand for a family's ``*``.
    """

    variable: Variable
    choices: Mapping[str, Text] = field(factory=dict)
    words: bool = False
    members: str = ".*"

    def read(self, given: object) -> Array | str:
        if self.choices and not (isinstance(given, str) and given in self.choices):
            raise unknown(tr("choice"), given, self.choices)
        if self.words and not isinstance(given, str):
            raise InputError(tr("expected text in quotation marks."))
        return str(given) if self.choices or self.words else self.variable.read(given)


@frozen(eq=False)
class Hypothesis:
    """One assumed value, with its source and its reason.

    Attributes:
        value: In SI, or text for a choice.
        unit: The unit that its source states it in.
        origin: The set or the file that gave it.
        likely: The range, in SI, that sources give for it, if any does. The valid range is
            ``variable.bounds``.
    """

    variable: Variable
    value: Array | str
    unit: str
    source: Citation
    reason: Text
    origin: str
    likely: tuple[float, float] | None = None
    choices: Mapping[str, Text] = field(factory=dict)

    @property
    def key(self) -> str:
        return self.variable.name

    @property
    def grade(self) -> Grade:
        return self.source.grade

    @property
    def numeric(self) -> bool:
        return isinstance(self.value, np.ndarray)

    @property
    def si(self) -> Array:
        """The value of a hypothesis that is a number."""
        return as_number(self.value)

    @property
    def stated(self) -> Text:
        """The value for reading, in its source's unit."""
        if isinstance(self.value, str):
            return self.choices.get(self.value, Text.plain(self.value))
        return self.variable.show(self.value, self.unit, digits=7)


@frozen(eq=False)
class HypothesisSet:
    """A named set. The default sets are all in force unless overlaid; they share no key."""

    name: str
    title: Text
    hypotheses: Mapping[str, Hypothesis]
    default: bool = False
    unset: tuple[str, ...] = ()


@frozen(eq=False)
class Hypotheses(Mapping[str, Hypothesis]):
    """The hypotheses in force, by key, and the names of the overlays that made them so."""

    kinds: Mapping[str, HypothesisKind] = field(repr=False)
    _entries: Mapping[str, Hypothesis] = field(repr=False, factory=dict)
    overlays: tuple[str, ...] = ()
    _families: dict[str, dict[tuple[str, ...], Hypothesis]] = field(repr=False, init=False, factory=dict)

    def __getitem__(self, key: str) -> Hypothesis:
        return self._entries[key]

    def __contains__(self, key: object) -> bool:
        return key in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def items(self) -> ItemsView[str, Hypothesis]:
        return self._entries.items()

    def values(self) -> ValuesView[Hypothesis]:
        return self._entries.values()

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """The shape of the values given as arrays, as for a Monte Carlo."""
        return np.broadcast_shapes(*{getattr(h.value, "shape", ()) for h in self._entries.values()})

    def overlay(self, other: HypothesisSet) -> Hypotheses:
        kept = dict(self._entries)
        for key in other.unset:
            kept.pop(key, None)
        return evolve(self, entries=kept | dict(other.hypotheses), overlays=(*self.overlays, other.name))

    def with_values(self, values: Mapping[str, object], reason: str = "") -> Hypotheses:
        """These hypotheses with a user's own values, graded as such."""
        return self.including(self.state(key, given, reason=reason) for key, given in values.items())

    def including(self, added: Iterable[Hypothesis]) -> Hypotheses:
        return evolve(self, entries={**self._entries, **{h.key: h for h in added}})

    def idle(self, read: Iterable[str]) -> list[str]:
        """The user's own keys, and the named sets laid over the defaults, of which nothing was ``read``."""
        keys = set(read)
        own = {key: h.origin for key, h in self._entries.items() if h.grade is Grade.USER}
        origins = {self._entries[key].origin for key in keys & self._entries.keys()} | set(own.values())
        return [key for key in own if key not in keys] + [
            name for name in self.overlays if name not in origins
        ]

    def kind(self, key: str) -> HypothesisKind:
        """What ``key`` stands for; an error if it is neither defined nor a member of a family."""
        parts = key.split(".")
        if "*" not in key and all(parts):
            if key in self.kinds:
                return self.kinds[key]
            for family, kind in self.kinds.items():
                members = family.startswith((parts[0], "*")) and members_of(family, key)
                if members and all(re.fullmatch(kind.members, member) for member in members):
                    return evolve(kind, variable=kind.variable.member(*members))
        siblings = (family.replace("*", parts[1], 1) for family in self.kinds if len(parts) > 2)
        error = unknown(tr("hypothesis"), key, (k for k in (*self, *self.kinds, *siblings) if "*" not in k))
        raise InputError(error.text + tr(' "virole hypotheses" lists them.'))

    def state(
        self,
        key: str,
        given: object,
        *,
        source: Citation | None = None,
        reason: Text | str = "",
        origin: str = "user",
    ) -> Hypothesis:
        """A checked value for ``key``. Without a ``source`` it is the user's."""
        kind = self.kind(key)
        with located(key):
            value = kind.read(given)
        spelt = isinstance(given, str) and isinstance(value, np.ndarray)
        if isinstance(reason, str):
            reason = Text.plain(reason) if reason else _NO_REASON
        return Hypothesis(
            kind.variable,
            value,
            split_quantity(str(given))[1] if spelt else kind.variable.shown,
            source or user_citation(),
            reason,
            origin,
            choices=kind.choices,
        )

    def family(self, variable: Variable) -> dict[tuple[str, ...], Hypothesis]:
        """The hypotheses in force in a family, by the parts of their key that stand for ``*``."""
        name = variable.name
        if name not in self._families:
            own = ((key, h) for key, h in self._entries.items() if (h.variable.family or key) == name)
            self._families[name] = {members_of(name, key) or (): h for key, h in own}
        return self._families[name]


@lru_cache(maxsize=8192)
def members_of(family: str, key: str) -> tuple[str, ...] | None:
    """The parts of ``key`` that stand for the family's ``*``; None if it is no member."""
    if "*" not in family or family.count(".") != key.count("."):
        return None
    pairs = list(zip(family.split("."), key.split("."), strict=True))
    if any(pattern not in ("*", part) for pattern, part in pairs):
        return None
    return tuple(part for pattern, part in pairs if pattern == "*")
