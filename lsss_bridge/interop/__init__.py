"""Systems from and to the objects of Python and its libraries, which are loaded only if used."""
