"""The mathematics: arrays and frozen dataclasses in and out. It knows nothing of cells."""
