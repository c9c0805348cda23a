"""Each axiom and rule as the paper states it, in exact arithmetic and with no shortcut."""
