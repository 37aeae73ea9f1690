"""Splitting a line of text into words, by the habits of a treebank if there is one to learn from."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Any

from deduction.base.typography import plain
from deduction.corpora.graphemes import Chunk, chunk_of
from deduction.corpora.sentences import EMPTY, Sentence, Word
from deduction.corpora.splitter import Splitter

_NO_SPACE = "SpaceAfter=No"
_BREAKING_SPACE = re.compile(r"[^\S\xa0\u2007\u2009\u202f]+")
_LONGEST_RUN = 8
"""Pieces that may be joined again into a word that the treebank keeps whole."""

# These patterns read the outline of a chunk.
_ADDRESS = r"a{3,5}://[^<>\"]*[a9/]|[a9][a9._+-]{0,63}@[a9-]+(?:\.[a9-]+)+"
_INITIALS = r"(?:a\.){2,}(?![a9])"
_MARKS = r"Ee*|[.!?]+|(.)\1*"


@dataclass(frozen=True)
class Tokenizer:
    """Splits at white space and, if `punctuation` is set, splits punctuation marks and symbols off.

    Numbers, addresses and initials stay whole, as do words joined by one of `joiners`. The other
    fields are exceptions in lower case: words to keep `whole`, `contractions` that stand for several
    words, and the `clitics` that come off the start or the end of a word. All are in plain spelling,
    so typeset text is split as its plain twin is. Each emoji is a word. `splitter` is for running text.
    """

    punctuation: bool = True
    joiners: str = "'-._"
    whole: frozenset[str] = frozenset()
    contractions: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    clitics: tuple[str, ...] = ()
    splitter: Splitter = field(default_factory=Splitter)

    def sentence(self, text: str) -> Sentence:
        """The words of one line. MISC and multiword ranges record how they were written."""
        if not text.isascii():  # Invisible characters alone are no word.
            text = re.sub(r"\S+", lambda found: found[0] if plain(found[0]) else "", text)
        words: list[Word] = []
        ranges = []
        for chunk in map(chunk_of, text.split()):
            tokens = chunk.cut(self._tokens(chunk)) if self.punctuation else [chunk.typed]
            for count, token in enumerate(tokens, 1):
                misc = EMPTY if count == len(tokens) else _NO_SPACE
                if parts := self.contractions.get(plain(token).lower()):
                    span = f"{len(words) + 1}-{len(words) + len(parts)}"
                    ranges.append((len(words), "\t".join([span, token, *[EMPTY] * 7, misc])))
                    words += map(Word, _spelled_like(chunk_of(token), parts))
                else:
                    words.append(Word(token, misc=misc))
        return Sentence(tuple(words), (f"# text = {_BREAKING_SPACE.sub(' ', text.strip())}",), tuple(ranges))

    def _tokens(self, chunk: Chunk) -> list[str]:
        """The tokens of a chunk, in plain spelling."""
        if chunk.outline.isalnum() and "E" not in chunk.outline:
            return [chunk.plain]
        pieces = [
            chunk.plain[slice(*match.span())] for match in _pattern(self.joiners).finditer(chunk.outline)
        ]
        tokens, start = [], 0
        while start < len(pieces):
            ends = range(min(len(pieces), start + _LONGEST_RUN), start + 1, -1)
            end = next((end for end in ends if self._is_known("".join(pieces[start:end]))), start + 1)
            tokens += self._without_clitic("".join(pieces[start:end]))
            start = end
        return tokens

    def _is_known(self, token: str) -> bool:
        return token.lower() in self.whole or token.lower() in self.contractions

    def _without_clitic(self, token: str) -> list[str]:
        if not token.isalnum() and not self._is_known(token):
            for clitic in self.clitics:
                for cut, part in ((len(clitic), token[: len(clitic)]), (-len(clitic), token[-len(clitic) :])):
                    if len(token) > len(clitic) and part.lower() == clitic:
                        return [token[:cut], token[cut:]]
        return [token]

    @classmethod
    def learn(cls, sentences: Iterable[Sentence]) -> "Tokenizer":
        """The tokenizer that follows, in each respect, what the treebank does more often than not."""
        sentences = list(sentences)
        kept: Counter[str] = Counter()
        cut: Counter[str] = Counter()
        expansions: Counter[tuple[str, tuple[str, ...]]] = Counter()
        joins: Counter[str] = Counter()
        clitics: Counter[str] = Counter()
        for chunk in (chunk for sentence in sentences for chunk in _chunks(sentence)):
            for token, parts in chunk:
                if len(parts) > 1:
                    expansions[token, parts] += 1
                else:
                    kept[token] += 1
                joins.update(_inner_marks(token))
            tokens = [token for token, _ in chunk]
            cut.update(map("".join, pairwise(tokens)))
            for before, mark, after in zip(tokens, tokens[1:], tokens[2:], strict=False):
                cut[before + mark + after] += 1
                if len(mark) == 1:
                    joins.subtract(_inner_marks(before[-1:] + mark + after[:1]))
            for pair in pairwise(part for _, parts in chunk for part in parts):
                if all(any(map(str.isalpha, part)) for part in pair):
                    clitics.update(part for part in pair if _inner_marks(f"a{part}a"))
        basic = cls(joiners="".join(sorted(mark for mark in {*joins, *cls.joiners} if joins[mark] >= 0)))
        contractions = {
            token: parts
            for (token, parts), count in reversed(expansions.most_common())
            if count > kept[token]
        }
        whole = (
            token for token in kept if kept[token] > cut[token] and len(basic._tokens(chunk_of(token))) > 1
        )
        frequent = (clitic for clitic, count in clitics.items() if count >= 3)
        ordered = sorted(frequent, key=lambda clitic: (-len(clitic), clitic))
        splitter = Splitter.learn(_paragraphs(sentences))
        return cls(True, basic.joiners, frozenset(whole), contractions, tuple(ordered), splitter)

    def to_json(self) -> dict[str, Any]:
        """The fields, as plain values for a model file."""
        return {**vars(self), "whole": sorted(self.whole), "splitter": self.splitter.weights}

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "Tokenizer":
        """The inverse of `to_json`. Version 1 of the model file has no splitter, and typeset spellings."""
        return cls(
            bool(fields["punctuation"]),
            str(fields["joiners"]),
            frozenset(map(plain, fields["whole"])),
            {plain(token): tuple(map(plain, parts)) for token, parts in fields["contractions"].items()},
            tuple(map(plain, fields["clitics"])),
            Splitter({feature: float(weight) for feature, weight in fields.get("splitter", {}).items()}),
        )


PUNCTUATION = Tokenizer()
WHITESPACE = Tokenizer(punctuation=False)


@lru_cache(maxsize=16)
def _pattern(joiners: str) -> re.Pattern[str]:
    joint = "|".join([r"(?<=9)[.,:/](?=9)", *map(re.escape, joiners)])
    return re.compile(rf"{_ADDRESS}|{_INITIALS}|[a9]+(?:(?:{joint})[a9]+)*|{_MARKS}")


def _inner_marks(token: str) -> list[str]:
    """The marks that stand between two letters, outside addresses."""
    if token.isalnum() or "/" in token[2:] or "@" in token:
        return []
    return re.findall(r"(?<=a)[^a9](?=a)", chunk_of(token).outline)


def _spelled_like(token: Chunk, parts: tuple[str, ...]) -> list[str]:
    """The words of a contraction, in the token's own characters or else with its capital."""
    lower = token.plain.lower()
    if (
        "".join(parts) == lower
        and len(lower) == len(token.plain)
        and len(typed := token.cut(parts)) == len(parts)
    ):
        return typed
    return [parts[0].capitalize() if token.plain[0].isupper() else parts[0], *parts[1:]]


def _paragraphs(sentences: Iterable[Sentence]) -> Iterator[list[list[str]]]:
    """The sentences of each paragraph, as runs of text between spaces. `# newpar` starts a new one."""
    paragraph: list[list[str]] = []
    for sentence in sentences:
        if any(line.startswith(("# newpar", "# newdoc")) for line in sentence.comments):
            yield paragraph
            paragraph = []
        text = "".join(f"{token} " if space else token for token, _, space in surface_tokens(sentence))
        paragraph.append(text.split())
    yield paragraph


def surface_tokens(sentence: Sentence) -> Iterator[tuple[str, range, bool]]:
    """Each token as it is written, the indices of its words, and whether a space follows it."""
    ranges = {}
    for position, line in sentence.extras:
        columns = line.split("\t")
        if len(columns) == 10 and (span := re.fullmatch(r"[0-9]+-([0-9]{1,9})", columns[0])):
            ranges[position] = columns[1], min(max(int(span[1]), position + 1), len(sentence)), columns[9]
    start = 0
    while start < len(sentence):
        word = sentence.words[start]
        form, end, misc = ranges.get(start) or (word.form, start + 1, word.misc)
        yield form, range(start, end), _NO_SPACE not in misc
        start = end


def _chunks(sentence: Sentence) -> Iterator[list[tuple[str, tuple[str, ...]]]]:
    """The runs of tokens between spaces, in plain lower case, each token with its words."""
    forms = [plain(form).lower() for form in sentence.forms]
    chunk = []
    for token, indices, space in surface_tokens(sentence):
        chunk.append((plain(token).lower(), tuple(forms[indices.start : indices.stop])))
        if space or indices.stop == len(forms):
            yield chunk
            chunk = []
