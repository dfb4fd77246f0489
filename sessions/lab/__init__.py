"""The lab folder: its settings, its people and its register of equipment."""
