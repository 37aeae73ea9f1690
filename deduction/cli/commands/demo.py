"""`deduction demo`."""

import typer

SENTENCE = "Sandy gave the dog a bone"
SIZES = range(1, 9)


def command() -> None:
    """Derive the cubic parser, verify it, and parse Johnson's sentence with it."""
    from deduction.analysis import analyze
    from deduction.base.files import read_text
    from deduction.base.resources import shipped
    from deduction.drawing import draw
    from deduction.grammars import bilexical
    from deduction.transform import derive
    from deduction.verification import verify

    derivation = derive("split_head")
    quartic, cubic = derivation.source, derivation.program
    print(f"A dependency parser as Horn clauses: {analyze(quartic)}.\n\n{quartic}")
    print(f"Unfold-Fold, each step checked:\n\n{derivation}\n")
    print(f"The result: {derivation.cost}.\n\n{cubic}")

    rows = {"words": list(SIZES)}
    for name, program in (("quartic", quartic), ("cubic", cubic)):
        charts = (program.evaluate("count", _every_arc(size), engine="agenda") for size in SIZES)
        rows[name] = [chart["goal"] for chart in charts]
    print("The proofs of each, when any word may govern any other:\n")
    for name, row in rows.items():
        print(f"{name:<8}" + "".join(f"{number:>7}" for number in row))
    if rows["quartic"] != rows["cubic"]:
        print("\nThe counts differ.")
        raise typer.Exit(1)
    print("\nThe counts agree.\n")

    print("The verdicts on the derived parser, and on the naive one, which builds some trees twice:\n")
    verdict = verify(quartic, derivation)
    print(f"{verdict}\n\n{verify('naive', 'split_head')}\n")
    if verdict.verdict != "proved":
        raise typer.Exit(1)

    print("The cubic parser, with the grammar in examples/sandy.pl:\n")
    grammar = bilexical.read(read_text(shipped("examples") / "sandy.pl"), "sandy.pl")
    for tree in grammar.parse(SENTENCE, schema=cubic):
        print(draw(tree), end="")


def _every_arc(size: int) -> dict[str, object]:
    return {"size": size, "arc": [(h, d) for h in range(size + 1) for d in range(1, size + 1) if h != d]}
