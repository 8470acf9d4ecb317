"""From an extract to the road graph: who may drive where, how fast, and with which turns."""
