import shutil
import subprocess

import pytest

from deduction.base.errors import DeductionError
from deduction.logic.builtins import calculate, number_term
from deduction.logic.reader import read_term

EXPRESSIONS = """[-7 // 2, -7 div 2, -7 mod 2, 7 mod -2, -7 rem 2, 6 / 3, 7 / 2, 2 ** 70, 2 ** -1, 2 ^ 3,
    2.0 ** 2, round(-2.5), integer(2.5), truncate(-2.5), sign(-3), sign(2.0), abs(-3), min(1, 2.5),
    1 << 70, -9 >> 1, 5 /\\ 3, 5 \\/ 3, 5 xor 3, \\ 5, gcd(12, 18), sqrt(4),
    floor(-0.5), ceiling(0.5), float(1)]"""


@pytest.mark.skipif(not shutil.which("swipl"), reason="SWI-Prolog is not installed")
def test_arithmetic_agrees_with_swi_prolog():
    goal = f"forall(member(E, {EXPRESSIONS}), (V is E, writeq(E = V), nl))"
    lines = subprocess.check_output(["swipl", "-g", goal, "-t", "halt"], text=True).splitlines()
    equations = [read_term(line) for line in lines]
    assert len(equations) == 29
    assert [("=", left, number_term(calculate(left))) for _, left, _ in equations] == equations


@pytest.mark.parametrize("text", ["1 / 0", "1.5 mod 2", "log(-1)", "X + 1", "a", "9 ^ 9 ^ 9", "inf - inf"])
def test_undefined_arithmetic_is_an_error(text):
    with pytest.raises(DeductionError):
        calculate(read_term(text))
