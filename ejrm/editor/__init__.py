"""The page behind `ejrm edit`. The page shows and asks; every number and verdict comes from here."""
