"""What a record, a certificate and a notice of a tank print."""
