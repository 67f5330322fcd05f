"""What the three RRS scripts repeat: formulas, input checks and Fisher scoring. Internal."""
