"""Closed forms and thin-walled theory, to hold beside the solved values."""
