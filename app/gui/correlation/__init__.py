"""Surveys, the site and the job record."""
