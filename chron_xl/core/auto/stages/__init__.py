"""What of a history is modelled. `history` runs the others, and the screening, in order."""
