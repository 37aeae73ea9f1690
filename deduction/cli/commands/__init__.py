"""One module for each command, named after it, with a function `command`.

These modules are imported for `--help`, so they import the rest of the package inside `command`.
"""
