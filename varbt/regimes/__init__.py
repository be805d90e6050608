"""One file for each regulation. It declares its options, its tests and its figures."""
