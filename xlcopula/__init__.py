"""Worksheet functions for dependent risks."""
