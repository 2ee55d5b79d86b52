"""Rules on train order and ATMS locations, and their boundaries."""
