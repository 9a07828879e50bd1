"""The hulls' forces in drift and in a turn, beyond those of potential flow."""
