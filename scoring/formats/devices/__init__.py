"""One module for each maker's format of epochs."""
