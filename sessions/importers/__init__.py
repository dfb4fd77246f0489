"""Files from elsewhere: spreadsheets, climate logs and tables of certificate values."""
