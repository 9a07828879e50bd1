"""What is recorded of a vessel that runs free, to find its surf-riding, broaches and bow dives."""
