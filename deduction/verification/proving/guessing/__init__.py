"""Two programs in; a guess at what each predicate of one is in terms of the other out.

samples     the values of all items on small inputs
meanings    the predicates, sums and products that have the same values, and the map of their arguments
"""
