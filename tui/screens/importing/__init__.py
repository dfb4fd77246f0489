"""Tables on their way in, shown with what each column is taken for."""
