"""What spans the whole REST API: tokens, safe retries, the schema and the feed of changes."""
