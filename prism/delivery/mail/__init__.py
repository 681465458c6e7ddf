"""Briefings and alerts as mail: composing them, and handing them to an SMTP server."""
