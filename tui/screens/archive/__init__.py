"""Past sessions: lists, queues, orders and totals."""
