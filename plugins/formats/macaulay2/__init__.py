"""Macaulay2: ideals and matrices over the rings that a script makes, and its Groebner bases.
`format.py` tells and writes its files; the other modules are loaded only to read one."""
