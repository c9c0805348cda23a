"""Plumbing that knows nothing of voting. Of the model it uses only the errors."""
