"""The blocks that are written in Python, since they handle messages, files or windows."""
