"""``--transcript``: follow a small part of R in the port, running nothing."""
