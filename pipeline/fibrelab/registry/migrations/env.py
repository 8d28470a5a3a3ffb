"""Run the migrations inside the transaction that the registry has opened."""

from alembic import context

from fibrelab.registry.tables import VERSION_TABLE

context.configure(
    connection=context.config.attributes["connection"], version_table=VERSION_TABLE, transactional_ddl=True
)
context.run_migrations()
