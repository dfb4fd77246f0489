"""The screens and dialogs: here those that the others build on, and the rest in a folder for each job."""
