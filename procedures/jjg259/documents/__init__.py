"""What a record, a certificate and a notice of a tank print."""

from jjg.procedures.jjg259.documents.pages import contents, stated

__all__ = ["contents", "stated"]
