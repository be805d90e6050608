"""Published tables, recomputed through varbt's public API. One module for each paper."""
