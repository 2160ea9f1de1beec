"""Graph files: one module a family of formats, over one reader of text."""
