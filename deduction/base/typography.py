"""The plain twin of typeset text."""

import unicodedata

_TWINS = str.maketrans(
    {
        **dict.fromkeys("‘’‚‛ʼ", "'"),
        **dict.fromkeys("“”„‟", '"'),
        **dict.fromkeys("\u2010\u2011", "-"),
        **dict.fromkeys("\u00a0\u2007\u2009\u202f", " "),
        "…": "...",
        **{ligature: unicodedata.normalize("NFKC", ligature) for ligature in "ﬀﬁﬂﬃﬄﬅﬆ"},
        # The soft hyphen, spaces of no width, marks of direction, and the choice of an emoji's style.
        # The joiners U+200C and U+200D stay: they are part of the spelling of Persian, and of emoji.
        **dict.fromkeys("\u00ad\u200b\u2060\ufeff\u200e\u200f\u202a\u202b\u202c\u2066\u2067\u2068\u2069"),
        **dict.fromkeys("\ufe0e\ufe0f"),
    }
)


def plain(text: str) -> str:
    """The text with straight quotes and composed accents, and without ligatures or invisible characters."""
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_TWINS))
