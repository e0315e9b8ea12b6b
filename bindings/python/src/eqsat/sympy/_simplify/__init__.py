"""`simplify`: from SymPy's expressions to terms for the simplifier, and back."""
