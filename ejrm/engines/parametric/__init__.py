"""Where in a family of instances an axiom fails, as formulas in the parameters and as exact ranges."""
