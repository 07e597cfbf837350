"""The feed of what has changed.

Database triggers note each write, whoever makes it, in the writer's own transaction. A note gets
its place in the feed only after it has committed, so a slow transaction cannot land behind a
reader's cursor.
"""
