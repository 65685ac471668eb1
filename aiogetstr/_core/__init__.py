"""Keys, text, editing and layout. Nothing here does I/O."""
