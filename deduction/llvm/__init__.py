"""LLVM IR in; functions that Python can call out, compiled for this processor and cached on disk."""
