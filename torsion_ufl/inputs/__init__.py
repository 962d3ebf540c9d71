"""The one place that reads users' text files: `text` decodes them, `toml` validates them."""
