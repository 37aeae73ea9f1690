import clingo
import pytest

from deduction import load_grammar
from deduction.base.errors import LimitError


def test_the_time_limit_interrupts_grounding(monkeypatch):
    monkeypatch.setattr(clingo.Control, "solve", lambda *_, **__: pytest.fail("grounding ran to its end"))
    with pytest.raises(LimitError, match=r"time limit of 0\.001 s"):
        load_grammar("examples/paraphrases.pl").generate("he argue she " * 9, time_limit=0.001)
