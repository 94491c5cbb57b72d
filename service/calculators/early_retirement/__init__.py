"""Early retirement factors and options, and a scheme's funding."""
