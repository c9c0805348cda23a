"""What users ask: check, solve, degree, satisfy, replay, search and survey."""
