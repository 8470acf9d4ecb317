"""The network file. docs/network-format.md describes it."""
