"""The address book, and finding a typed text in it."""
