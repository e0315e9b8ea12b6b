"""`cse`: from SymPy's objects to a program for the optimizer, and back to assignments."""
