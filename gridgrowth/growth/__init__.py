"""The published growth models: power and polynomial, of the rate and of its coefficient."""
