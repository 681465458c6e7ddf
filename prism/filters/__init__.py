"""The Kalman filter and smoothers, on plain arrays."""
