"""What every part that makes machine code shares. A function's description in; a callable out.

builder  loops, branches and arithmetic, as LLVM IR
jit      IR to machine code for this processor
cache    machine code on disk

Import these modules by name: with a warm cache, `builder` and llvmlite's IR layer are never loaded.
"""
