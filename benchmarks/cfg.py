"""The three parsing algorithms against NLTK's fastest chart parser, on the CommandTalk grammar.

    python benchmarks/cfg.py

We build each chart and count its trees, and the counts must be the published ones. NLTK only builds the
chart. The parsers take turns on each batch of sentences, so that other load on the machine hits all alike.
"""

import gc
import os
import sys
import time
from collections import Counter
from pathlib import Path

import nltk

import deduction
from deduction.grammars.cfg.charts import ALGORITHMS

DATA = Path(os.environ.get("DEDUCTION_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))
GRAMMAR = DATA / "commandtalk" / "commandtalk.cfg"
PEER = "NLTK `LeftCornerChartParser`"
BATCH = 18


def ours(algorithm):
    grammar = deduction.load_grammar(GRAMMAR)
    # The first sentence has the grammar indexed.
    grammar.parse([], algorithm=algorithm)

    def parse(words, count):
        if (found := grammar.parse(words, algorithm=algorithm).count) != count:
            sys.exit(f"{algorithm} counts {found}, not {count}, for: {' '.join(words)}")

    return parse


def theirs():
    parser = nltk.LeftCornerChartParser(nltk.CFG.fromstring(GRAMMAR.read_text("latin-1")))
    known = {s for rule in parser.grammar().productions() for s in rule.rhs() if isinstance(s, str)}
    return lambda words, count: known.issuperset(words) and parser.chart_parse(words)


def main():
    if not GRAMMAR.exists():
        sys.exit(f"There is no {GRAMMAR}. Set DEDUCTION_DATA.")
    lines = GRAMMAR.with_name("commandtalk_sentences.txt").read_text("latin-1").splitlines()
    cases = [(line.split()[2:], int(line.split()[0])) for line in lines if line[:1].isdigit()]
    parsers, loading, parsing = {}, Counter(), Counter()
    for name in (PEER, *ALGORITHMS):
        start = time.process_time()
        parsers[name] = theirs() if name == PEER else ours(name)
        loading[name] = time.process_time() - start
        # Otherwise each parser would pay for the cycle collector's scans of the others' grammars.
        gc.freeze()
    for at in range(0, len(cases), BATCH):
        for name, parse in parsers.items():
            start = time.process_time()
            for case in cases[at : at + BATCH]:
                parse(*case)
            parsing[name] += time.process_time() - start
    print(f"| Parser | Loading | {len(cases)} sentences | Speed | With loading |\n|---|--:|--:|--:|--:|")
    for name in parsers:
        whole = (loading[PEER] + parsing[PEER]) / (loading[name] + parsing[name])
        print(
            f"| {name if name == PEER else f'`{name}`'} | {loading[name]:.1f} s | {parsing[name]:.1f} s "
            f"| {parsing[PEER] / parsing[name]:.1f}× | {whole:.1f}× |"
        )


if __name__ == "__main__":
    main()
