"""How likely the grid is to fall short, and how much load a fleet lets it carry."""
