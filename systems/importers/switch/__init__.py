"""A Switch model, as Switch 2.0.9 reads its inputs."""

from systems.importers.switch.importer import read

__all__ = ["read"]
