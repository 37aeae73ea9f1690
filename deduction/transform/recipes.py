"""Named derivations: those that generate the files in schemata/, and two that apply to any grammar."""

from collections.abc import Callable, Iterable
from inspect import getdoc

from deduction.base.errors import DeductionError, suggestion
from deduction.base.files import PathLike
from deduction.program import Program
from deduction.transform.derivation import Derivation
from deduction.transform.tactics import speculated, without_left_recursion


def split_head() -> Derivation:
    """The cubic split-head grammar (Johnson 2007, section 5).

    Word U lies between positions U - 1 and U. l(I, U) is U with its left dependents, from position I;
    r(U, K) is U with its right dependents, up to K. m(X, Y) is the right half of X next to the left
    half of Y.
    """
    return (
        Derivation("split_head_quartic")
        .unfold("x/3")
        .define("m(X, Y, I, K) :- r(X, I, J), l(Y, J, K)")
        .fold("m/4")
        .simplify()
    )


def adjacent_head() -> Derivation:
    """The adjacent-head grammar, which scores neighbouring dependents (Johnson 2007, section 6).

    l, r and m are as in split_head. ml(V, U) and mr(U, V) are an m in which V depends on U.
    sibling(H, S, D): S is the dependent of H before D on the same side, going outward; S = H if D is
    the closest.
    """
    middles = _with_directed_middles().unfold("l/2", within="ml/2").unfold("r/2", within="mr/2")
    return _scoring_siblings(middles.define(_MIDDLE).fold("m/2"))


def dependent_head() -> Derivation:
    """The dependent-head grammar, which scores zig-zag grandchildren (Johnson 2007, section 7).

    l, r and m are as in split_head. ml(V, U) and mr(U, V) are an m in which V depends on U.
    zigzag(G, H, D): G heads H, and D is the outermost dependent of H on the side that faces G; D = H if
    it has none there.
    """
    middles = _with_directed_middles().unfold("r/2", within="ml/2").unfold("l/2", within="mr/2")
    return _scoring_zigzags(middles.define(_MIDDLE).fold("m/2"))


def adjacent_nephew() -> Derivation:
    """adjacent_head, which also scores a dependent's child together with the neighbouring sibling.

    sl(V, W) and sr(W, V) are an m between neighbouring dependents, of which V is the outer.
    sibling(H, S, D) is as in adjacent_head.
    nephew(S, D, C): S is the dependent before D on the same side of their head, and C is the outermost
    dependent of D on the side that faces S; C = D if it has none there.
    """
    middles = _with_directed_middles().unfold("l/2", within="ml/2").unfold("r/2", within="mr/2")
    return (
        _scoring_siblings(_with_gaps(middles, "sl", "sr", unfolding=("r/2", "l/2")))
        .attach("nephew(S, D, D)", to="sl(D, S) :- right_half(D)")
        .attach("nephew(S, D, C)", to="sl(D, S) :- m(C, S)")
        .attach("nephew(S, D, D)", to="sr(S, D) :- left_half(J, D)")
        .attach("nephew(S, D, C)", to="sr(S, D) :- m(S, C)")
    )


def dependent_uncle() -> Derivation:
    """dependent_head, which also scores the zig-zag grandchild together with the sibling that it faces.

    gl(W, U) and gr(U, W) are an m between a word U and its zig-zag grandchild W.
    zigzag(G, H, D) is as in dependent_head.
    uncle(H, S, C): C is the outermost dependent, on the side that faces H, of a dependent of H, and S is
    the dependent of H before that one on the same side; S = H if there is none.
    """
    middles = _with_directed_middles().unfold("r/2", within="ml/2").unfold("l/2", within="mr/2")
    return (
        _scoring_zigzags(_with_gaps(middles, "gl", "gr", unfolding=("l/2", "r/2")))
        .attach("uncle(H, H, C)", to="gl(C, H) :- left_half(J, H)")
        .attach("uncle(H, S, C)", to="gl(C, H) :- m(C, S)")
        .attach("uncle(H, H, C)", to="gr(H, C) :- right_half(H)")
        .attach("uncle(H, S, C)", to="gr(H, C) :- m(S, C)")
    )


def head_automata() -> Derivation:
    """Split head automata in cubic time (Eisner and Satta 1999), by the steps that give split_head.

    The inputs are those of head_automata_quartic. ml and mr are an arc together with the two halves
    between its ends: U, in sense S, has read V in sense T and has come to state Q.
    """
    return (
        Derivation("head_automata_quartic")
        .unfold("x/4")
        .simplify()
        .define("ml(T, S, Q, V, U) :- r(T, V, J), lq(S, P, J, U), left(U, P, V, T, Q)")
        .define("mr(S, Q, T, U, V) :- rq(S, P, U, J), l(T, J, V), right(U, P, V, T, Q)")
        .fold("ml/5")
        .fold("mr/5")
    )


_MIDDLE = "m(X, Y) :- r(X, J), l(J, Y)"


def _with_directed_middles() -> Derivation:
    """Where both second-order grammars start: each arc is inside the constituent between its two words."""
    return (
        Derivation("split_head_quartic")
        .unfold("x/3")
        .simplify()
        .define("mr(U, V) :- r(U, J), l(J, V), arc(U, V)")
        .define("ml(V, U) :- r(V, J), l(J, U), arc(U, V)")
        .fold("ml/2")
        .fold("mr/2")
    )


def _with_gaps(middles: Derivation, left: str, right: str, *, unfolding: tuple[str, str]) -> Derivation:
    """Give the m inside ml and the m inside mr each a predicate of its own, and look one level into it."""
    for name, middle, half in zip((left, right), ("ml/2", "mr/2"), unfolding, strict=True):
        gap = f"{name}(X, Y) :- r(X, J), l(J, Y)"
        middles = middles.define(gap).fold(name, within=middle).unfold(half, within=name)
    return middles.define(_MIDDLE).fold("m/2")


def _scoring_siblings(derivation: Derivation) -> Derivation:
    return (
        derivation.attach("sibling(U, U, V)", to="ml(V, U) :- left_half(J, U)")
        .attach("sibling(U, W, V)", to="ml(V, U) :- ml(W, U)")
        .attach("sibling(U, U, V)", to="mr(U, V) :- right_half(U)")
        .attach("sibling(U, W, V)", to="mr(U, V) :- mr(U, W)")
    )


def _scoring_zigzags(derivation: Derivation) -> Derivation:
    return (
        derivation.attach("zigzag(U, V, V)", to="ml(V, U) :- right_half(V)")
        .attach("zigzag(U, V, W)", to="ml(V, U) :- mr(V, W)")
        .attach("zigzag(U, V, V)", to="mr(U, V) :- left_half(J, V)")
        .attach("zigzag(U, V, W)", to="mr(U, V) :- ml(W, V)")
    )


RECIPES: dict[str, Callable[[], Derivation]] = {
    recipe.__name__: recipe
    for recipe in (split_head, adjacent_head, dependent_head, adjacent_nephew, dependent_uncle, head_automata)
}
"""Each recipe by name. Its docstring becomes the comment at the top of the schema."""


def left_corner(grammar: Derivation) -> Derivation:
    """The selective left-corner transformation (Johnson and Roark 2000; Opedal and others 2023).

    No clause is left-recursive. a_base is an `a` by a clause that was not left-recursive, and a_over_b is
    what remains of an `a` after a `b` at its left corner.
    """
    return without_left_recursion(grammar)


def speculation(grammar: Derivation) -> Derivation:
    """The speculation transformation (Eisner and Blatz 2007; Opedal and others 2023).

    a_base is an `a` by a clause that was not left-recursive. a_over_b is an `a` that lacks a `b` at its left
    corner, and is built once for every `b` that could stand there.
    """
    return speculated(grammar)


TRANSFORMATIONS: dict[str, Callable[[Derivation], Derivation]] = {
    recipe.__name__: recipe for recipe in (left_corner, speculation)
}
"""The recipes that apply to a program of the user's."""


def derive(
    name: str,
    program: Derivation | Program | PathLike | None = None,
    *,
    goals: Iterable[str] | str | None = None,
) -> Derivation:
    """Run the recipe for a shipped schema, such as "split_head", or apply one to a program.

    The recipes "left_corner" and "speculation" take a `program`, or a derivation to continue. Its `goals`
    keep their values, as in a `Derivation`.
    """
    if name in RECIPES:
        if program is not None or goals is not None:
            others = " and ".join(TRANSFORMATIONS)
            raise DeductionError(
                f"the recipe {name} has its own source and goal. Only {others} take a program."
            )
        return RECIPES[name]()
    if name not in TRANSFORMATIONS:
        known = [*RECIPES, *TRANSFORMATIONS]
        hint = suggestion(name, known) or f" The recipes are: {', '.join(known)}."
        raise DeductionError(f"there is no recipe called {name}.{hint}")
    if program is None:
        raise DeductionError(f"the recipe {name} needs a program or a grammar to transform.")
    if not isinstance(program, Derivation):
        return TRANSFORMATIONS[name](Derivation(program, goals=goals))
    if goals is not None:
        raise DeductionError("a derivation keeps the goals that it started with.")
    return TRANSFORMATIONS[name](program)


def summary(name: str) -> str:
    """What a recipe derives, in words."""
    return getdoc(RECIPES.get(name) or TRANSFORMATIONS[name]) or ""
