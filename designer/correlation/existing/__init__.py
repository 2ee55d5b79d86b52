"""An office's existing control table, compared with the derived one (ESI-05-14 §3)."""
