"""The irregular forms of English, and the stems of regular ones."""

import re
from collections.abc import Iterator

from deduction.models.chunks.words.tags import BE

# The base, the past tense, and the participle if it differs from that.
_PRINCIPAL_PARTS = """
arise arose arisen, awake awoke awoken, bear bore borne, bear bore born, beat beat beaten,
become became become, begin began begun, bend bent, bet bet, bid bid, bind bound, bite bit bitten, bleed bled,
blow blew blown, break broke broken, breed bred, bring brought, build built, burst burst, buy bought,
cast cast, catch caught, choose chose chosen, cling clung, come came come, cost cost, creep crept, cut cut,
deal dealt, dig dug, do did done, draw drew drawn, drink drank drunk, drive drove driven, eat ate eaten,
fall fell fallen, feed fed, feel felt, fight fought, find found, flee fled, fling flung, fly flew flown,
forbid forbade forbidden, forget forgot forgotten, forgive forgave forgiven, freeze froze frozen, get got,
get got gotten, give gave given, go went gone, grow grew grown, hang hung, have had, hear heard,
hide hid hidden, hit hit, hold held, hurt hurt, keep kept, kneel knelt, know knew known, lay laid, lead led,
leave left, lend lent, let let, light lit, lose lost, make made, mean meant, meet met,
overcome overcame overcome, pay paid, put put, quit quit, read read, ride rode ridden, ring rang rung,
rise rose risen, run ran run, say said, see saw seen, seek sought, sell sold, send sent, set set,
shake shook shaken, shed shed, shine shone, shoot shot, show showed shown, shrink shrank shrunk, shut shut,
sing sang sung, sink sank sunk, sit sat, sleep slept, slide slid, speak spoke spoken, spend spent, spin spun,
split split, spread spread, spring sprang sprung, stand stood, steal stole stolen, stick stuck, sting stung,
strike struck, swear swore sworn, sweep swept, swim swam swum, swing swung, take took taken, teach taught,
tear tore torn, tell told, think thought, throw threw thrown, undergo underwent undergone,
understand understood, upset upset, wake woke woken, wear wore worn, weep wept, win won,
withdraw withdrew withdrawn, write wrote written
"""
_PARTS = [own.split() for own in _PRINCIPAL_PARTS.split(",")]
PAST_TENSES = frozenset(parts[1] for parts in _PARTS)
PARTICIPLES = frozenset(parts[-1] for parts in _PARTS)

_OTHER_VERBS = f"be {' '.join(BE)}, do does, go goes, have has 've, lie lying, die dying"
_NOUNS = "child children, foot feet, man men, mouse mice, tooth teeth, woman women, species species"
IRREGULAR = {
    part: {form: lemma for lemma, *forms in map(str.split, text.split(",")) for form in forms}
    for part, text in (
        ("verb", f"{_OTHER_VERBS},{_PRINCIPAL_PARTS}"),
        ("noun", _NOUNS),
        ("adj", "good better best"),
    )
}
"""For each part of speech, the lemma of each irregular form."""

_SILENT_E = re.compile(
    r"(?:[vc]it|uad|uid|uir|[^aeiou](?:at|id|ad|ud|ur|ir|in|ut|ar|ib|ak|ik|ok|om)|[cvuz]|[^s]s|[^aeiourl]l|[dr]g)$"
)


def stems_of(word: str, ending: str) -> Iterator[str]:
    """What a regular form may come from, the likeliest first."""
    stem = word.removesuffix(ending)
    if stem == word or len(stem) < 2:
        return
    if ending == "s":
        if stem.endswith("ie") and len(stem) > 3:
            yield stem[:-2] + "y"
        if stem.endswith(("sse", "xe", "che", "she")):
            yield stem[:-1]
        yield from (stem, stem.removesuffix("e"))
    elif stem.endswith("i") and ending != "ing":
        yield from (stem[:-1] + "y", stem + "e", stem)[:: 1 if len(stem) > 2 else -1]
    elif stem[-1] == stem[-2] and stem[-1] not in "eo":
        yield from (stem, stem[:-1]) if stem[-1] in "lsfzd" else (stem[:-1], stem)
    else:
        short = re.fullmatch(r"[^aeiou]*[aeiou][^aeiouwxy]", stem)
        yield from (stem + "e", stem) if short or _SILENT_E.search(stem) else (stem, stem + "e")
