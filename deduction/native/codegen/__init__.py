"""LLVM IR for the passes over a loop nest. Imported only when a kernel is not in the cache."""
