"""The text of a grammar file goes in, and its dimensions and compiled groups come out.

`facts` reads the file with the help of `notation` and `features`. `groups` compiles a multiword expression
to entries for single words, and `assembly` joins such entries where the file states them itself.
"""
