"""Import paths that earlier releases showed in the manual or wrote into pickles, and where each leads now."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "deduction.errors": "deduction.base.errors",
    "deduction.logic.program": "deduction.program",
    "deduction.resources": "deduction.base.resources",
    "deduction.trees": "deduction.distributions.trees",
    "deduction.trees.parser": "deduction.distributions.trees.parser",
}


class Redirect(MetaPathFinder, Loader):
    """Importing an old path gives the module itself, so that each class exists once."""

    def find_spec(
        self, fullname: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
