"""What a grid is: the typed case and its readers."""
