"""Capacity expansion: the least-cost builds of a plan, by Benders decomposition over the planning model."""
