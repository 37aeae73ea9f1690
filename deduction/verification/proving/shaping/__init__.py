"""A program in; other forms of it out, each with the steps that lead there.

invariants  the bounds that hold of integer arguments
demand      each predicate cut down to the items that its callers ask for
merging     a recursion that was split by a tag, joined again
forms       these, and a recursion reversed, as steps
"""
