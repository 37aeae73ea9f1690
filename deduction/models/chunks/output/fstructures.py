"""F-structures: a dependency tree read as attributes and values, of which some are shared."""

from collections.abc import Iterator, Sequence
from typing import Any

from deduction.models.chunks.tree import Link, Tree
from deduction.models.chunks.words import BE, FINITE, HAVE, NOUNS, VERBS, WH, plain

FStructure = dict[str, Any]

MAX_NESTING = 100
"""What lies deeper is listed beside the structure that it belongs to, so that any JSON reader can take it."""

_FUNCTIONS = ("subj", "obj", "obj2", "predlink", "poss")
_MARKERS = {"det": "spec", "prep": "pcase", "compl": "compform", "cc": "coordform", "prt": "prt"}
_ARGUMENTS = ("subj", "obj", "obj2", "predlink", "comp", "xcomp")
_ORDER = (
    *("id", "pred", "tense", "modal", "aspect", "passive", "num", *_MARKERS.values()),
    *("focus", "topic", *_ARGUMENTS, "agent", "poss", "antecedent", "adjunct", "conj"),
)


class FStructures:
    """One for each content word of a tree. Its `id` is the number of the word."""

    def __init__(self, tree: Tree, links: Sequence[Link]) -> None:
        self._tree = tree
        self._of: dict[int, FStructure] = {}
        self._depths: dict[int, int] = {}
        self._homes: dict[int, int] = {}
        """For each word, the word in whose structure its own is written out."""
        top, *others = tree.below(0)[1:]
        self.root = self._new(top, 0)
        for word in others:
            if tree.heads[word] in self._of:
                self._add(word, self._of[tree.heads[word]])
        self._share(links)
        for own in self._of.values():
            for name in sorted(own, key=_ORDER.index):
                own[name] = own.pop(name)

    def with_references(self) -> FStructure:
        """The root without cycles: a shared value is written out once, and is `{"ref": id}` elsewhere."""
        homes = {word: self._of[home] for word, home in self._homes.items()}
        written: set[int] = set()

        def copy(value: Any, owner: FStructure | None) -> Any:
            if isinstance(value, list):
                return [copy(member, owner) for member in value]
            if not isinstance(value, dict):
                return value
            if value["id"] in written or homes.get(value["id"]) is not owner:
                return {"ref": value["id"]}
            written.add(value["id"])
            return {name: copy(own, value) for name, own in value.items()}

        root: FStructure = copy(self.root, None)
        return root

    def predicates(self) -> list[str]:
        """Each verb over the lemmas of its logical arguments. A passive has its agent, or `_`, first."""
        found = []
        for word, own in sorted(self._of.items()):
            if self._tree.tags[word] in VERBS and (self._tree.labels[word] != "mod" or "subj" in own):
                first = own.get("agent" if "passive" in own else "subj")
                rest = [own[name] for name in _ARGUMENTS["passive" not in own :] if name in own]
                if "passive" in own and "subj" not in own:
                    rest.insert(0, None)
                names = ", ".join(_name(argument) if argument else "_" for argument in (first, *rest))
                found.append(f"{_name(own, alone=True)}({names})")
        return found

    def _new(self, word: int, depth: int) -> FStructure:
        own = self._of[word] = {
            "id": word,
            "pred": self._tree.lemmas[word],
            **dict(_features(self._tree, word)),
        }
        self._depths[word] = depth
        return own

    def _add(self, word: int, above: FStructure) -> None:
        tree, label = self._tree, self._tree.labels[word]
        if label in ("punct", "aux") or tree.tags[word] == "POS":
            return
        if label in _MARKERS:
            words = [
                tree.forms[own].lower() for own in sorted(tree.below(word)) if tree.labels[own] != "punct"
            ]
            above[_MARKERS[label]] = " ".join([*above.get(_MARKERS[label], "").split(), *words])
            return
        name = _function(tree, word)
        while self._depths[above["id"]] >= MAX_NESTING:
            above, name = self._of[self._homes[above["id"]]], "adjunct"
        own = self._new(word, self._depths[above["id"]] + 1)
        self._homes[word] = above["id"]
        if name in ("adjunct", "conj") or name in above:
            above.setdefault("conj" if name == "conj" else "adjunct", []).append(own)
        else:
            above[name] = own

    def _share(self, links: Sequence[Link]) -> None:
        """From the top down, so that a value can be passed on through any depth."""
        tree = self._tree
        for word in self._of:
            is_fronted = tree.labels[word] in ("obj", "obj2") or (
                tree.labels[word] != "poss" and is_wh(tree, word)
            )
            if tree.heads[word] > word and is_fronted:
                self._front(word)
        meanings, controllers = dict(self._of), {}
        for link in sorted(links, key=lambda link: link.kind != "antecedent"):
            if link.head not in self._of or link.dependent not in self._of:
                continue
            if link.kind.endswith("control"):
                controllers[link.head] = link.dependent
                continue
            noun = meanings[link.dependent]
            pronouns = [own for own in tree.dependents(link.head, link.relation) if own in self._of]
            if link.relation in _FUNCTIONS:
                self._of[link.head][link.relation] = noun
                meanings |= dict.fromkeys(pronouns[:1], noun)
            elif pronouns:
                self._of[pronouns[0]]["antecedent"] = noun
            elif link.relation == "pobj":
                # In "the man I talked to", the preposition has been taken for a particle.
                self._of[link.head].pop("prt", None)
                self._of[link.head].setdefault("adjunct", []).append(noun)
        for word, own in self._of.items():
            subject = meanings[controllers[word]] if word in controllers else self._implied_subject(word)
            if subject and "subj" not in own:
                own["subj"] = subject

    def _front(self, word: int) -> None:
        """A wh-word is also the focus of its question. Another fronted phrase is its clause's topic."""
        tree, clause = self._tree, self._tree.heads[word]
        while tree.labels[clause] == "sentobj" and tree.heads[clause] > word:
            clause = tree.heads[clause]
        name = "topic" if tree.labels[clause] == "modrel" or not is_wh(tree, word) else "focus"
        if name not in self._of[clause] and self._depths[word] < MAX_NESTING:
            self._of[clause][name], self._homes[word] = self._of[word], clause

    def _implied_subject(self, word: int) -> FStructure | None:
        tree, label = self._tree, self._tree.labels[word]
        above = self._of.get(tree.heads[word], {})
        if tree.tags[word] not in VERBS:
            return None
        if label == "modpart":
            return above
        if (
            label == "sentobj"
            and word > tree.heads[word]
            and not tree.is_infinitive(word)
            and not _is_finite(tree, word)
        ):
            return above.get("obj") or above.get("subj")
        purpose = (
            label == "sentadj"
            and tree.is_infinitive(word)
            and above.keys().isdisjoint({"passive", "predlink"})
        )
        return above.get("subj") if purpose or label == "conj" else None


def is_wh(tree: Tree, word: int) -> bool:
    """Whether a word heads a wh-phrase."""
    return any(tree.tags[own] in WH for own in (word, *tree.dependents(word, "det", "poss")))


def _function(tree: Tree, word: int) -> str:
    label = tree.labels[word]
    if label == "sentobj":
        return "comp" if tree.dependent(word, "subj") or _is_finite(tree, word) else "xcomp"
    if label == "pobj" and tree.is_passive(tree.heads[word]) and tree.tags[word] not in VERBS:
        return "agent" if plain(tree.forms[tree.dependent(word, "prep")]) == "by" else "adjunct"
    return label if label in (*_FUNCTIONS, "conj") else "adjunct"


def _is_finite(tree: Tree, verb: int) -> bool:
    return any(tree.tags[word] in FINITE for word in (*tree.auxiliaries(verb), verb))


def _features(tree: Tree, word: int) -> Iterator[tuple[str, str | bool]]:
    tag = tree.tags[word]
    if tag in NOUNS:
        yield "num", "pl" if tag.endswith("S") else "sg"
    if tag not in VERBS:
        return
    auxiliaries = tree.auxiliaries(word)
    first = (*auxiliaries, word)[0]
    if tree.tags[first] == "MD" and first != word:
        yield "modal", tree.lemmas[first]
    elif tree.tags[first] in FINITE:
        yield "tense", "past" if tree.tags[first] == "VBD" else "present"
    pairs = [
        (plain(tree.forms[own]), tree.tags[after])
        for own, after in zip(auxiliaries, [*auxiliaries[1:], word], strict=False)
    ]
    aspects = {"perfect": (HAVE, "VBN"), "progressive": (BE, "VBG")}
    if found := [
        name
        for name, (forms, wanted) in aspects.items()
        if any(form in forms and after == wanted for form, after in pairs)
    ]:
        yield "aspect", " ".join(found)
    if tree.is_passive(word):
        yield "passive", True


def _name(own: FStructure, *, alone: bool = False) -> str:
    members = [own] if alone or "tense" in own else [own, *own.get("conj", ())]
    return " & ".join(f"{member['pred']} {member.get('prt', '')}".strip() for member in members)
