"""runcard serve"""

from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from runcard.cli.shared import OcrOption, PasswordOption, ProfileOption, read_options, say
from runcard.errors import RuncardError


def serve(
    sources: Annotated[list[Path] | None, typer.Argument(help="Documents to open. Default: those last open.")] = None,
    folder: Annotated[Path, typer.Option(help="Where the review is kept. Use one for each department.")] = Path(
        "runcard-review"
    ),
    profile: ProfileOption = None,
    port: Annotated[int | None, typer.Option(min=0, max=65535, help="Default: 8765, or any that is free.")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the page's address.")] = False,
    password: PasswordOption = None,
    ocr: OcrOption = "auto",
) -> None:
    """Open a local page that shows the source beside the cards, and takes answers to the open questions."""
    if not (find_spec("fastapi") and find_spec("uvicorn")):
        raise RuncardError('The review page is not installed. Run pip install ".[web]" in the runcard folder.')
    import threading
    import webbrowser
    from contextlib import closing, suppress

    from runcard.web.folder import Folder
    from runcard.web.review import Review
    from runcard.web.server import HOST, Server, listen
    from runcard.web.worker import Worker

    if folder.is_file():
        raise RuncardError(f"{folder}: this is a file. --folder needs a folder.")
    with listen(port) as listener, closing(Worker()) as reader, closing(Worker()) as painter:
        review = Review(Folder(folder, profile), read_options(password, ocr), reader, painter)
        review.open(sources or [])
        server = Server(review)
        address = f"http://{HOST}:{listener.getsockname()[1]}/"
        say(f"The review is kept in {review.folder.path}. Press Ctrl+C to stop.")
        if review.folder.profile.exists():
            say(f"The profile {review.folder.profile} is in use. For another department, give another --folder.")
        print(address, flush=True)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        with suppress(KeyboardInterrupt):
            server.run([listener])
