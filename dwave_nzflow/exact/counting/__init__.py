"""Counting flows, and the flow polynomial."""
