from pathlib import Path

import pytest

from deduction import DeductionError
from tests.fuzz.readers import READERS

FOUND = sorted(Path(__file__).with_name("found").iterdir())


@pytest.mark.parametrize("path", FOUND, ids=lambda path: path.name)
def test_an_input_that_the_fuzzer_found_is_refused_with_our_own_error(path):
    with pytest.raises(DeductionError):
        READERS[path.name.partition("-")[0]](path)
