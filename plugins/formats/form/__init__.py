"""FORM: tables of `id` and `fill` statements, `Local` expressions, and what it prints.
It imports only `lsss_bridge.plugin` and below; `format.py` loads the rest when it is needed."""
