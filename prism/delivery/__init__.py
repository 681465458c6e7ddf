"""A version's life, from draft to sent: approval, the outbox and mail."""
