"""What a record, a certificate and a notice of weights print."""

from jjg.procedures.jjg99.documents.pages import contents, stated

__all__ = ["contents", "stated"]
