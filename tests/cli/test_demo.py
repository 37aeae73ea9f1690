def test_the_demo_optimises_proves_and_parses_in_a_screenful_without_swi_prolog(cli):
    result = cli("demo", env={"PATH": ""})
    lines = result.stdout.splitlines()
    assert result.returncode == 0 and len(lines) <= 45 and max(map(len, lines)) <= 100
    assert "to time O(n^3), space O(n^2)" in result.stdout and "proved: " in result.stdout
    assert lines[-3].split() == ["Sandy", "gave", "the", "dog", "a", "bone"] and "nsubj" in result.stdout
