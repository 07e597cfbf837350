"""Cells, dates, spellings and tables, for every format that is text and for diary files."""
