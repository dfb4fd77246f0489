from jjg.procedures.jjg259.documents import contents, stated

__all__ = ["contents", "stated"]
