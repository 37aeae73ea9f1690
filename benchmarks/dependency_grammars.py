"""How Generative Dependency Grammar and pseudo-projective grammars grow with the length of a sentence.

Times are CPU milliseconds, the best of three runs. The degree is the slope of the time to count, on a log-log
scale, from the row before.
"""

import math
import time

import nltk

import deduction
from deduction.base.resources import shipped
from deduction.grammars.loading import read_grammar

# The language and the number of trees of examples/telescope.pl.
CFG = """
V -> N 'saw' N | V P
N -> 'Pilar' | Noun
Noun -> D Head | D A Head | Noun P
Head -> 'man' | 'telescope'
P -> 'with' N
A -> 'tall' | 'very' A
D -> 'a'
"""

# Every verb's object may be lifted to the first verb, so k nouns and k verbs have k! trees.
SCRAMBLING = """
formalism(pseudo_projective). start(v).
subcat(v(last = no), [obj:n, comp:v]). subcat(v(last = yes), [obj:n]).
order(v(top = yes), [n*, #, v]). order(v(top = no), [#, n, v?]).
lift(n, v, v*, v(top = yes)).
word(n, n). word(top, v(top = yes, last = no)).
word(v, v(top = no, last = no)). word(last, v(top = no, last = yes)).
"""


def milliseconds(work):
    times = []
    for _ in range(3):
        start = time.process_time()
        work()
        times.append(1000 * (time.process_time() - start))
    return min(times)


def growth(grammar, sentences):
    """For each sentence its words, and the cells for its length, its trees, two times and the degree."""
    before = None
    for words in map(str.split, sentences):
        best = milliseconds(lambda words=words: grammar.parse(words).best)
        count = milliseconds(lambda words=words: grammar.parse(words).count)
        degree = f"{math.log(count / before[0], len(words) / before[1]):.1f}" if before else ""
        yield words, [len(words), f"{grammar.parse(words).count:.3g}", f"{best:.0f}", f"{count:.0f}", degree]
        before = count, len(words)


def table(*rows):
    for cells in (rows[0], ["---"] * len(rows[0]), *rows[1:]):
        print("|", " | ".join(map(str, cells)), "|")
    print(flush=True)


def main():
    columns = ["Words", "Trees", "Best tree, ms", "Count, ms", "Degree"]
    telescope, topicalization = (
        deduction.load_grammar(shipped("examples") / f"{name}.pl") for name in ("telescope", "topicalization")
    )
    peer, rows = nltk.ChartParser(nltk.CFG.fromstring(CFG), max_time=None), []
    for words, cells in growth(
        telescope, ["Pilar saw a man" + " with a telescope" * k for k in (10, 21, 42, 84)]
    ):
        rows.append([*cells, f"{milliseconds(lambda words=words: peer.chart_parse(words)):.0f}"])
    table([*columns, "NLTK's chart alone, ms"], *rows)

    embedded = ["beans" + " Fernando thought yesterday" * k + " Carlos eats" for k in (10, 20, 40, 80)]
    scrambled = ["n " * k + "top " + "v " * (k - 2) + "last" for k in (4, 8, 16, 32)]
    table(
        ["Lifted", *columns],
        *(["one object", *cells] for _, cells in growth(topicalization, embedded)),
        *(["every noun", *cells] for _, cells in growth(read_grammar(SCRAMBLING, "scrambling"), scrambled)),
    )


if __name__ == "__main__":
    main()
