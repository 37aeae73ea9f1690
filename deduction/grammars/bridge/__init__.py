"""Bilexical grammars as context-free grammars (Johnson 2007), under any dependency schema.

A schema speaks of positions, and a context-free grammar of words. The production schemata are therefore
read off the schema's own proofs for short sentences, and checked by counting on a longer one.

    derivations   a proof as a tree over the words, in their order
    templates     its local trees, with slots for the words
    expansion     templates and dependencies to productions
    schemata      finding and checking the templates of a schema
    encoding      the grammar, and the maps between its trees and dependency trees
"""

from deduction.grammars.bridge.encoding import Bridge

__all__ = ["Bridge"]
