"""Pictures of trees, marginals, proofs, forests, programs and derivations: text, SVG, HTML, LaTeX, DOT.

`pictures` decides which of the other modules draws a thing. Users' text is escaped where it enters a format.
"""

from deduction.render.pictures import Picture, draw, notebook_html

__all__ = ["Picture", "draw", "notebook_html"]
