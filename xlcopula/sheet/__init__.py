"""What a cell means: readers, specs and the one table of worksheet functions."""
