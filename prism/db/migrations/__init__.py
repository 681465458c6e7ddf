"""Alembic's environment and the migrations. `open_database` applies them."""
