"""Schedules, surveys and other tables, from CSV, XLSX and GPX."""
