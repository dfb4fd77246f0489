from jjg.sessions.issue.printed.certificates import certificates_of, derived_numbers

__all__ = ["certificates_of", "derived_numbers"]
