"""A dependency schema, and a program made from it for each choice of inputs."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from deduction.base.errors import DeductionError, suggestion
from deduction.distributions.arrays import Source
from deduction.distributions.engine import Engine
from deduction.distributions.results import Vocabulary
from deduction.distributions.starting import check_engine, start
from deduction.distributions.trees import variants
from deduction.distributions.trees.variants import LABELS
from deduction.llvm.cache import cached
from deduction.logic.clause_sets import ARC, GOAL, SIZE
from deduction.logic.conditions import without_conditions
from deduction.native import Array, Extent, Readout, Signature
from deduction.program import WEIGHTS, Program, load, score_of, weights_as_input

_RESERVED = ("self", SIZE.name, ARC.name, LABELS.name, "lengths", "fixed", "forbidden")
"""The parameters of `parse`, which a factor cannot share a name with."""

_POSITION = Extent(SIZE.name, 1)


class Plan(NamedTuple):
    """An engine for one choice of inputs. `arc` is the first array, and the weights of clauses the last."""

    engine: Engine
    names: tuple[str, ...]
    readout: Readout
    """Gives the head of each word, and then its label if there are labels."""


class Schema(Source):
    """Checks that a program is a dependency schema. `factors` gives the arity of each other input."""

    def __init__(
        self, program: Program, single_root: bool, engine: str, threads: int | None, projective: bool
    ) -> None:
        check_engine(engine)
        if not projective and (engine == "agenda" or program.clauses != load("split_head").clauses):
            raise DeductionError(
                "non-projective trees have no schema: only arcs are scored, and no clauses derive them. "
                "Leave out the schema and the engine, or parse projectively."
            )
        self.projective = projective
        used = program.reachable()
        if (
            GOAL not in program.definitions
            or SIZE not in program.inputs
            or ARC not in used & {*program.inputs}
        ):
            raise DeductionError(
                f"{program.name} is not a dependency schema: one defines goal/0 from the inputs "
                '":- dynamic size/1, arc/2." To run any other program, use deduction.compile.'
            )
        others = [p for p in program.inputs if p not in (SIZE, ARC) and p not in program.definitions]
        self.program, self.single_root, self._engine, self._threads = program, single_root, engine, threads
        self.factors = {factor.name: factor.arity for factor in others}
        self.required = tuple(p.name for p in others if p in used and p not in program.optional)
        for factor in others:
            if factor.name in _RESERVED or self.factors[factor.name] != factor.arity or not factor.arity:
                raise DeductionError(
                    f"{factor} cannot be a factor: one has arguments, and a name that is no other input's "
                    f"and none of {', '.join(_RESERVED)}."
                )
        self._plans: dict[tuple[str, ...], Plan] = {}
        self._ranks = {ARC.name: ARC.arity, LABELS.name: LABELS.arity, **self.factors}
        self._unweighted, weighted = weights_as_input(without_conditions(program, GOAL))
        variants.check_rewritable(self._unweighted, [ARC, *others])
        weights = tuple(map(score_of, weighted))
        super().__init__(
            Vocabulary((program, single_root, projective), program.name, self._ranks, {}, weights)
        )
        if projective and single_root and cached(f"root bounds {program.clauses!r}", self._has_several_roots):
            self._unweighted = variants.single_root(self._unweighted)

    def is_batched(self, name: str, array: Any) -> bool:
        return name in self._ranks and bool(array.ndim > self._ranks[name])

    def plan(self, given: tuple[str, ...]) -> Plan:
        """The plan for a call that supplies these factors, and perhaps `labels`, in this order."""
        if (plan := self._plans.get(given)) is None:
            self.check([name for name in given if name != LABELS.name])
            if missing := [name for name in self.required if name not in given]:
                raise DeductionError(
                    f"{self.program.name} needs scores for {missing[0]}. Pass them, or make the factor "
                    f"optional with the fact {missing[0]}({', '.join('_' * self.factors[missing[0]])})."
                )
            plan = self._plans[given] = self._build(given)
        return plan

    def check(self, factors: Iterable[str]) -> None:
        for name in factors:
            if name not in self.factors:
                hint = suggestion(str(name), [*self.factors, *_RESERVED[2:]])
                offered = (
                    f"Its factors are {', '.join(self.factors)}." if self.factors else "It scores only arcs."
                )
                raise DeductionError(f"{self.program.name} has no factor {name}.{hint} {offered}")

    def _build(self, given: tuple[str, ...]) -> Plan:
        left_out = [factor for factor in self.program.optional - {SIZE, ARC} if factor.name not in given]
        program = self._unweighted.without_factors(left_out)
        if not self.single_root:
            program = variants.multiple_roots(program, [p for p in program.inputs if p.name in given])
        arrays = [Array(ARC.name, (_POSITION,) * 2), *map(self._array, given)]
        if self.vocabulary.weights:
            arrays.append(Array(WEIGHTS.name, (Extent("weights"),)))
        if LABELS.name not in given:
            program, readout = variants.guarded(program), Readout(ARC.name, 1, (0,), 1)
        elif LABELS in program.definitions:
            raise DeductionError(f"{program.name} defines {LABELS}. Rename that to parse with labels.")
        else:
            program, readout = variants.labelled(program), Readout(LABELS.name, 1, (0, 2), 1)
        signature = Signature((SIZE.name,), tuple(arrays))
        return Plan(self._start(program, signature), tuple(array.name for array in arrays), readout)

    def _start(self, program: Program, signature: Signature) -> Engine:
        if self.projective:
            return start(program, signature, self._engine, self._threads, "sentence")
        from deduction.distributions.spanning import SpanningTrees

        return SpanningTrees(signature, self.single_root, self._threads)

    def _array(self, name: str) -> Array:
        if name == LABELS.name:
            return Array(name, (_POSITION, _POSITION, Extent(name)))
        return Array(name, (_POSITION,) * self.factors[name])

    def _has_several_roots(self) -> bytes:
        """A byte if the schema itself may let the root have several dependents, for the cache."""
        return b"1" if variants.may_have_several_roots(variants.guarded(self._unweighted)) else b""
