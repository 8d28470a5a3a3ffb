"""Prefect's temporary server as a child process, which prints its port and lives until its input closes.

Prefect's own way of starting it shares the user's terminal, so its tracebacks show, and leaves it running
when the parent is killed.
"""

import os
import signal
import socket
import sys
import threading

_LAST_EVENTS_S = 1.0
_GRACE_S = 5.0


def serve() -> None:
    # Ctrl+C reaches every process of the terminal, but the flow still has its last state to report.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    import uvicorn
    from prefect.server.api.server import create_app

    server = uvicorn.Server(uvicorn.Config(create_app(ephemeral=True), lifespan="on", log_level="error"))
    listener = socket.create_server(("127.0.0.1", 0))

    def run() -> None:
        try:
            server.run([listener])
        finally:
            os._exit(0)

    # Outside the main thread uvicorn leaves the signals alone.
    serving = threading.Thread(target=run, daemon=True)
    serving.start()
    while not server.started:
        serving.join(0.05)
    print(listener.getsockname()[1], flush=True)
    sys.stdin.read()
    serving.join(_LAST_EVENTS_S)
    server.should_exit = True
    serving.join(_GRACE_S)
    os._exit(0)


if __name__ == "__main__":
    serve()
