"""Finding the steps that break a property or meet a goal, and replaying them in the simulation."""
