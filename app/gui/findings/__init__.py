"""Findings, waivers and the checklist."""
