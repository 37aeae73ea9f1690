"""From runs of chunks to their parses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from deduction.models.chunks.chunking import Chunk
from deduction.models.chunks.parsing.candidates import Run, problems
from deduction.models.chunks.parsing.constructions import Constructions
from deduction.models.chunks.parsing.cyk import Parse, best_parse
from deduction.models.chunks.parsing.descriptions import describe, sort_of
from deduction.models.chunks.parsing.grammar import Grammar
from deduction.models.chunks.parsing.preferences import Preferences
from deduction.models.chunks.parsing.probabilities import Probabilities
from deduction.models.chunks.parsing.profiles import Profile, profiles_of
from deduction.models.chunks.tree import Tree
from deduction.models.chunks.words import Lexicon

Runs = Sequence[tuple[Tree, Sequence[Chunk]]]


@dataclass(frozen=True, eq=False)
class RunParser:
    """`beam` is the number of phrases that are kept for each span."""

    grammar: Grammar
    probabilities: Probabilities
    lexicon: Lexicon
    beam: int

    def parses(self, runs: Runs) -> Iterator[Parse]:
        """The most probable parse of each run."""
        return self._parses([self._run(tree, chunks, everyday=False) for tree, chunks in runs])

    def natural_parses(self, runs: Runs) -> Iterator[tuple[Parse, float]]:
        """The best parse of each run with the preferences of everyday English, and its score by those."""
        described = [self._run(tree, chunks, everyday=True) for tree, chunks in runs]
        for run, parse in zip(described, self._parses(described), strict=True):
            assert run.preferences
            yield parse, run.preferences.score(parse)

    def preferences(self, tree: Tree, chunks: Sequence[Chunk]) -> Preferences:
        """Those of everyday English, for a run that is a whole sentence."""
        profiles = self._profiles(tree, chunks)
        return _preferences(tree, profiles, Constructions(profiles, everyday=True))

    def _parses(self, runs: Sequence[Run]) -> Iterator[Parse]:
        found = problems(runs, self.grammar, self.probabilities)
        return (best_parse(self.grammar, problem, self.beam) for problem in found)

    def _profiles(self, tree: Tree, chunks: Sequence[Chunk]) -> list[Profile]:
        classes = self.grammar.classes
        return profiles_of(tree, chunks, describe(tree, chunks, classes, self.lexicon), classes, self.lexicon)

    def _run(self, tree: Tree, chunks: Sequence[Chunk], *, everyday: bool) -> Run:
        profiles = self._profiles(tree, chunks)
        constructions = Constructions(profiles, everyday=everyday)
        sorts = [
            sort_of(tree, chunk, self.grammar.classes, self.lexicon, is_time=bool(profile.time))
            for chunk, profile in zip(chunks, profiles[1:], strict=True)
        ]
        preferences = _preferences(tree, profiles, constructions) if everyday else None
        return Run(sorts, [profile.seen for profile in profiles], constructions, preferences)


def _preferences(tree: Tree, profiles: Sequence[Profile], constructions: Constructions) -> Preferences:
    return Preferences(profiles, constructions, is_closed="." in tree.tags[-2:])
