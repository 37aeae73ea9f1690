"""Pictures of trees, proofs, programs and derivations: text, SVG and LaTeX."""
