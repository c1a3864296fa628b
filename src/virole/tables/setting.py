"""What all the tables of one file are read with."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
from attrs import define, field

from virole.core.declarations import Input
from virole.core.hypotheses import Hypotheses, Hypothesis
from virole.core.methods import Method
from virole.data.hypotheses import defaults
from virole.models import registry
from virole.tables.cells import Na
from virole.tables.corrections import Corrections
from virole.tables.figures import Marks
from virole.tables.findings import Findings
from virole.tables.ledger import Ledger
from virole.tables.mapping import Mappings
from virole.tables.phenomena import DEFAULT_METHOD, SIZES, Phenomenon
from virole.tables.rows import EffectType
from virole.tables.vocabulary import Vocabulary

_AMBIENT = "ambient.pressure"


@define(eq=False, kw_only=True)
class Setting:
    """The user's options, and the records that the reading fills.

    Attributes:
        default: The method of the rows that name none; ``asked`` if the user chose it.
        lenient: Whether a bad cell costs only its claim or its row. Otherwise the file is refused.
        methods: Those that the file may need, whose words its headers are searched for.
    """

    default: Method
    asked: bool
    mappings: Mappings
    claims: bool
    lenient: bool
    na: Na | None = None
    in_force: Hypotheses = field(factory=defaults)
    extra: Mapping[str, Input] = field(factory=dict)
    corrections: Corrections = field(factory=Corrections)
    methods: list[Method] = field(factory=list)
    marks: Marks = field(default=Marks(None, True))
    ledger: Ledger = field(factory=Ledger)
    findings: Findings = field(factory=Findings)
    _vocabularies: dict[object, Vocabulary] = field(factory=dict, init=False)

    @property
    def ambient(self) -> Hypothesis:
        """The atmosphere that pressures are converted under: the default one, where several are tried."""
        own = self.in_force[_AMBIENT]
        return defaults()[_AMBIENT] if np.ndim(own.value) else own

    @property
    def in_play(self) -> list[Vocabulary]:
        """The default's first. An audit reads the distances of any effect, whether a method computes it or not."""
        methods = dict.fromkeys(
            [self.default, *self.methods, *self.corrections.methods, *[None] * self.claims]
        )
        return [self.vocabulary(method) for method in methods]

    def vocabulary(
        self, method: Method | None, effect: EffectType | None = None, phenomenon: Phenomenon | None = None
    ) -> Vocabulary:
        """A phenomenon that is sized by a tank or by its bund knows a tank's sizes, if only to tell them apart."""
        sized = bool(method and phenomenon and phenomenon.sized_by)
        doses = bool(not method and phenomenon and phenomenon.doses)
        key = (method, effect, sized, doses)
        if key not in self._vocabularies:
            self._vocabularies[key] = _vocabulary(*key, tuple(self.extra.items()))
        return self._vocabularies[key]


@lru_cache(maxsize=256)
def _vocabulary(
    method: Method | None,
    effect: EffectType | None,
    sized: bool,
    doses: bool,
    extra: tuple[tuple[str, Input], ...],
) -> Vocabulary:
    tanks = registry.method(DEFAULT_METHOD).accepted if sized else {}
    lent = {
        name: Input(tanks[name].variable, required=False, aliases=tanks[name].aliases)
        for name in SIZES
        if name in tanks and method and name not in method.accepted
    }
    return Vocabulary(method, lent | dict(extra), effect, doses)
