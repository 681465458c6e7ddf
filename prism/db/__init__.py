"""The SQL store: schema, migrations, vintages and runs."""
