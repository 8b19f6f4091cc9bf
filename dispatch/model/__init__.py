"""Unit commitment: the algebra in Pyomo, the search on HiGHS, and the rolling windows."""
