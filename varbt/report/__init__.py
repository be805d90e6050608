"""Views of the results: tables, JSON, CSV, Markdown and HTML. Nothing is computed here."""
