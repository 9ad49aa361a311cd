"""Scripts for maintaining the project. Run them through make."""
