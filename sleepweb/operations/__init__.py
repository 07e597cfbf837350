"""Running a site: serving, migrating, backup and restore, export and erasure."""
