"""Planned routes and logged tracks, with one module for each format."""
