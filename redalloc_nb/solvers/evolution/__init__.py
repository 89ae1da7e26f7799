"""The two evolutionary algorithms of the paper's section 5."""
