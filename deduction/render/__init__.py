"""Plain data in (words and arcs, graphs, matrices, lines of code); text, SVG, HTML, LaTeX and DOT out.

arcs, graphs, layout                 the data, and where each part of it goes
terminal, svg, html, latex           a file for each format; dependencies and heat are SVG drawings
picture, figures                     a `Picture`, and the formats that each kind of data has

Users' text is escaped where it enters a format. The objects that draw themselves sit above this package.
"""

from deduction.render.figures import arcs_picture, heads_picture, phrase_picture, picture_of, tree_picture
from deduction.render.picture import FORMATS, Displayed, Picture, format_of

__all__ = [
    "FORMATS",
    "Displayed",
    "Picture",
    "arcs_picture",
    "format_of",
    "heads_picture",
    "phrase_picture",
    "picture_of",
    "tree_picture",
]
