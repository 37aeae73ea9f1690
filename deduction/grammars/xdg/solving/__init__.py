"""The candidate entries of a sentence or a meaning go in, and graphs come out.

`problems` states them as facts, `solver` has clingo find their models under principles.lp, and `failures`
says why there is none.
"""
