"""From what OpenStreetMap says about places to the address book."""
