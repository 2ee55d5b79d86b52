"""How rules are registered, applied, worded and waived."""
