"""Choosing each plan's builds, proving them by the real dispatch, and valuing the fleet by what it defers."""
