"""What a record, a certificate and a notice of weights print."""
