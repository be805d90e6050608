"""A config file, and how its options merge with those of a command line or a call."""
