from deduction.base import memory


def test_the_default_limit_is_a_share_of_a_small_machine_and_a_set_one_holds_anywhere(monkeypatch):
    monkeypatch.delenv("DEDUCTION_MEMORY_LIMIT")
    monkeypatch.setattr(memory, "machine_memory", lambda: 24 << 30)
    assert (memory.memory_limit(), memory.memory_limit(processes=8)) == (4 << 30, 1 << 30)
    monkeypatch.setattr(memory, "machine_memory", lambda: 3 << 30)
    assert memory.memory_limit() == 1 << 30
    monkeypatch.setenv("DEDUCTION_MEMORY_LIMIT", "16G")
    assert memory.memory_limit(processes=8) == 16 << 30


def test_a_container_has_less_than_its_machine(monkeypatch, tmp_path):
    (tmp_path / "none").write_text("max\n")
    (tmp_path / "some").write_text("1048576\n")
    monkeypatch.setattr(memory, "_CONTAINER_LIMITS", [tmp_path / name for name in ("none", "some", "absent")])
    assert memory.machine_memory.__wrapped__() == 1 << 20


def test_the_memory_of_the_process_shows_what_it_takes():
    before = memory.process_memory()
    taken = b"x" * (64 << 20)
    assert memory.process_memory() - before > len(taken) / 2
