"""A Prefect server on loopback that stops when its standard input closes.

That happens when the parent asks or dies, on any system, so no server is ever left behind.
"""

import os
import sys
import threading
import time

import uvicorn
from prefect.server.api.server import create_app

_GRACE_SECONDS = 10


def main(port: int, scheduling: bool) -> None:
    app = create_app(ephemeral=not scheduling, final=True)
    server = uvicorn.Server(uvicorn.Config(app, host="127.0.0.1", port=port, log_level="warning"))

    def stop_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        server.should_exit = True
        time.sleep(_GRACE_SECONDS)
        os._exit(1)

    threading.Thread(target=stop_with_parent, daemon=True).start()
    server.run()


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2] == "scheduling")
