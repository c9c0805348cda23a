"""File formats, one a module, over one text decoder."""
