"""Parsing, generation and paraphrase from one lexicon."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count, islice

from deduction.base.errors import DeductionError, LimitError, suggestion
from deduction.corpora import Sentence, Word
from deduction.grammars.base import Grammar, NoParse, Parses, Words, as_sentence, as_spelt, unknown_words
from deduction.grammars.xdg.analysis import Analysis, analysis_of, meaning_of
from deduction.grammars.xdg.lexicon import Dimension, Group, padded
from deduction.grammars.xdg.meanings import MAX_NODES, Meaning, read_meaning
from deduction.grammars.xdg.reading.facts import read_facts
from deduction.grammars.xdg.solving.failures import complete_groups, explain, incomplete_group
from deduction.grammars.xdg.solving.problems import Candidate, Problem, generation
from deduction.grammars.xdg.solving.solver import TIME_LIMIT, Solution, solve
from deduction.grammars.xdg.writing.facts import write_grammar
from deduction.grammars.xdg.writing.table import write_entries

Literals = str | Sequence[str]
_STOP = "."


def read(text: str, file: str) -> "ExtensibleGrammar":
    """The grammar in the text of a file."""
    return ExtensibleGrammar(*read_facts(text, file))


class Analyses(Parses[Analysis]):
    """The solutions of a problem, searched for as they are needed. None is better than another."""

    def __init__(self, problem: Problem, time_limit: float, present: Callable[[Solution], Analysis]) -> None:
        self._problem, self._time_limit, self._present = problem, time_limit, present
        self._search: Iterator[Solution] | None = None
        self._found: list[Solution] = []

    def solutions(self) -> Iterator[Solution]:
        for index in count():
            if index == len(self._found) and not self._advance():
                return
            yield self._found[index]

    def _advance(self) -> bool:
        # A search that an error ended must not pass for a complete one: the next call starts it again.
        search, self._search = self._search, None
        search = search or islice(solve(self._problem, self._time_limit), len(self._found), None)
        solution = next(search, None)
        self._search = search
        self._found += [solution] if solution else []
        return solution is not None

    @property
    def count(self) -> int:
        return sum(1 for _ in self.solutions())

    def __bool__(self) -> bool:
        return any(self.solutions())

    @cached_property
    def reason(self) -> str | None:
        return None if self else explain(self._problem, self._time_limit)

    def ranked(self) -> Iterator[tuple[float, Analysis]]:
        return ((0.0, self._present(solution)) for solution in self.solutions())


class ExtensibleGrammar(Grammar[Analysis]):
    """Dimensions with their principles, and the groups that express each literal."""

    has_forest = False

    def __init__(self, dimensions: Mapping[str, Dimension], semantics: str | None, groups: Iterable[Group]):
        self.dimensions, self.semantics, self.groups = dimensions, semantics, tuple(groups)
        self._by_literal: dict[str, list[Group]] = {}
        self._by_word: dict[str, list[Candidate]] = {}
        for group in self.groups:
            self._by_literal.setdefault(group.literal, []).append(group)
            for member, entries in enumerate(group.members):
                for entry in entries:
                    self._by_word.setdefault(entry.word, []).append(Candidate(entry, group, member))

    def parse(self, sentence: Words, *, time_limit: float = TIME_LIMIT) -> Parses[Analysis]:
        """The analyses of a sentence, whose final full stop is optional."""
        given, forms = self._words(as_sentence(sentence))
        if len(forms) > MAX_NODES:
            raise LimitError(f"this kind of grammar parses at most {MAX_NODES} words, not {len(forms):,}.")
        if not forms:
            return NoParse("the sentence has no words")
        nodes = [self._by_word.get(form, []) for form in as_spelt(forms, self._by_word)]
        # The first word of a sentence may differ from its entry in the case of its first letter.
        if (initial := forms[0][:1].swapcase() + forms[0][1:]) != forms[0]:
            nodes[0] = nodes[0] + self._by_word.get(as_spelt([initial], self._by_word)[0], [])
        unknown = [form for form, candidates in zip(forms, nodes, strict=True) if not candidates]
        if reason := unknown_words(unknown, ()) or incomplete_group(nodes):
            return NoParse(reason)
        problem = Problem(self.dimensions, complete_groups(nodes))
        return Analyses(problem, time_limit, lambda found: self._present(found, given))

    def realize(self, literals: Literals, *, time_limit: float = TIME_LIMIT) -> Parses[Analysis]:
        """The analyses of the sentences that express a bag of literals, or literals with arguments."""
        labels = self.dimensions[self.semantics].labels if self.semantics else ()
        meaning = read_meaning(literals, labels) if isinstance(literals, str) else Meaning(tuple(literals))
        if not meaning.literals:
            raise DeductionError('Give at least one literal, as in "he argue she" or "argue(he, she)".')
        meaning = replace(meaning, literals=tuple(as_spelt(meaning.literals, self._by_literal)))
        for literal in meaning.literals:
            if literal not in self._by_literal:
                hint = suggestion(literal, self._by_literal)
                return NoParse(f'the grammar does not know the literal "{literal}".{hint}'.removesuffix("."))
        return self._realize(meaning, time_limit)

    def generate(self, literals: Literals, *, time_limit: float = TIME_LIMIT) -> list[str]:
        """The sentences that express the literals, in alphabetical order."""
        return sorted({" ".join(found.forms) for found in self.realize(literals, time_limit=time_limit)})

    def paraphrase(self, sentence: Words, *, time_limit: float = TIME_LIMIT) -> list[str]:
        """The sentences that share a meaning with this one, itself among them, in alphabetical order."""
        parses = self.parse(sentence, time_limit=time_limit)
        solutions = parses.solutions() if isinstance(parses, Analyses) else ()
        meanings = dict.fromkeys(meaning_of(solution, self.semantics) for solution in solutions)
        return sorted({" ".join(found.forms) for m in meanings for found in self._realize(m, time_limit)})

    def lexicon(self, *, generation: bool = False, table: bool = False) -> str:
        """The grammar with its groups compiled, as a file that loads again or as a `table` of the entries.

        For `generation`, the groups have the empty nodes that pad them.
        """
        filled = (group for groups in self._by_literal.values() for group in padded(groups))
        groups = filled if generation else self.groups
        if table:
            return write_entries(groups, self.dimensions)
        return write_grammar(self.dimensions, self.semantics, groups)

    def _words(self, sentence: Sentence) -> tuple[Sentence, list[str]]:
        """The sentence with its full stop split off, and the words that need an entry."""
        if (
            not sentence.words
            or sentence.forms[-1] in self._by_word
            or not sentence.forms[-1].endswith(_STOP)
        ):
            return sentence, sentence.forms
        *words, last = sentence.words
        if last.form != _STOP:
            word = last._replace(form=last.form.removesuffix(_STOP)).with_misc("SpaceAfter", "No")
            sentence = replace(sentence, words=(*words, word, Word(_STOP)))
        return sentence, sentence.forms if _STOP in self._by_word else sentence.forms[:-1]

    def _realize(self, meaning: Meaning, time_limit: float) -> Analyses:
        filled = {literal: padded(self._by_literal[literal]) for literal in set(meaning.literals)}
        groups = [filled[literal] for literal in meaning.literals]
        if (size := sum(len(choices[0].members) for choices in groups)) > MAX_NODES:
            raise LimitError(f"these literals need {size:,} nodes, and the limit is {MAX_NODES}.")
        return Analyses(
            generation(self.dimensions, self.semantics, meaning, groups), time_limit, self._present
        )

    def _present(self, solution: Solution, sentence: Sentence | None = None) -> Analysis:
        if sentence is None:
            forms = [reading.word for reading in solution.readings]
            sentence = Sentence.from_forms(forms).with_comment("text", " ".join(forms))
        return analysis_of(solution, sentence, self.dimensions, self.semantics)
