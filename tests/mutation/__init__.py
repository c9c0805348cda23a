"""`make mutate`: how many machine-made faults in the axioms and rules the unit tests notice."""
