"""A reader for each kind of sample file. `files.samples` chooses among them."""
