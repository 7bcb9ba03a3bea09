"""Macaulay2: ideals and matrices over the rings that a script makes, and its Groebner bases.
It imports only `lsss_bridge.plugin` and below; `format.py` loads the rest when it is needed."""
