"""Compiled groups go in, and text comes out: a grammar file from `facts`, or the paper's `table`."""
