"""A factor for each clause in which three or more words meet, and what those words are to each other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, permutations, product
from typing import NamedTuple

from deduction.logic.terms import Var, predicate_of, variables
from deduction.program import Program
from deduction.transform.derivation import Derivation
from deduction.transform.discovery import wording
from deduction.transform.discovery.paths import MISSING, SIDES, Case, Kinship
from deduction.transform.discovery.reading import Meetings, Usage
from deduction.transform.kernel import Attach
from deduction.transform.names import fresh_name

_MAX_CASES = 4
_MAX_DESCRIBED = 4
"""The words in a clause for which paths are tried. Their combinations grow quickly."""


@dataclass(frozen=True)
class Factor:
    """An optional input of a discovered schema.

    If it is `exact`, it applies once wherever its `definition` fits a tree. If not, the definition holds
    wherever it applies, but it need not apply wherever the definition holds.
    """

    name: str
    arguments: tuple[str, ...]
    summary: str
    definition: str
    exact: bool

    def __str__(self) -> str:
        return f"{self.name}({', '.join(self.arguments)})"


class _Site(NamedTuple):
    """A clause by its index, and the arguments that a factor has there."""

    clause: int
    arguments: tuple[Var, ...]


class _Relation(NamedTuple):
    """Cases that together are a factor, and the argument that may be missing, if any."""

    cases: tuple[Case, ...]
    optional: int | None


class Describer:
    """Finds the factors of schemata. Across them all, one name has one meaning."""

    def __init__(self, kinship: Kinship, source: Program) -> None:
        self._kinship, self._source = kinship, source
        self._names: dict[tuple[str, str], str] = {}
        self._covers: dict[int, dict[Case, tuple[int, ...]]] = {}

    def with_factors(
        self, derivation: Derivation, usages: list[Usage]
    ) -> tuple[Derivation, tuple[Factor, ...]]:
        """The schema with a factor attached wherever one can be."""
        program = derivation.program
        relations: dict[_Relation, list[_Site]] = {}
        vague: dict[Factor, list[_Site]] = {}
        for index, usage in enumerate(usages):
            scored = [
                set(variables(a)) for a in program.clauses[index].body if predicate_of(a) in program.inputs
            ]
            if len(usage.variables) < 3 or not usage.meetings or set(usage.variables) in scored:
                continue
            if cover := self._cover(usage):
                relation, sites = self._exact(program, usages, index, cover)
                relations.setdefault(relation, []).extend(sites)
            else:
                factor, words = self._vague(usage)
                vague.setdefault(factor, []).append(_Site(index, words))
        factors = {
            self._factor(relation): sites for relation, sites in _sides_joined(relations).items()
        } | vague
        for factor, sites in factors.items():
            for index, words in sites:
                clause = derivation.program.clauses[index]
                derivation = derivation.apply(
                    Attach(index + 1, replace(clause, body=(*clause.body, (factor.name, *words))))
                )
        return derivation, tuple(factors)

    def _cover(self, usage: Usage) -> dict[Case, tuple[int, ...]]:
        """Cases that give exactly these meetings, each with the variable that has each role; or none."""
        if not usage.regular or len(usage.variables) > _MAX_DESCRIBED:
            return {}
        if (key := hash(frozenset(usage.meetings.items()))) not in self._covers:
            left, cover = dict(usage.meetings), {}
            for _, case, order, meetings in sorted(self._fitting(usage), key=lambda each: each[0]):
                if _within(meetings, left):
                    cover[case] = order
                    left |= {words: left[words] & ~trees for words, trees in meetings.items()}
            self._covers[key] = cover if len(cover) <= _MAX_CASES and not any(left.values()) else {}
        return self._covers[key]

    def _fitting(self, usage: Usage) -> Iterator[tuple[tuple[int, int], Case, tuple[int, ...], Meetings]]:
        """The cases that occur only where the clause does, under a rank: the widest, then the simplest."""
        by_words: dict[frozenset[int], list[tuple[int, ...]]] = {}
        for words in usage.meetings:
            by_words.setdefault(frozenset(words), []).append(words)
        for case, witness, trees in self._kinship.witnesses(len(usage.variables)):
            for words in by_words.get(frozenset(witness), ()):
                if usage.meetings[words] & trees == trees:
                    roles = [witness.index(word) for word in words]
                    meetings = _rearranged(self._kinship.meetings(case), roles)
                    if _within(meetings, usage.meetings):
                        rank = -sum(map(int.bit_count, meetings.values())), len("".join(sum(case.paths, ())))
                        yield rank, case, tuple(map(words.index, witness)), meetings

    def _exact(
        self, program: Program, usages: list[Usage], index: int, cover: dict[Case, tuple[int, ...]]
    ) -> tuple[_Relation, list[_Site]]:
        """The factor of a clause. If another clause is the same with one word missing, it gets it too."""
        order = cover[min(cover)]
        cases = tuple(
            case._replace(paths=tuple(case.paths[cover[case].index(variable)] for variable in order))
            for case in sorted(cover)
        )
        site = _Site(index, tuple(usages[index].variables[variable] for variable in order))
        for optional in range(len(order)):
            wanted = self._without(cases, optional)
            for other, usage in enumerate(usages):
                related = program.clauses[other].predicate == program.clauses[index].predicate
                if wanted and related and usage.regular and len(usage.variables) == len(order) - 1:
                    for roles in product(range(len(order) - 1), repeat=len(order)):
                        if _rearranged(usage.meetings, roles) == wanted:
                            words = tuple(usage.variables[role] for role in roles)
                            return _Relation(cases, optional), [_Site(other, words), site]
        return _Relation(cases, None), [site]

    def _without(self, cases: tuple[Case, ...], role: int) -> Meetings:
        """The meetings of the cases where the word in this role does not exist."""
        found: Meetings = {}
        for side, paths in cases:
            path = paths[role]
            if (
                not path
                or path[-1] == "head"
                or path[-1].endswith("*")
                or wording.stand_in(path) not in paths
            ):
                return {}
            missing = (*paths[:role], (*path[:-1], path[-1] + MISSING), *paths[role + 1 :])
            for words, trees in self._kinship.meetings(Case(side, missing)).items():
                found[words] = found.get(words, 0) | trees
        return found

    def _factor(self, relation: _Relation) -> Factor:
        letters = wording.letters_for(relation.cases)
        definition = wording.definition(relation.cases, letters, relation.optional)
        name = self._name(wording.name_of(relation.cases), definition)
        return Factor(name, tuple(letters), wording.summary(relation.cases), definition, exact=True)

    def _vague(self, usage: Usage) -> tuple[Factor, tuple[Var, ...]]:
        """A factor described by what always holds of each pair of its words."""
        some = next(iter(usage.meetings))
        order = sorted(range(len(some)), key=some.__getitem__)
        meetings, letters = _rearranged(usage.meetings, order), [chr(ord("A") + n) for n in order]
        letters.sort()
        facts = [
            fact.format(letters[a], letters[b])
            for a, b in permutations(range(len(order)), 2)
            if (fact := self._fact(_rearranged(meetings, (a, b))))
        ]
        in_order = all(a < b for words in meetings for a, b in combinations(words, 2))
        text = f"some words {(' < ' if in_order else ', ').join(letters)}"
        text += f" where {' and '.join(facts)}" if facts else ""
        name = self._name("some_words", f"{hash(frozenset(meetings.items()))}")
        factor = Factor(
            name, tuple(letters), text, f"It applies to {text}, though perhaps not to all such.", exact=False
        )
        return factor, tuple(usage.variables[variable] for variable in order)

    def _fact(self, pairs: Meetings) -> str:
        """The first of these statements that is true of all the pairs, if any."""
        steps = self._kinship.steps

        def holds(step: str, side: int) -> bool:
            return all(
                a != b and steps(step, side, a).get(b, 0) & trees == trees for (a, b), trees in pairs.items()
            )

        for side, name in SIDES.items():
            if holds("out", side):
                return f"{{1}} is the outermost {name} dependent of {{0}}"
            if holds("head", side):
                return (
                    "" if self._fact(_rearranged(pairs, (1, 0))) else f"{{0}} is a {name} dependent of {{1}}"
                )
            if holds("previous", side):
                return f"{{1}} is the {name} dependent just before {{0}}"
        return ""

    def _name(self, stem: str, meaning: str) -> str:
        if (stem, meaning) not in self._names:
            self._names[stem, meaning] = fresh_name(stem, self._source, self._names.values())
        return self._names[stem, meaning]


def _sides_joined(relations: dict[_Relation, list[_Site]]) -> dict[_Relation, list[_Site]]:
    """A relation and its mirror image become one factor, where a schema has both."""
    joined: dict[_Relation, list[_Site]] = {}
    for relation, sites in relations.items():
        mirror = tuple(sorted(case._replace(side=-case.side) for case in relation.cases))
        if len(mirror) == 1 and relation._replace(cases=mirror) in relations:
            relation = relation._replace(cases=tuple(sorted(relation.cases + mirror)))
        joined.setdefault(relation, []).extend(sites)
    return joined


def _rearranged(meetings: Meetings, roles: Sequence[int]) -> Meetings:
    found: Meetings = {}
    for words, trees in meetings.items():
        key = tuple(words[role] for role in roles)
        found[key] = found.get(key, 0) | trees
    return found


def _within(meetings: Meetings, others: Meetings) -> bool:
    return all(others.get(words, 0) & trees == trees for words, trees in meetings.items())
