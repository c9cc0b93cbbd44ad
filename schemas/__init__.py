"""Pandera contracts for observations and results, and checks of plausibility."""
