"""A run set against what really happened."""
