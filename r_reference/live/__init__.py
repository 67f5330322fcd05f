"""Reach R, and find and fingerprint the scripts."""
