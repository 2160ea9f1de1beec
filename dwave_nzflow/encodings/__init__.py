"""Flow problems as QUBOs: one file an encoding, over one shared penalty builder."""
