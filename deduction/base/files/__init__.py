"""The one place where files are decompressed and decoded, and where they are written."""

from deduction.base.files.names import PathLike, display_name, format_suffix
from deduction.base.files.reading import MAX_LINE, open_input, read_lines, read_text
from deduction.base.files.writing import atomic_write, check_output, open_output, write_text

__all__ = [
    "MAX_LINE",
    "PathLike",
    "atomic_write",
    "check_output",
    "display_name",
    "format_suffix",
    "open_input",
    "open_output",
    "read_lines",
    "read_text",
    "write_text",
]
