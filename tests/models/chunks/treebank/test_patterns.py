"""The gold relations come from these patterns, so each is tested on a tree written for it."""

import random

import pytest

from deduction import read_penn
from deduction.corpora.penn import parse_brackets
from deduction.models.chunks.treebank.extraction import extract


def gold(text):
    (tree,) = parse_brackets([text], "tree")
    return extract(tree)


def relations(text):
    found = gold(text)
    tree = found.tree
    arcs = [(tree.labels[word], tree.heads[word], word) for word in tree.words if tree.heads[word]]
    arcs += [(f"{link.kind}:{link.relation}", link.head, link.dependent) for link in found.links]
    return {
        f"{label}({tree.forms[head]},{tree.forms[word]})"
        for label, head, word in arcs
        if label not in ("det", "punct")
    }


CASES = {
    "subj": ("(S (NP-SBJ (PRP he)) (VP (VBZ sleeps)))", "subj(sleeps,he)"),
    "obj and obj2": (
        "(VP (VBD gave) (NP (PRP her)) (NP (NNS kisses)))",
        "obj(gave,her) obj2(gave,kisses)",
    ),
    "adj": ("(VP (VBD ate) (NP-TMP (NN yesterday)))", "adj(ate,yesterday)"),
    "sentobj": (
        "(VP (VBD saw) (SBAR (-NONE- 0) (S (NP-SBJ (PRP they)) (VP (VBD came)))))",
        "sentobj(saw,came) subj(came,they)",
    ),
    "pobj and prep": ("(VP (VBD slept) (PP-LOC (IN in) (NP (NN bed))))", "pobj(slept,bed) prep(bed,in)"),
    "modpp": ("(NP (NP (NN draft)) (PP (IN of) (NP (NN paper))))", "modpp(draft,paper) prep(paper,of)"),
    "modpart": ("(NP (NP (NN report)) (VP (VBN written) (NP (-NONE- *))))", "modpart(report,written)"),
    "compl": (
        "(S (NP-SBJ (-NONE- *)) (VP (TO to) (VP (VB eat) (NP (NNS apples)))))",
        "compl(eat,to) obj(eat,apples)",
    ),
    "a predicate is no object": (
        "(S (NP-SBJ (NNP Sam)) (VP (VBZ is) (NP-PRD (DT a) (NN cook))))",
        "subj(is,Sam) predlink(is,cook)",
    ),
    "an adverbial clause is no complement": (
        "(VP (VBD left) (SBAR-PRP (IN because) (S (NP-SBJ (PRP it)) (VP (VBD rained)))))",
        "sentadj(left,rained) compl(rained,because) subj(rained,it)",
    ),
    "a preposition of two words": (
        "(VP (VBD left) (PP (IN because) (IN of) (NP (NN rain))))",
        "pobj(left,rain) prep(rain,of) mod(of,because)",
    ),
    "passive": (
        "(S (NP-SBJ-1 (NNP Sam)) (VP (VBZ has) (VP (VBN been) (VP (VBN seen) (NP (-NONE- *-1))))))",
        "subj(seen,Sam) aux(seen,has) aux(seen,been)",
    ),
    "subject control": (
        "(S (NP-SBJ-1 (NNP Sam)) (VP (VBD tried) (S (NP-SBJ (-NONE- *-1)) (VP (TO to) (VP (VB go))))))",
        "subj(tried,Sam) sentobj(tried,go) compl(go,to) subject_control:subj(go,Sam)",
    ),
    "subject control as CRAFT writes it": (
        "(S (NP-SBJ-1 (NNP Sam)) (VP (VBD tried) (S (NP-SBJ-1 (-NONE- *PRO*)) (VP (TO to) (VP (VB go))))))",
        "subj(tried,Sam) sentobj(tried,go) compl(go,to) subject_control:subj(go,Sam)",
    ),
    "object control": (
        "(VP (VBD urged) (NP-1 (NNP Kim)) (S (NP-SBJ (-NONE- *-1)) (VP (TO to) (VP (VB go)))))",
        "obj(urged,Kim) sentobj(urged,go) compl(go,to) object_control:subj(go,Kim)",
    ),
    "raising to object": (
        "(VP (VBD expected) (S (NP-SBJ (NNP Kim)) (VP (TO to) (VP (VB go)))))",
        "obj(expected,Kim) sentobj(expected,go) compl(go,to) object_control:subj(go,Kim)",
    ),
    "raising through a chain of traces": (
        "(S (NP-SBJ-1 (NNP Sam)) (VP (VBZ seems) (S (NP-SBJ-2 (-NONE- *-1)) (VP (TO to) (VP (VB try)"
        " (S (NP-SBJ (-NONE- *-2)) (VP (TO to) (VP (VB go)))))))))",
        "subj(seems,Sam) sentobj(seems,try) sentobj(try,go) compl(try,to) compl(go,to)"
        " subject_control:subj(try,Sam) subject_control:subj(go,Sam)",
    ),
    "subject relative as CRAFT writes it": (
        "(NP (NP (NN man)) (SBAR (WHNP-1 (WP who)) (S (NP-SBJ-1 (-NONE- *T*)) (VP (VBD left)))))",
        "modrel(man,left) subj(left,who) antecedent:subj(left,man)",
    ),
    "object relative": (
        "(NP (NP (NN man)) (SBAR (WHNP-1 (WP who))"
        " (S (NP-SBJ (PRP you)) (VP (VBD saw) (NP (-NONE- *T*-1))))))",
        "modrel(man,saw) subj(saw,you) obj(saw,who) antecedent:obj(saw,man)",
    ),
    "relative without a pronoun": (
        "(NP (NP (NN man)) (SBAR (WHNP-1 (-NONE- 0))"
        " (S (NP-SBJ (PRP you)) (VP (VBD saw) (NP (-NONE- *T*-1))))))",
        "modrel(man,saw) subj(saw,you) antecedent:obj(saw,man)",
    ),
    "question across a clause": (
        "(SBARQ (WHNP-1 (WP Who)) (SQ (VBP do) (NP-SBJ (PRP you)) (VP (VB think)"
        " (SBAR (-NONE- 0) (S (NP-SBJ (PRP she)) (VP (VBD met) (NP (-NONE- *T*-1))))))))",
        "aux(think,do) subj(think,you) sentobj(think,met) subj(met,she) obj(met,Who)",
    ),
    "a fronted second object": (
        "(SBAR (WHNP-1 (WP what)) (S (NP-SBJ (PRP I)) (VP (VBD gave) (NP (PRP her)) (NP (-NONE- *T*-1)))))",
        "subj(gave,I) obj(gave,her) obj2(gave,what)",
    ),
    "a stranded preposition": (
        "(SBAR (WHNP-1 (WP who)) (S (NP-SBJ (PRP I)) (VP (VBD talked) (PP (TO to) (NP (-NONE- *T*-1))))))",
        "subj(talked,I) pobj(talked,who) prep(who,to)",
    ),
    "a moved clause": (
        "(S (S-TPC-1 (NP-SBJ (NNP Sam)) (VP (VBD left))) (, ,) (NP-SBJ (NNP Kim))"
        " (VP (VBD said) (SBAR (-NONE- 0) (S (-NONE- *T*-1)))))",
        "subj(left,Sam) subj(said,Kim) sentobj(said,left)",
    ),
    "a list": (
        "(NP (NNS cats) (, ,) (JJ old) (NNS dogs) (CC and) (NNS birds))",
        "conj(cats,dogs) conj(cats,birds) cc(birds,and) mod(dogs,old)",
    ),
    "an apposition is no list": ("(NP (NP (NNP Sam)) (, ,) (NP (DT a) (NN cook)))", "appos(Sam,cook)"),
    "a possessor": ("(NP (NP (NNP Sam) (POS 's)) (NN dog))", "poss(dog,Sam) mod(Sam,'s)"),
    "a trace without an antecedent": ("(VP (VBD saw) (NP (-NONE- *T*-7)) (ADVP (RB then)))", "adv(saw,then)"),
}


@pytest.mark.parametrize("name", CASES)
def test_a_pattern_yields_its_relations_and_no_others(name):
    text, expected = CASES[name]
    assert relations(text) == set(expected.split())


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("passive", {("NP trace", "passive subject"): 1}),
        ("modpart", {("NP PRO", "modpart"): 1}),
        ("compl", {("NP PRO", "free infinitive"): 1}),
        ("subject control as CRAFT writes it", {("NP trace", "control or raising"): 1}),
        ("object relative", {("WHNP trace", "relative clause"): 1}),
        ("sentobj", {("empty complementizer", "needs no relation"): 1}),
        ("a trace without an antecedent", {("WHNP trace", "not covered"): 1}),
    ],
)
def test_each_trace_is_counted_by_type_and_pattern(name, expected):
    assert gold(CASES[name][0]).traces == expected


def test_chunks_are_base_noun_and_verb_groups():
    found = gold(
        "(S (NP-SBJ (NP (DT The) (JJ old) (PRN (-LRB- -LRB-) (JJ grey) (-RRB- -RRB-)) (NN dog))"
        " (PP (IN of) (NP (NNP Sam))))"
        " (VP (VBZ has) (RB not) (VP (VBN slept) (ADVP (RB very) (RB well)))) (. .))"
    )
    forms = found.tree.forms
    assert [
        (kind, " ".join(forms[word] for word in words), forms[head]) for kind, words, head in found.chunks
    ] == [
        ("noun", "The old dog", "dog"),
        ("prep", "of", "of"),
        ("noun", "Sam", "Sam"),
        ("verb", "has not slept", "slept"),
        ("adv", "very well", "well"),
        ("adj", "grey", "grey"),
    ]


def test_a_treebank_reads_as_analyses(toy_brackets):
    passive, agent, *_ = read_penn(toy_brackets)
    assert (passive.predicates, agent.predicates) == (["see(_, Sam)"], ["write(Kim, letter)"])


def random_brackets(generator, depth):
    if depth == 0 or generator.random() < 0.25:
        leaves = "NN dog|VBN seen|VBD was|VB go|TO to|IN of|CC and|WP who|POS 's|, ,|PP odd|NP odd|SBAR odd"
        empty = ["-NONE- *-1", "-NONE- *T*-1", "-NONE- *T*-2", "-NONE- *", "-NONE- 0"]
        return f"({generator.choice([*leaves.split('|'), *empty])})"
    label = generator.choice(["S", "S", "SBAR", "NP", "NP", "NP-SBJ", "VP", "VP", "PP", "WHNP", "ADJP", "X"])
    children = [random_brackets(generator, depth - 1) for _ in range(generator.choice([1, 1, 2, 2, 3]))]
    return f"({label}{generator.choice(['', '', '-1', '-2'])} {' '.join(children)})"


def test_any_well_formed_brackets_give_one_dependency_tree():
    generator = random.Random(0)
    for _ in range(1500):
        text = f"(S (NN a) {random_brackets(generator, 5)})"
        found = gold(text)
        assert len(found.tree.dependents(0)) == 1, text
        assert sorted(found.tree.below(0)[1:]) == list(found.tree.words), text
        chunked = [word for chunk in found.chunks for word in chunk.words]
        assert len(chunked) == len(set(chunked)), text
