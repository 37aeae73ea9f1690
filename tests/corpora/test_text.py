import textwrap
from collections import Counter
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deduction import DeductionError, Sentence, Word, read_conllu
from deduction.base.typography import plain
from deduction.corpora import Tokenizer, read_sentences
from deduction.corpora.tokenizer import surface_tokens


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('"Stop," she said (twice)...', '" Stop , " she said ( twice ) ...'),
        ("It costs $1,000.50, or 5%.", "It costs $ 1,000.50 , or 5 % ."),
        ("Mail a.b@example.org, in the U.S.!", "Mail a.b@example.org , in the U.S. !"),
        ("¿Qué? «Да», нет.", "¿ Qué ? « Да » , нет ."),
        ("वह घर गया।", "वह घर गया ।"),
        ("هل ذهب؟", "هل ذهب ؟"),
    ],
)
def test_punctuation_is_split_off_in_any_script(text, words):
    assert Tokenizer().sentence(text).forms == words.split()


@given(st.text("ab1 .,'-@/İß\t\u00a0’…ﬁ👍🏽🇫\u200d\u0301", max_size=30))
def test_the_text_can_be_rebuilt_from_its_tokens(text):
    tokenizer = Tokenizer(contractions={"ab": ("a", "b")}, clitics=("'a",), whole=frozenset({"b."}))
    tokens = surface_tokens(tokenizer.sentence(text))
    assert "".join(token + " " * space for token, _, space in tokens).split() == text.split()


def test_contractions_are_learned_from_a_treebank():
    sentence = Tokenizer.learn(read_conllu("examples/treebank.conllu")).sentence("Didn't he?")
    assert sentence.forms == ["Did", "n't", "he", "?"]
    assert "1-2\tDidn't\t" in sentence.to_conllu()


def test_elisions_and_abbreviations_are_learned_from_a_treebank():
    trees = [Sentence((Word("M."), Word("l'", misc="SpaceAfter=No"), Word(w))) for w in ("eau", "air", "or")]
    tokenizer = Tokenizer.learn(trees)
    assert tokenizer.sentence("M. X voit l'usine.").forms == ["M.", "X", "voit", "l'", "usine", "."]
    assert Tokenizer.from_json(tokenizer.to_json()) == tokenizer


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("# one tag\n\n1 dog barked.\n", [["#", "one", "tag"], ["1", "dog", "barked", "."]]),
        ("# a comment\n1\tdog\t_\t_\t_\t_\t_\t_\t_\t_\n", [["dog"]]),
        ("\n \n", []),
    ],
)
def test_text_and_conllu_are_told_apart(tmp_path, content, expected):
    (tmp_path / "input").write_text(content)
    assert [sentence.forms for sentence in read_sentences(tmp_path / "input")] == expected


@pytest.mark.parametrize(
    "typed",
    [
        "We didn’t go, I’m late.",
        "“It’s an of\u00adﬁce…” \u200b\u200ewe\u00a0said",
        "Cafe\u0301’s well\u2011known\u00ad.",
    ],
)
def test_typeset_text_is_split_as_its_plain_twin_and_keeps_its_characters(typed):
    tokenizer = Tokenizer(contractions={"didn't": ("did", "n't")}, clitics=("'m", "'s"))
    sentence = tokenizer.sentence(typed)
    assert list(map(plain, sentence.forms)) == tokenizer.sentence(plain(typed)).forms
    assert ("".join(sentence.forms), sentence.comment("text")) == ("".join(typed.split()), typed)


def test_an_emoji_sequence_is_one_word():
    emoji = ["👍🏽", "❤️", "🇫🇷", "🇩🇪", "👩‍🎨", "1️⃣", "🫨", "🏴\U000e0067\U000e0062\U000e007f"]
    for space in " ", "":
        assert Tokenizer().sentence(space.join(["Nice", *emoji, "!"])).forms == ["Nice", *emoji, "!"]


def texts(tmp_path, content, **options):
    (tmp_path / "input").write_text(content, "utf-8")
    return [sentence.comment("text") for sentence in read_sentences(tmp_path / "input", **options)]


@pytest.mark.parametrize(
    "sentences",
    [
        "The rain stopped.|We walked home.|Was it late?",
        "Dr. J. Doe paid $3.50, i.e. too much.|“Why?” she asked.|“Stop!”|(He did.)|So did I.|Good.",
        "the dog barks .|the cat sleeps.|so do we",
        "1. Wait... and see.|Да.|वह गया।|ठीक है।",
    ],
)
def test_running_text_is_split_by_punctuation_however_it_is_wrapped(sentences, tmp_path):
    expected, paragraph = sentences.split("|"), sentences.replace("|", " ")
    for text in paragraph, textwrap.fill(paragraph, 16):
        assert texts(tmp_path, f"A title\n\n{text}\n", split_sentences=True) == ["A title", *expected]


def test_a_full_stop_needs_no_space_in_a_script_that_has_none(tmp_path):
    assert texts(tmp_path, "雨が止んだ。「遅い？」帰る", split_sentences=True) == [
        "雨が止んだ。",
        "「遅い？」",
        "帰る",
    ]


def test_a_splitter_learned_from_ewt_beats_punctuation_on_other_paragraphs(data, tmp_path):
    learned = Tokenizer.learn(islice(read_conllu(data / "ewt" / "en_ewt-ud-train.conllu"), 6000))
    gold = list(read_conllu(data / "ewt" / "en_ewt-ud-dev.conllu"))
    lines = [tree.comment("text") for tree in gold]
    breaks = ["\n" * ("newpar" in str(tree.comments)) for tree in gold]
    text = "\n".join(map(str.__add__, breaks, lines))
    right = [
        (Counter(texts(tmp_path, text, tokenizer=own, split_sentences=True)) & Counter(lines)).total()
        for own in (Tokenizer(), learned)
    ]
    assert 0.78 * len(gold) < right[0] < right[1] - 40


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("The rain stopped. We walked home. Was it late?", "input:1: this line seems to hold several"),
        (textwrap.fill("It was a long way from the mill to the quay and back. " * 6, 72), "input:1: "),
        ("A title\n\nIt was a long way from the mill\nto the quay.", "input:3: this sentence seems to go on"),
        ("Dr. Doe left.\nWe walked home.", None),
        ("the old heron saw a fish in the pond\nthe old fish saw a heron on the hill", None),
    ],
)
def test_running_text_that_is_read_by_lines_gets_a_warning(text, warning, tmp_path, caplog):
    assert texts(tmp_path, text) == [line for line in text.split("\n") if line]
    assert len(caplog.messages) == bool(warning)
    assert all(warning in message and "--split-sentences" in message for message in caplog.messages)


@pytest.mark.parametrize(
    "table",
    [
        "1\tThe dog barked.\n2\tIt left.\n",
        'id,text\n1,The dog barked.\n2,"Well, it left."\n',
        "id;text\n1;The dog barked.\n2;It left.\n",
        "EU NNP B-NP B-ORG\nrejects VBZ B-VP O\n. . O O\n",
        "Kim\tNNP\tB-NP\nleft\tVBD\n.\t.\tO\n",
        '{"text": "Kim left."}\n',
        "Kim B-PER\nleft O\n",
        "( (S (NP (NNP Kim)) (VP (VBD left))) )\n",
    ],
)
def test_a_table_is_never_read_as_prose_unless_that_is_asked_for(table, tmp_path):
    with pytest.raises(DeductionError, match=r"input:1: this looks like .* --input-format text"):
        texts(tmp_path, table)
    assert len(texts(tmp_path, table, format="text")) == table.count("\n")


@pytest.mark.parametrize(
    "prose", ["\tWell,\tno.\n\tIt left.\n", "1,000 men\n2,000 men\n3,000 men\n", "x = 1\ny = 2\n"]
)
def test_prose_with_tabs_or_numbers_is_no_table(prose, tmp_path):
    assert len(texts(tmp_path, prose)) == prose.count("\n")
