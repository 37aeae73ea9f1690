"""The derivations of Johnson (2007). They generate the files in schemata/."""

from collections.abc import Callable
from inspect import getdoc

from deduction.errors import DeductionError, suggestion
from deduction.transform.derivation import Derivation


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
    return (
        _with_directed_middles()
        .unfold("l/2", within="ml/2")
        .unfold("r/2", within="mr/2")
        .define(_MIDDLE)
        .fold("m/2")
        .attach("sibling(U, U, V)", to="ml(V, U) :- left_half(J, U)")
        .attach("sibling(U, W, V)", to="ml(V, U) :- m(V, W)")
        .attach("sibling(U, U, V)", to="mr(U, V) :- right_half(U)")
        .attach("sibling(U, W, V)", to="mr(U, V) :- m(W, V)")
    )


def dependent_head() -> Derivation:
    """The dependent-head grammar, which scores zig-zag grandchildren (Johnson 2007, section 7).

    l, r and m are as in split_head. ml(V, U) and mr(U, V) are an m in which V depends on U.
    zigzag(G, H, D): G heads H, and D is the outermost dependent of H on the side that faces G; D = H if
    it has none there.
    """
    return (
        _with_directed_middles()
        .unfold("r/2", within="ml/2")
        .unfold("l/2", within="mr/2")
        .define(_MIDDLE)
        .fold("m/2")
        .attach("zigzag(U, V, V)", to="ml(V, U) :- right_half(V)")
        .attach("zigzag(U, V, W)", to="ml(V, U) :- m(W, U)")
        .attach("zigzag(U, V, V)", to="mr(U, V) :- left_half(J, V)")
        .attach("zigzag(U, V, W)", to="mr(U, V) :- m(U, W)")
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


RECIPES: dict[str, Callable[[], Derivation]] = {
    recipe.__name__: recipe for recipe in (split_head, adjacent_head, dependent_head, head_automata)
}
"""Each recipe by name. Its docstring becomes the comment at the top of the schema."""


def derive(name: str) -> Derivation:
    """Run the recipe for a shipped schema, such as "split_head"."""
    if name not in RECIPES:
        hint = suggestion(name, RECIPES) or f" The recipes are: {', '.join(RECIPES)}."
        raise DeductionError(f"there is no recipe called {name}.{hint}")
    return RECIPES[name]()


def summary(name: str) -> str:
    """What a recipe derives, in words."""
    return getdoc(RECIPES[name]) or ""
