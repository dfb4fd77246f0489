"""The laboratory's standards and equipment."""
