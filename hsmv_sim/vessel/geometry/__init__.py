"""From the body in a hull file to bare hulls, wetdecks and fittings."""
