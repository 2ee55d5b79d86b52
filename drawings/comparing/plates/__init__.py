"""Any page of any drawing, as it looks: in colour, and at any size."""
