import pytest
from hypothesis import given
from hypothesis import strategies as st

from deduction import Sentence, Word, read_conllu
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


@given(st.text("ab1 .,'-@/İß\t\u00a0", max_size=30))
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
