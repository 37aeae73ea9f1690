"""What is done with an input of each kind: it is read, and then used. Only DeductionError may come out."""

import json
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

import deduction
from deduction.base.errors import DeductionError

ROOT = Path(__file__).resolve().parents[2]
MODELS = sorted((ROOT / "tests" / "models" / "fixtures").glob("*.model"))


def program(path):
    loaded = deduction.load(path)
    str(loaded)
    for semiring in ("count", "viterbi"):
        with suppress(DeductionError):
            loaded.evaluate(semiring, engine="agenda", max_items=200, max_inferences=1000).answers("goal")


def grammar(path):
    """The sentence to parse is in a comment on the first line."""
    from deduction.base.files import read_text
    from deduction.grammars.loading import read_grammar

    text = read_text(path)
    loaded = read_grammar(text, "grammar.cfg" if text.startswith("#") else "grammar.pl")
    parses = loaded.parse(text.partition("\n")[0].split()[1:9])
    if parses and parses.count:
        for _, analysis in parses.top(2):
            for format in loaded.formats:
                getattr(analysis, f"to_{format}", str)()


def conllu(path):
    from deduction.corpora import read_sentences

    for sentence in read_sentences(path, on_error=str):
        sentence.to_conllu()
    sentences = list(deduction.read_conllu(path))
    for sentence in sentences:
        deduction.draw(sentence)
    str(deduction.score(sentences, sentences))


def penn(path):
    from deduction.base.files import read_lines
    from deduction.corpora.penn import parse_brackets
    from deduction.models.chunks.treebank.extraction import extract

    for tree in parse_brackets(read_lines(path), path.name, str):
        extract(tree)


def certificate(path):
    str(deduction.Derivation.replay(path))


def model(path):
    """The input is a fixture's name and changes to its state. The file gets a correct checksum."""
    from deduction.models.storage import encode

    name, changes = json.loads(path.read_text())
    method, state = stored(name)
    for keys, change in changes:
        with suppress(LookupError, TypeError, AttributeError, ValueError):
            state = _changed(state, keys, change)
    loaded = deduction.load_model(encode(method, state))
    for analysis in loaded.parse(["Kim didn't feed the old cat that Sandy saw in town.", "Zxq"]):
        analysis.to_conllu()


@cache
def stored(name):
    from deduction.models.storage import decode

    return decode(MODELS[0].with_name(name).read_bytes(), None)


CHANGES = {
    "empty": lambda old: old[:0],
    "first": lambda old: old[:1],
    "half": lambda old: old[: len(old) // 2],
    "shorter": lambda old: old[:-1],
    "reversed": lambda old: old[::-1],
    "twice": lambda old: np.concatenate([old, old]) if isinstance(old, np.ndarray) else old * 2,
    "fewer keys": lambda old: dict(list(old.items())[1:]),
    "more keys": lambda old: {**old, "other": list(old.values())[-1]},
    "bytes": lambda old: old.astype(np.uint8),
    "wide": lambda old: old.astype(np.int64),
    "floats": lambda old: old.astype(np.float32),
    "matrix": lambda old: old[:, None],
    "flat": lambda old: old.ravel(),
    "negative": lambda old: np.full(old.shape, -1).astype(old.dtype),
    "zeros": lambda old: np.zeros(old.shape, old.dtype),
    "huge": lambda old: np.full(
        old.shape, np.inf if old.dtype.kind == "f" else np.iinfo(old.dtype).max, old.dtype
    ),
    "nan": lambda old: np.full(old.shape, np.nan, np.float32),
}


def _changed(state, keys, change):
    """A change is a name from CHANGES, or a list that holds the new value."""
    if not keys:
        return CHANGES[change](state) if isinstance(change, str) else change[0]
    copy = state.copy()
    copy[keys[0]] = _changed(state[keys[0]], keys[1:], change)
    return copy


READERS = {reader.__name__: reader for reader in (program, grammar, conllu, penn, model, certificate)}

_SENTENCES = {
    "agreement.pl": "every heron sees some fish",
    "clitics.pl": "Ana te lo quiere poder dar",
    "control.pl": "Kim tries to leave",
    "paraphrases.pl": "He takes her out",
    "sandy.pl": "Sandy gave the dog a bone",
    "telescope.pcfg": "Kim saw the heron on a hill",
    "telescope.pl": "Pilar saw a man with a telescope",
    "topicalization.pl": "beans Fernando thought Carlos eats",
    "valency.pl": "Sandy gave the dog a bone",
}
_BRACKETS = """( (S (NP-SBJ-1 (NNP Kim)) (VP (VBD was) (VP (VBN seen) (NP (-NONE- *-1))
  (PP (IN by) (NP (NP (DT the) (NN dog)) (SBAR (WHNP-2 (WDT that)) (S (NP-SBJ (-NONE- *T*-2))
  (VP (VBZ barks) (CC and) (VBZ bites)))))))) (. .)) )
(ROOT (NP=3 (-LRB- -LRB-) (NP (NNP Sandy) (POS 's)) (JJ old) (NNS cats) (-RRB- -RRB-)))
"""


def seeds(reader):
    """Valid inputs, from the files that ship and from the manual."""
    if reader == "model":
        return [json.dumps([path.name, []]) for path in MODELS]
    if reader == "penn":
        return [_BRACKETS]
    if reader == "conllu":
        blocks = (ROOT / "examples" / "treebank.conllu").read_text().split("\n\n")
        return [*(f"{block}\n\n" for block in blocks), "Kim didn't go (home), e.g. at 3.5 p.m.\n"]
    if reader == "certificate":
        return [path.read_text() for path in ROOT.glob("schemata/*head.certificate.pl")]
    files = [(path.name, path.read_text()) for path in ROOT.glob("[eps]*/*.p[lc]*")]
    for page in ROOT.glob("docs/**/*.md"):
        files += re.findall(r'title="(\w+\.(?:pl|cfg))"\n(.*?)```', page.read_text(), re.DOTALL)
    if reader == "program":
        return [text for name, text in files if len(text) < 2000 and "formalism(" not in text]
    return [
        f"{'%' if name.endswith('.pl') else '#'} {_SENTENCES.get(name, 'Kim sleeps')}\n{text}"
        for name, text in files
        if name in _SENTENCES or name.endswith("cfg") or re.search(r"^formalism\(|-->", text, re.MULTILINE)
    ]
