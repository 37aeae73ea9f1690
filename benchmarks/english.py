"""The chunk parser on everyday English, against answers that do not come from its extraction patterns.

    python benchmarks/english.py MODEL [--errors]

It scores the short sentences in sentences/ by construction, and the development set of UD English EWT by its
nsubj, obj and obl arcs. EWT is in ../shared/data, or in the folder that DEDUCTION_DATA names.
"""

import os
import sys
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import deduction

HERE = Path(__file__).parent
DATA = Path(os.environ.get("DEDUCTION_DATA", HERE.parents[1] / "shared" / "data"))
SUITES = ("tuning", "held_out")
UNIVERSAL = {"subj": "nsubj", "obj": "obj", "obj2": "obj", "pobj": "obl", "adjpp": "obl", "adj": "obl"}


def read_suite(name):
    """The construction, the text and the predicates of each sentence."""
    construction = ""
    for line in (HERE / "sentences" / f"{name}.txt").read_text("utf-8").splitlines():
        if line.startswith("["):
            construction = line.strip("[]")
        elif " => " in line:
            yield construction, *line.split(" => ")


def suite_results(model, name):
    """For each sentence, what `read_suite` gives and the model's predicates."""
    rows = list(read_suite(name))
    analyses = model.parse([text for _, text, _ in rows])
    return [(*row, " ".join(analysis.predicates)) for row, analysis in zip(rows, analyses, strict=True)]


def gold_arcs(tree):
    """An indirect object counts as an object, and a subtype such as nsubj:pass as its type."""
    labels = (label.partition(":")[0].replace("iobj", "obj") for label in tree.labels)
    arcs = zip(labels, tree.heads, range(1, len(tree) + 1), strict=True)
    return {arc for arc in arcs if arc[0] in UNIVERSAL.values()}


def our_arcs(tree):
    """Those of a parse, with the conventions of UD: a copula is no head, and "there" is no subject."""
    words = dict(enumerate(tree, 1))
    arcs = set()
    for number, word in words.items():
        if word.deprel not in UNIVERSAL or word.xpos == "EX":
            continue
        if word.xpos.startswith("VB") and word.deprel != "obj":
            continue  # A clause is a csubj or an advcl.
        arcs.add((UNIVERSAL[word.deprel], word.head, number))
    for copula in (number for number, word in words.items() if word.lemma == "be"):
        own = {word.deprel: number for number, word in reversed(words.items()) if word.head == copula}
        predicate = own.get("predlink") or own.get("pobj")
        if predicate and "subj" in own and words[own["subj"]].xpos == "EX":
            arcs |= {("nsubj", copula, own["predlink"])} if "predlink" in own else set()
        elif predicate:
            arcs = {(r, predicate if h == copula else h, d) for r, h, d in arcs if d != predicate}
    return arcs


def ud_scores(model, trees, **options):
    """The precision and recall of each relation, and the share of right tags."""
    plain = [replace(t, words=tuple(deduction.Word(w.form, xpos=w.xpos) for w in t)) for t in trees]
    gold, found, right, tags = Counter(), Counter(), Counter(), 0
    for tree, parse in zip(trees, model.parse(plain, **options), strict=True):
        expected, ours = gold_arcs(tree), our_arcs(parse)
        for counts, arcs in ((gold, expected), (found, ours), (right, expected & ours)):
            counts.update(arc[0] for arc in arcs)
        tags += sum(a.xpos == b.xpos for a, b in zip(tree, parse, strict=True))
    scores = {r: (100 * right[r] / found[r], 100 * right[r] / gold[r]) for r in ("nsubj", "obj", "obl")}
    return scores, 100 * tags / sum(map(len, trees))


def main():
    model = deduction.load_model(sys.argv[1])
    table = defaultdict(lambda: {name: [] for name in SUITES})
    results = {name: suite_results(model, name) for name in SUITES}
    for name, rows in results.items():
        for construction, text, expected, found in rows:
            table[construction][name].append(found == expected)
            if found != expected and "--errors" in sys.argv:
                print(f"{name}: {text} gives {found}, not {expected}", file=sys.stderr)
    table["All"] = {name: [row[2] == row[3] for row in rows] for name, rows in results.items()}
    print("| Construction | Tuned on | Held out |\n|---|---|---|")
    for construction, marks in table.items():
        print(f"| {construction} |", " | ".join(f"{sum(own)} of {len(own)}" for own in marks.values()), "|")

    trees = list(deduction.read_conllu(DATA / "ewt" / "en_ewt-ud-dev.conllu"))
    print("\n| Precision / recall | `nsubj` | `obj` | `obl` |\n|---|---|---|---|")
    for retag in (False, True):
        scores, tags = ud_scores(model, trees, retag=retag)
        title = f"EWT, own tags ({tags:.1f}% right)" if retag else "EWT, gold tags"
        print(f"| {title} |", " | ".join(f"{p:.1f} / {r:.1f}" for p, r in scores.values()), "|", flush=True)


if __name__ == "__main__":
    main()
