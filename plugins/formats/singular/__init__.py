"""Singular: ideals and matrices over the ring that a script declares, and its standard bases.
`format.py` tells and writes its files; the other modules are loaded only to read one."""
