"""The evidence as text, HTML and JSON, with its hashes."""
