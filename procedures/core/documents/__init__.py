"""What records and certificates are made of, apart from how they are typeset."""
