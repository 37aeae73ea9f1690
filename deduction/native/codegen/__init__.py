"""A loop nest and a task in; the LLVM IR of a kernel out.

machine                 loops, vectors, semirings and matrices as instructions
storage, chart, group   where cells lie, how lanes reach them, and which instances run together
sums, passes            the inside and the outside pass
products, blocks        faster code for some sums: as matrix products, or several steps at a time
rows, runs, packing     from and to the caller's arrays
choices, backtrace      single proofs: the best, the next best, or random ones
kernel                  all of these in one function
"""
