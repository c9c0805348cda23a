"""A ballot table: a row for each agent, and a column for each good or interval of cake."""
