"""Rudders, steerable waterjets and pods, and the autopilot that holds the course with them."""
