"""The worker process. It is run by its path, so it imports neither the package nor the caller's script.

Each line on standard input names a request file and a reply file, and each is answered with one line.
"""

import json
import os
import sys
from queue import SimpleQueue
from threading import Thread


def main(library: str) -> None:
    # Side conditions may read and write, so the pipes are moved out of their way.
    requests, replies = os.dup(0), os.dup(1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    pending = SimpleQueue[list[str]]()

    def listen() -> None:
        for line in os.fdopen(requests):
            pending.put(json.loads(line))
        # The parent is gone, however it ended, and Prolog may be in a loop.
        os._exit(0)

    def call(name: str, *paths: str) -> None:
        # As character codes, nothing in a path is syntax.
        texts = [f"atom_codes(P{at}, {list(map(ord, path))})" for at, path in enumerate(paths)]
        goal = f"{name}({', '.join(f'P{at}' for at in range(len(paths)))})"
        list(Prolog.query(f"\\+ \\+ ({', '.join([*texts, goal])}), flush_output, fail"))

    Thread(target=listen, daemon=True).start()
    try:
        from pyswip import Prolog

        call("use_module", library)
    except Exception as error:  # pyswip raises plain exceptions
        os.write(replies, f"{type(error).__name__} {' '.join(str(error).split())[:300]}\n".encode())
        os._exit(1)
    while True:
        os.write(replies, b"ready\n")
        call("serve", *pending.get())


if __name__ == "__main__":
    main(sys.argv[1])
