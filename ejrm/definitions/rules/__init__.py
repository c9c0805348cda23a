"""The rules, each with its record. A file that is added here is found by `built_in_rules`."""
