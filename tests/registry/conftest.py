from postgres import new_database, postgres_server  # noqa: F401
from registries import filled, location, new_location, registry  # noqa: F401
