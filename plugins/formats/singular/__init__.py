"""Singular: ideals and matrices over the ring that a script declares, and its standard bases.
It imports only `lsss_bridge.plugin` and below; `format.py` loads the rest when it is needed."""
