"""Sentence F1 on the paragraphs of UD English EWT dev, as the official scorer counts it.

python benchmarks/sentences.py [DATA]
"""

import os
import sys
import time
from itertools import accumulate, pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

from deduction import read_conllu
from deduction.corpora import Tokenizer, read_sentences

DATA = os.environ.get("DEDUCTION_DATA", Path(__file__).resolve().parents[2] / "shared" / "data")


def spans(sentences):
    """The characters that each sentence covers, not counting spaces."""
    return set(pairwise(accumulate((len("".join(s.comment("text").split())) for s in sentences), initial=0)))


def main(data):
    gold = list(read_conllu(data / "ewt" / "en_ewt-ud-dev.conllu"))
    trees = list(read_conllu(data / "ewt" / "en_ewt-ud-train.conllu"))
    started = time.process_time()
    learned = Tokenizer.learn(trees)
    print(f"Learning the tokenizer takes {time.process_time() - started:.1f} s.\n")
    print("| Splitter | Precision | Recall | F1 |\n|---|--:|--:|--:|")
    with TemporaryDirectory() as folder, open(Path(folder, "dev.txt"), "w", encoding="utf-8") as text:
        for sentence in gold:
            starts = any(line.startswith(("# newpar", "# newdoc")) for line in sentence.comments)
            print("\n\n" if starts else " ", sentence.comment("text"), sep="", end="", file=text, flush=True)
        for name, tokenizer in ("Punctuation", Tokenizer()), ("Learned from the training set", learned):
            found = spans(read_sentences(text.name, format="text", tokenizer=tokenizer, split_sentences=True))
            right = 100 * len(found & spans(gold))
            f1 = 2 * right / (len(found) + len(gold))
            print(f"| {name} | {right / len(found):.1f} | {right / len(gold):.1f} | {f1:.1f} |")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else DATA))
