"""One craft must give one answer, however it is drawn. `python -m benchmarks.redrawn` counts."""
