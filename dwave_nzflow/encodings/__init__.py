"""Flow problems as QUBOs: a file for each encoding, and one builder that they share."""
