"""From the control tables to equations."""
