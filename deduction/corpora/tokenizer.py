"""Splitting a line of text into words, by the habits of a treebank if there is one to learn from."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from functools import lru_cache
from itertools import pairwise
from typing import Any

from deduction.corpora.sentences import EMPTY, Sentence, Word

_NO_SPACE = "SpaceAfter=No"
_LONGEST_RUN = 8
"""Pieces that may be joined again into a word that the treebank keeps whole."""

# These patterns read a text's outline, in which a digit is "9" and any other part of a word is "a".
_ADDRESS = r"a{3,5}://[^<>\"]*[a9/]|[a9][a9._+-]{0,63}@[a9-]+(?:\.[a9-]+)+"
_INITIALS = r"(?:a\.){2,}(?![a9])"
_MARKS = r"[.!?]+|(.)\1*"


@dataclass(frozen=True)
class Tokenizer:
    """Splits at white space and, if `punctuation` is set, splits punctuation marks and symbols off.

    Numbers, addresses and initials stay whole, as do words joined by one of `joiners`. The other
    fields are exceptions in lower case: words to keep `whole`, `contractions` that stand for several
    words, and the `clitics` that come off the start or the end of a word.
    """

    punctuation: bool = True
    joiners: str = "'-._’"
    whole: frozenset[str] = frozenset()
    contractions: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    clitics: tuple[str, ...] = ()

    def sentence(self, text: str) -> Sentence:
        """The words of one line. MISC and multiword ranges record how they were written."""
        chunks = text.split()
        words: list[Word] = []
        ranges = []
        for chunk in chunks:
            tokens = self._tokens(chunk) if self.punctuation else [chunk]
            for count, token in enumerate(tokens, 1):
                misc = EMPTY if count == len(tokens) else _NO_SPACE
                if parts := self.contractions.get(token.lower()):
                    span = f"{len(words) + 1}-{len(words) + len(parts)}"
                    ranges.append((len(words), "\t".join([span, token, *[EMPTY] * 7, misc])))
                    words += map(Word, _spelled_like(token, parts))
                else:
                    words.append(Word(token, misc=misc))
        return Sentence(tuple(words), (f"# text = {' '.join(chunks)}",), tuple(ranges))

    def _tokens(self, chunk: str) -> list[str]:
        if chunk.isalnum():
            return [chunk]
        pieces = [chunk[slice(*match.span())] for match in _pattern(self.joiners).finditer(_outline(chunk))]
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
        plain = cls(joiners="".join(sorted(mark for mark in {*joins, *cls.joiners} if joins[mark] >= 0)))
        contractions = {
            token: parts
            for (token, parts), count in reversed(expansions.most_common())
            if count > kept[token]
        }
        whole = (token for token in kept if kept[token] > cut[token] and len(plain._tokens(token)) > 1)
        frequent = (clitic for clitic, count in clitics.items() if count >= 3)
        ordered = sorted(frequent, key=lambda clitic: (-len(clitic), clitic))
        return cls(True, plain.joiners, frozenset(whole), contractions, tuple(ordered))

    def to_json(self) -> dict[str, Any]:
        """The fields, as plain values for a model file."""
        return {**asdict(self), "whole": sorted(self.whole)}

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> "Tokenizer":
        """The inverse of `to_json`."""
        return cls(
            bool(fields["punctuation"]),
            str(fields["joiners"]),
            frozenset(fields["whole"]),
            {token: tuple(map(str, parts)) for token, parts in fields["contractions"].items()},
            tuple(map(str, fields["clitics"])),
        )


PUNCTUATION = Tokenizer()
WHITESPACE = Tokenizer(punctuation=False)


@lru_cache(maxsize=4096)
def _kind(character: str) -> str:
    if character.isdecimal():
        return "9"
    return character if unicodedata.category(character)[0] in "PS" else "a"


def _outline(text: str) -> str:
    return "".join(map(_kind, text))


@lru_cache(maxsize=16)
def _pattern(joiners: str) -> re.Pattern[str]:
    joint = "|".join([r"(?<=9)[.,:/](?=9)", *map(re.escape, joiners)])
    return re.compile(rf"{_ADDRESS}|{_INITIALS}|[a9]+(?:(?:{joint})[a9]+)*|{_MARKS}")


def _inner_marks(token: str) -> list[str]:
    """The marks that stand between two letters, outside addresses."""
    if token.isalnum() or "/" in token[2:] or "@" in token:
        return []
    return re.findall(r"(?<=a)[^a9](?=a)", _outline(token))


def _spelled_like(token: str, parts: tuple[str, ...]) -> list[str]:
    """The words of a contraction, with the token's capitals."""
    if "".join(parts) != token.lower() or len(token.lower()) != len(token):
        return [parts[0].capitalize() if token[0].isupper() else parts[0], *parts[1:]]
    letters = iter(token)
    return ["".join(next(letters) for _ in part) for part in parts]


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
    """The runs of tokens between spaces, in lower case, each token with its words."""
    forms = [form.lower() for form in sentence.forms]
    chunk = []
    for token, indices, space in surface_tokens(sentence):
        chunk.append((token.lower(), tuple(forms[indices.start : indices.stop])))
        if space or indices.stop == len(forms):
            yield chunk
            chunk = []
