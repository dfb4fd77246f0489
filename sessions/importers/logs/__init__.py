"""Climate readings from the files of data loggers."""
