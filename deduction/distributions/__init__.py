"""Scores in; probability distributions over the proofs of a program out."""
