"""The commands of `hpw`, one file for each command or pair of commands."""
