"""Penn tags for words that come without them."""

from deduction.models.chunks.lexicon import Lexicon
from deduction.models.chunks.tags import UNIVERSAL
from deduction.models.tagger import Tagger, Texts


def penn_tags(tagger: Tagger, lexicon: Lexicon, forms: Texts, given: Texts) -> list[list[str]]:
    """The tags that are given, where they are Penn tags, and the tagger's elsewhere."""
    known = {*UNIVERSAL, *tagger.chain.tags}
    tags = [list(own) for own in given]
    open_ = [number for number, own in enumerate(given) if not known.issuperset(own)]
    for number, guesses in zip(open_, tagger.tag([forms[number] for number in open_]), strict=True):
        tags[number] = [
            tag if tag in known else guess for tag, guess in zip(given[number], guesses, strict=True)
        ]
    return tags
