"""NLTK's feature grammars. The text of an .fcfg file in; trees whose phrases have features out.

structures, notation  feature structures and productions, and how they are written
lambdas               the logical forms between < and >
signature, encoding   which features each structure can have; productions as clauses with variables
duplicates            productions that come to the same thing count once
phrases, grammar      the trees, and the parser
"""

from deduction.grammars.features.grammar import FeatureGrammar
from deduction.grammars.features.notation import read_feature_productions
from deduction.grammars.features.phrases import FeaturePhrase

__all__ = ["FeatureGrammar", "FeaturePhrase", "read"]


def read(text: str, file: str) -> FeatureGrammar:
    """The grammar in the text of a file."""
    return FeatureGrammar(*read_feature_productions(text, file))
