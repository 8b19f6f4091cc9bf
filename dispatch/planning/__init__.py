"""The planning model: a whole year of operation as one linear program, in which each resource's size is an input."""
