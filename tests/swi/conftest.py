import shutil

import pytest


@pytest.fixture(autouse=True)
def _needs_swi_prolog():
    if not shutil.which("swipl"):
        pytest.skip("SWI-Prolog is not installed")
