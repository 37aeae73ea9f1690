"""The default method: a linear model over hashed features, decoded through a dependency schema.

morphology                  tags, where the input has none
words, templates, cells     what features see
factors, attacher           scores for the schema's inputs, and trees from them
learning                    the weights of those scores
labels                      relations
training, model             all of it, in order
"""

from deduction.models.features.model import FeatureModel
from deduction.models.features.training import train

restore = FeatureModel.restore

__all__ = ["FeatureModel", "restore", "train"]
