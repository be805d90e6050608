"""What is read from scenario profits: estimates, contributions, intervals and stress tests."""
