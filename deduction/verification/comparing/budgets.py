"""How much the search for a counterexample may do, and why.

Work is counted in inferences and not timed, so that a seed always gives the same report. The agenda makes
about a million of them in a second, and a `tested` verdict should take a few seconds.
"""

from math import inf

# One input

SMALL = 30_000
"""An input of a few facts. A program that needs more there probably derives items without end."""
ROOMY = 20 * SMALL
"""The one trial that tells such a program from one that is merely large on every input."""
EVERY_FACT = 4 * SMALL
"""Every fact over some values: enough for a join of four variables over `MOST_VALUES`."""
SHORT_SENTENCE = 125_000
"""Every fact of a sentence of `FEW_WORDS`. These come before any proof, so they must be quick."""
SMALL_SENTENCE = 10 * SMALL
"""A sentence with few facts, over whose positions a parser still ranges."""
ONE_INPUT = 2_500_000
"""The largest input: enough for a quintic parser on `USUAL_WORDS`."""
OWN_FACTS = 2 * ONE_INPUT
"""Programs without inputs are run only once, so that run gets more."""
INFERENCES_PER_ITEM = 5
"""The limit on items follows from that on inferences. It stops a growing chain sooner."""
ONE_RUN = 100
"""What starting the agenda costs, so that many empty runs also use up an allowance."""
CYCLIC_COST = 20
"""How many times more an inference costs if it may be iterated."""
TINY = 4
"""Facts or words. A program that cannot be run on so few is at fault, and not the input."""
FEW_FACTS = 100
"""Up to here, an input with too many items is tried again on short proofs only."""
SHORT_PROOFS = (8, 4)
"""The facts in a proof for those further tries. Their items grow exponentially, so it halves."""

# Comparing on one input

EXACT_INFERENCES = 2_000
"""Below this the polynomials are also written out, which leaves nothing to chance."""
EXACT_PRODUCTS = 20_000
"""Of monomials, for that. It costs about as much as the inferences did."""
WEIGHTINGS = ((500, 4), (200_000, 2), (inf, 1))
"""Below each effort, the random weightings in one semiring. Any one may hide a difference."""
FEW_SAMPLES, SAMPLES, MANY_SAMPLES = 4, 12, 100
"""Single proofs to try where values can hide a difference: on any input, a full one, and the longest."""
ISOLATIONS = 3
"""Inputs that are shrunk to see past rounding. If three show nothing, the semiring makes them equal."""
SHRINKING = 12_000_000
"""For making a counterexample small. It is spent once, and a reader gains most from it."""
MERGING = SHRINKING // 10
"""The part of that for making two atoms one, which is tried for every pair of them."""

# One kind of input

BRIEF = 20_000
"""After this much, short sentences get only the facts that go left to right, until a proof was sought."""
ONE_FAMILY = 500_000
"""The inferences after which no more inputs of a kind are tried."""
CYCLIC_FAMILY = 2 * ONE_FAMILY
"""Full graphs, rings and random graphs, whose inferences count `CYCLIC_COST` times."""
ABDUCED = 3 * ONE_FAMILY
"""Inputs built from a proof, the only ones that reach a clause that needs rare facts."""
PATHS = 4 * ONE_FAMILY
"""Paths, the only inputs that get past a bound on the number of steps."""
LONGEST_SENTENCES = 4
"""All lengths together may cost as much as so many of the longest, as the sum of a cubic does."""
LABELLED_SHARE, THINNED_SHARE = 10, 4
"""A sentence with several labels, or with a part of its facts, gets one such part of `ONE_INPUT`."""

# Which inputs

USUAL_WORDS = 24
"""The default length, for which these numbers are set. They grow for those who ask for more."""
MOST_EFFORT = 4
"""Up to that many times the usual length, more length also brings more inputs."""
MOST_WORDS = 2_000
"""The longest sentence or path that is tried, to get past a number that a program mentions."""
FEW_WORDS = 5
"""The sentences that come first. Most differences between parsers show by four words."""
ABSENCE_WORDS = 8
"""Up to here facts and factors are also left out. A longer random sentence seldom has a proof."""
FURTHER, FURTHER_STEPS = 4 / 3, 8
"""One sentence so many times as long, and one path so much longer, for a bound just past the length asked."""
MANY_LABELS = 5
"""Short sentences get so many, for a clause that needs several distinct ones."""
MOST_VALUES = 12
"""In an input with every fact: more than the variables of any clause that people write."""
ACYCLIC_VALUES = (4, 4, 5, 6, 8, 12, 16)
"""In the graphs without cycles. The smallest comes twice, as its constants are placed at random."""
MOST_UNROLLED = 200
"""A path is as long as a program has rules, up to this, in case it is a recursion written out."""
RANDOM_FACT_BASES = 120
"""Each has about one fact for each value, where a missing fact matters most."""


def sparse_sentences(words: int) -> int:
    """Ten for each of the `ABSENCE_WORDS` lengths, or fewer for those who ask for little."""
    return min(10 * ABSENCE_WORDS, 4 * words)


def random_proofs(clauses: int, has_trees: bool) -> int:
    """A few for each clause, so that each is likely to be used. Full sentences already cover every tree."""
    return 20 if has_trees else min(600, 100 + 3 * clauses)
