"""PARI/GP: its scripts, what it prints, and a wrapper for its sessions.
`format.py` is all that is loaded until a file of it is read or written."""
