"""Request and response models. Every input is defined, defaulted and described here."""
