"""Tensors in; a distribution out, whose results are tensors with gradients. Importing this needs PyTorch.

distribution  the results, as calls of the operator
operator      the one operator, with its derivatives, its rule for vmap and its shapes
calls         what a call of it asks, and the answer in NumPy
"""

from deduction.distributions.tensors.distribution import TensorDistribution, as_array, as_tensor

__all__ = ["TensorDistribution", "as_array", "as_tensor"]
