"""What every page runs on: the server, the visitor's session and workspace, and the workers."""
