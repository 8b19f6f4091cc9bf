"""How a grid runs: unit commitment, margins, audit, adequacy, and runs with and without a fleet."""
