"""A Generative Dependency Grammar from a treebank, and the two-step parser of Nasr and Rambow (2004).

treebanks     dependency trees, from CoNLL-U or from Penn brackets
rules         the supertag of each word of a tree
tagging       the first step: the best supertags of each word
transitions   the non-lexical probabilities
parsing       the second step: the best derivation, and the fallback
model         both, and their training
"""

from deduction.models.supertags.model import SupertagModel, train

restore = SupertagModel.restore

__all__ = ["SupertagModel", "restore", "train"]
