"""Compiled building blocks: small dense matrices, at the speed of the processor."""
