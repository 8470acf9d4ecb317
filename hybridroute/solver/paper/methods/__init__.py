"""The ways to solve an instance."""
