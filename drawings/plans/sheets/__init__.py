"""Plans set out on paper."""
