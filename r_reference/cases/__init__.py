"""The twenty functions, the calls to make of them, and R's replies."""
