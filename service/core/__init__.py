"""What every feature builds on: errors, limits, settings, logs and the rules for models."""
