"""Random small XDGs, and their analyses by trying every graph against the definitions of the principles."""

import random
from functools import cache
from itertools import permutations, product

LABELS = {"id": ("a", "b"), "lp": ("f", "g"), "pa": ("x",)}
BOUNDS = {"!": (1, 1), "?": (0, 1), "*": (0, 99)}
OPTIONAL = ("agreement", "climbing", "projectivity", "order", "linking")


def random_grammar(seed):
    """Entries for the words u and v, and for the group "p q", in which p governs q."""
    rng = random.Random(seed)

    def entry(word):
        marks = {
            (side, name): {
                label: rng.choice("??**" + "!" * (side == "out" and rng.random() < 0.3))
                for label in (*labels, *(("root",) if side == "in" else ()))
                if rng.random() < 0.85
            }
            for name, labels in LABELS.items()
            for side in ("in", "out")
        }
        if rng.random() < 0.3:
            marks["in", "pa"]["del"] = "?"
        return {
            "word": word,
            "marks": marks,
            "order": rng.sample(["f", "g", "self"], rng.randint(1, 3)),
            "link": rng.choice([None, ["a"], ["a", "b"], ["a/b"], ["b", "up(a)"]]),
            "number": rng.choice([["sg"], ["pl"], ["sg", "pl"]]),
            "agree": rng.sample(LABELS["id"], rng.randint(0, 1)),
        }

    entries = [entry(word) for word in "uuvpq"]
    entries[3]["marks"]["out", "id"]["a"] = rng.choice("!*")
    entries[4]["marks"]["in", "id"]["a"] = "?"
    return {"entries": entries, "principles": {name for name in OPTIONAL if rng.random() < 0.8}}


def text_of(grammar):
    def listed(items):
        return f"[{', '.join(items)}]"

    def description(entry):
        features = {name: [] for name in LABELS}
        for (side, name), marks in entry["marks"].items():
            features[name].append(f"{side}({listed(label + mark for label, mark in marks.items())})")
        features["id"].append(f"features([number: {listed(entry['number'])}])")
        features["id"].append(f"agree({listed(f'{label} -> number' for label in entry['agree'])})")
        features["lp"].append(f"order({listed(entry['order'])})")
        features["pa"] += [f"link([x -> {listed(entry['link'])}])"] if entry["link"] else []
        return listed(f"{name}: {listed(items)}" for name, items in features.items())

    def principles(*names):
        return [name for name in names if name.partition("(")[0] in grammar["principles"]]

    *plain, p, q = grammar["entries"]
    return "\n".join(
        [
            "formalism(xdg). semantics(pa).",
            f"dimension(id, [a, b], {listed(['tree', 'valency', *principles('agreement')])}).",
            "dimension(lp, [f, g], "
            + listed(["tree", "valency", *principles("climbing(id)", "projectivity", "order")])
            + ").",
            f"dimension(pa, [x], {listed(['dag', 'valency', *principles('linking(id)')])}).",
            *(f"word({entry['word']}, {description(entry)})." for entry in plain),
            f"group(pq, pq, [p: {description(p)}, q: {description(q)}], [id: [a(p, q)]]).",
        ]
    )


def below(arcs, node):
    found, pending = set(), [node]
    while pending:
        mother = pending.pop()
        daughters = {d for h, d, _ in arcs if h == mother} - found
        found |= daughters
        pending += daughters
    return found


@cache
def graphs(size, name):
    """Every tree, or for pa every dag with any isolated words deleted, with the edges from node 0."""
    words, found = range(1, size + 1), []
    if name != "pa":
        mothers = [
            [(0, d, "root"), *((h, d, x) for h in words if h != d for x in LABELS[name])] for d in words
        ]
        return [
            frozenset(edges)
            for edges in product(*mothers)
            if sum(h == 0 for h, _, _ in edges) == 1 and len(below(edges, 0)) == size
        ]
    pairs = [(h, d, "x") for h, d in permutations(words, 2)]
    for chosen in product([False, True], repeat=len(pairs)):
        arcs = [arc for arc, taken in zip(pairs, chosen, strict=True) if taken]
        if not any(word in below(arcs, word) for word in words):
            tops = [
                [(0, w, "root")] + [(0, w, "del")] * all(h != w for h, _, _ in arcs)
                for w in words
                if all(d != w for _, d, _ in arcs)
            ]
            found += [frozenset([*arcs, *edges]) for edges in product(*tops)]
    return found


def valent(edges, name, chosen):
    for word, entry in chosen.items():
        for side, end in (("out", 0), ("in", 1)):
            labels, marks = [edge[2] for edge in edges if edge[end] == word], entry["marks"][side, name]
            if not set(labels) <= marks.keys():
                return False
            if not all(BOUNDS[m][0] <= labels.count(label) <= BOUNDS[m][1] for label, m in marks.items()):
                return False
    return True


def agrees(tree, chosen):
    return any(
        all(numbers[h - 1] == numbers[d - 1] for h, d, x in tree if h and x in chosen[h]["agree"])
        for numbers in product(*(entry["number"] for entry in chosen.values()))
    )


def ordered(tree, chosen):
    for word, entry in chosen.items():
        fields = [
            [word] if x == "self" else [d for h, d, y in tree if (h, y) == (word, x)] for x in entry["order"]
        ]
        if any(
            v > w for i, early in enumerate(fields) for late in fields[i + 1 :] for v in early for w in late
        ):
            return False
    return True


def projective(tree, size):
    yields = (below(tree, word) | {word} for word in range(1, size + 1))
    return all(max(words) - min(words) + 1 == len(words) for words in yields)


def linked(dag, tree, chosen, uses):
    def ends(starts, path):
        for step in path.split("/"):
            up = step.startswith("up")
            starts = {
                e[not up] for e in tree if e[0] and e[up] in starts and e[2] == (step[3] if up else step)
            }
        return starts

    def stand_ins(word):
        """The head of a group in the dag is also reached at a deleted word, or at p, its head in the tree."""
        for p, q in (use for use in uses if word in use):
            other = p + q - word
            if (0, other, "del") in dag or (other == p and (q, p, "x") in dag):
                return {word, other}
        return {word}

    for head, dependent, _ in dag:
        if head and chosen[head]["link"]:
            mates = next((set(use) for use in uses if head in use), {head})
            if not any(stand_ins(dependent) & ends(mates, path) for path in chosen[head]["link"]):
                return False
    return True


def analyses(grammar, words):
    """Each as its three sets of edges and its uses of the group."""
    found, size, wanted = set(), len(words), grammar["principles"]
    ps, qs = ([number for number, word in enumerate(words, 1) if word == letter] for letter in "pq")
    pairings = [list(zip(ps, order, strict=True)) for order in permutations(qs)] if len(ps) == len(qs) else []
    for entries in product(*([entry for entry in grammar["entries"] if entry["word"] == w] for w in words)):
        chosen = dict(enumerate(entries, 1))
        # The edge of the group adds a! to whatever p allows, and the judge's pairings require that edge.
        ids, lps, pas = ([g for g in graphs(size, name) if valent(g, name, chosen)] for name in LABELS)
        ids = [tree for tree in ids if "agreement" not in wanted or agrees(tree, chosen)]
        lps = [tree for tree in lps if "order" not in wanted or ordered(tree, chosen)]
        lps = [tree for tree in lps if "projectivity" not in wanted or projective(tree, size)]
        for tree, uses in product(ids, pairings):
            daughters = {(h, d) for h, d, label in tree if label == "a" and h in ps}
            if not daughters >= set(uses):
                continue
            flat = [t for t in lps if "climbing" not in wanted or all(d in below(tree, h) for h, d, _ in t)]
            dags = [dag for dag in pas if "linking" not in wanted or linked(dag, tree, chosen, uses)]
            groups = frozenset(tuple(sorted(use)) for use in uses)
            found |= {(tree, lp, pa, groups) for lp, pa in product(flat, dags)}
    return found
