"""Random terms, rich in the operators and atoms that trip up a reader or a writer."""

from hypothesis import strategies as st

from deduction.logic.operators import STANDARD
from deduction.logic.terms import NIL, Float, String, Var, make_list

_operators = st.sampled_from(sorted({*STANDARD.prefix, *STANDARD.infix}))
_names = _operators | st.sampled_from(["a", "f", "{}", "::", "!", "Kim", "é", "it's", "", "/*", "$", "a b"])
_leaves = st.one_of(
    _names,
    st.just(NIL),
    st.text(max_size=3).filter(lambda text: text != NIL),
    st.integers(),
    st.floats(allow_nan=False).map(Float),
    st.text(max_size=3).map(String),
    st.sampled_from([Var("X"), Var("Y"), Var("_Z")]),
)


def _compounds(parts):
    return st.one_of(
        st.tuples(_operators, parts, parts),
        st.tuples(_names, parts),
        st.tuples(_names, parts, parts, parts),
        st.builds(make_list, st.lists(parts, min_size=1, max_size=3), st.just(NIL) | parts),
    )


terms = st.recursive(_leaves, _compounds, max_leaves=12)
