"""The course's look, and diagrams of boxes and arrows. Nothing here knows the model."""
