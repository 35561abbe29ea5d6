"""The design point of a limit state: its nearest failing point in standard normal space."""
