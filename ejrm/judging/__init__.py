"""Statements about what a rule truly returns, which a rounded or tied outcome could get wrong."""
