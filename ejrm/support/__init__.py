"""Utilities that know nothing of voting, and import nothing else of ejrm."""
