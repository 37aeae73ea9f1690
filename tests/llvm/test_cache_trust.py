"""The cache holds machine code, so it is taken only from where no one else could have put it."""

import os

import pytest

from deduction.llvm import cache


@pytest.mark.parametrize("flaw", ["group folder", "group file", "owner"])
def test_an_entry_that_another_user_could_have_written_is_built_again(flaw, tmp_path, monkeypatch):
    monkeypatch.setenv("DEDUCTION_CACHE", str(tmp_path))
    cache.cached("key", lambda: b"planted")
    assert cache.cached("key", bytes) == b"planted"
    if flaw == "owner":
        monkeypatch.setattr(os, "geteuid", lambda: os.getuid() + 1)
    else:
        (tmp_path if flaw == "group folder" else cache.kernels()[0]).chmod(0o770)
    assert cache.cached("key", lambda: b"own") == b"own"
