"""From the bytes of a file to sheets of text cells, one module for each kind of file. Nothing is ever executed."""
