"""Users' files in, results out. `port.tables` is the public face. Internal."""
