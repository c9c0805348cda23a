"""The symbolic steps of the paper's claims and errata: in each section's module, `STEPS` by claim id."""
