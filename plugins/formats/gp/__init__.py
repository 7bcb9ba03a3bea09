"""PARI/GP: its scripts, what it prints, and a wrapper for its sessions.
It imports only `lsss_bridge.plugin` and below; `format.py` loads the rest when it is needed."""
