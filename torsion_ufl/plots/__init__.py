"""Pictures. They are plain matplotlib figures, made without pyplot or a display."""
