"""Each hour's convex hull, which tightens the relaxation where a few units make up the grid."""
