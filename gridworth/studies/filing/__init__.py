"""The filing that `blocks` writes: avoided energy cost by level of purchase, and the plan for capacity."""
