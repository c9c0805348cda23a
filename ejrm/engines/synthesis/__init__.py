"""Finding an allocation that meets several axioms, or showing that none does."""
