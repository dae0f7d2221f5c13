"""Equity as a call on a firm's assets, and its likelihood."""
