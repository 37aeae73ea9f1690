"""Extensible Dependency Grammar: a sentence of 15 words under a lexicon of 1,000 entries and more.

The lexicon is examples/control.pl and made-up nouns, verbs and groups.
The first row, with little more than the sentence's own words, is the peer.
"""

import time
from pathlib import Path

from deduction.grammars.loading import read_grammar

BASE = (Path(__file__).resolve().parent.parent / "examples" / "control.pl").read_text("utf-8")
SENTENCE = "w1 often tries to persuade w2 to try to persuade w3 to w4 w5 out"


def entries(number: int) -> str:
    """Each made-up word is a noun, three kinds of verb, and the verb of a group with a particle."""
    word = f"w{number}"
    return f"""
        word({word}, n{number}, [noun, id: [features([number: sg])]]).
        word({word}, i{number}, [infinitive]).
        word({word}, t{number}, [infinitive, transitive]).
        word({word}, f{number}, [plural, transitive]).
        group(g{number}, p{number}, [{word}: [infinitive, transitive], out], [id: [part({word}, out)]]).
    """


def seconds(work):
    best = float("inf")
    for _ in range(5):
        start = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - start)
    return best, result


def main() -> None:
    print("| Entries | Load | All analyses | Analyses | Paraphrase |\n|---|---|---|---|---|")
    for words in (5, 162, 1662):
        text = BASE + "".join(map(entries, range(1, words + 1)))
        loading, grammar = seconds(lambda text=text: read_grammar(text, "lexicon.pl"))
        parsing, count = seconds(lambda grammar=grammar: grammar.parse(SENTENCE).count)
        paraphrasing, _ = seconds(lambda grammar=grammar: grammar.paraphrase(SENTENCE))
        size = sum(len(member) for group in grammar.groups for member in group.members)
        print(f"| {size:,} | {loading:.2f} s | {parsing:.2f} s | {count} | {paraphrasing:.2f} s |")


if __name__ == "__main__":
    main()
