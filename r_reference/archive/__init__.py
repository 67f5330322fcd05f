"""Check an agency's archived R work: saved consoles, recorded scripts and case files."""
