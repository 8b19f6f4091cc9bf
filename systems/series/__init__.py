"""Time series as they come: from a sheet of any layout to a value for each hour of a case."""
