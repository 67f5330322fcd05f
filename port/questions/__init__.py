"""Each question declared once, and the one way to ask it. Internal; see docs/maintaining.md."""
