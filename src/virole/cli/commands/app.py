from __future__ import annotations

from typing import Annotated

import typer

from virole.cli import options
from virole.cli.output import say
from virole.core.text import tr

_OPEN = tr(
    "Open this address in a browser of this computer, and keep it to yourself. Ctrl-C stops Virole, which keeps no file."
)


def command(
    port: Annotated[
        int, typer.Option("--port", metavar="N", min=0, max=65535, help="By default, any that is free.")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    lang: options.LangOption = None,
) -> None:
    """Open a local page to audit, calculate and run a study."""
    import threading
    import webbrowser

    from virole.app.server import serve
    from virole.core.memory import IN_A_SERVER, collect_less_often

    collect_less_often(IN_A_SERVER)
    language = options.language(lang)

    def announce(address: str) -> None:
        print(address, flush=True)
        say(_OPEN, language)
        if not no_browser:  # some browsers return only once they are closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    serve(port, language, announce)
