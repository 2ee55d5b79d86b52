"""Rules on clearance points, and on what must stand clear of them."""
