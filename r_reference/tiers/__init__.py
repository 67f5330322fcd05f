"""The tiers. Each says what to ask of R, and compares the port with R's reply."""
