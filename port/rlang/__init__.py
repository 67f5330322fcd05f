"""What R supplies to the scripts: its random stream, vectors, lists and statistics. Internal."""
