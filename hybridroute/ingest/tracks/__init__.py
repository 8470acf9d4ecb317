"""Reading and cleaning recorded drives."""
