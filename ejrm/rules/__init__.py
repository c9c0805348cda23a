"""The rules, their tie-breaking, and the replay of a given run."""
