"""Plans, forms and the commissioning package."""
