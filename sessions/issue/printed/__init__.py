"""What the documents of a session say, as the plain data that its seal keeps."""
