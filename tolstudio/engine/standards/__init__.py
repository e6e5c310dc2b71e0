"""What drawings say: callout notation and the ISO tolerance tables."""
