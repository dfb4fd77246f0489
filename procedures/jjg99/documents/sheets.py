from jjg.procedures.jjg99.documents import contents, stated

__all__ = ["contents", "stated"]
