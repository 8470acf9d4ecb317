"""`hybridroute serve`: a page to click on, and a JSON API."""

import socket
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from hybridroute._extras import require_extra
from hybridroute.cli.console import stderr, stdout, tell, warn
from hybridroute.errors import InputError
from hybridroute.export.names import printable


def serve(
    network: Annotated[
        Path | None, typer.Option(help="A file from `build`. Without it: the demo region.")
    ] = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8000,
    host: Annotated[
        str, typer.Option(help="The address to listen on. 0.0.0.0 lets other machines in.")
    ] = "127.0.0.1",
    allow_host: Annotated[
        list[str] | None, typer.Option(help="Another host name to answer to. Repeat for more.")
    ] = None,
    open_page: Annotated[bool, typer.Option("--open", help="Open the page in a browser.")] = False,
    vehicle: Annotated[
        list[str] | None,
        typer.Option(metavar="FILE.toml|NAME", help="A car of your own to offer. Repeat for more."),
    ] = None,
) -> None:
    """Serve a page on which to plan trips, and the JSON API behind it."""
    for module in ("fastapi", "uvicorn"):
        require_extra(module, "web", "serve")
    import uvicorn

    from hybridroute.demo import region as demo
    from hybridroute.network.model import load_network
    from hybridroute.web.app import create_app
    from hybridroute.web.garage import Garage
    from hybridroute.web.guard import is_loopback

    example = {"from": demo.ORIGIN, "to": demo.DESTINATION, "charge": f"{100 * demo.CHARGE:.0f}"}
    garage = Garage(vehicle or ())
    with _listen(host, port) as listener:
        if network is None:
            stderr.print("Building the demo region, which is invented. Use --network for your own.")
        app = create_app(
            load_network(network) if network else demo.build_demo_network(),
            garage=garage,
            host=host,
            more_hosts=allow_host or (),
            example=None if network else example,
        )
        for car in garage.own:
            tell(printable(f"{car.name} is offered as {car.preset}."))
        if not is_loopback(host):
            warn(["anyone who can reach this machine can use the server."])
        url = _url(listener)
        stdout.print(f"Serving on {url} (Ctrl-C stops it)", soft_wrap=True)
        if open_page:
            webbrowser.open(url)
        uvicorn.Server(uvicorn.Config(app, log_level="warning", ws="none")).run([listener])


def _listen(host: str, port: int) -> socket.socket:
    """Take the port before the slow work, so that a busy one is reported at once."""
    if not host.strip():
        raise InputError("--host is empty. Give an address, such as 127.0.0.1.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise InputError(
            f"Cannot listen on {host}, port {port}: {reason}. Try another --port or --host."
        ) from error


def _url(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    address = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(address, address)
    return f"http://[{address}]:{port}/" if ":" in address else f"http://{address}:{port}/"
