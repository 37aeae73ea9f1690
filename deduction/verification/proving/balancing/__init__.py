"""The two sides of one equation in; the moves that bring them to the same clauses out.

cases       pairing the atoms of two clauses, and the tests on which to split one
equations   the search over unfoldings and splits
"""
