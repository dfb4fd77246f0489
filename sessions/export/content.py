from jjg.sessions.issue.printed.content import document_content

__all__ = ["document_content"]
