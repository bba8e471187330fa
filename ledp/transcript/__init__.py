"""Writing and reading transcripts."""
