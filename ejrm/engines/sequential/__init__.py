"""Phragmen, the utilitarian rule, completion by approvals, and the enumeration of tied runs."""
