"""What dependency grammars share whose rules are regular expressions: `gdg` and `pseudo_projective`.

categories, expressions, notation   the file: features, regular expressions, facts
lexicon                             the entries that a sentence has
automata                            an expression as a finite-state machine
distinct                            a forest with one proof for each tree
trees, parses                       the steps that build a tree, and the result for a sentence
"""
