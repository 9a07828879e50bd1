"""The wind's force on the hulls and the superstructure."""
