"""A PV fleet's shape: from summed meters, listed systems, or an expected mix of arrays."""
