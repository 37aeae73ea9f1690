"""Two programs in; a proof that they agree out, or how far the search for one came. None of this is trusted.

links, renaming       proofs by a chain of certificates, and by the same clauses under other names
search                the attempts at a new certificate, in order; `effort` bounds them
forms                 each program tidied, reversed (`recursion`), or cut to what its callers ask (`demand`)
samples, meanings     the values of all items on small inputs, and from them a guess at what corresponds
invariants            the bounds that hold of integer arguments; `assumptions` are those on the inputs
matching, equations   one attempt, and the moves that show one of its equations (`cases` has the splits)
"""

from deduction.verification.proving.assumptions import in_words, integer_arguments
from deduction.verification.proving.links import Prover

__all__ = ["Prover", "in_words", "integer_arguments"]
