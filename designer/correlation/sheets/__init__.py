"""The correlation copy: the sheets of the master records, and what is marked on them on site."""
