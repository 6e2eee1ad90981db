"""`xlcopula install` and `xlcopula uninstall`: set the add-in up, and remove it."""

import argparse
import sys
from pathlib import Path

REFUSED = 2


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    install = subparsers.add_parser(
        "install",
        help="set the add-in up in Excel or LibreOffice",
        description="Set the add-in up for this user. Run it again after each upgrade.",
    )
    add_host_options(install)
    install.add_argument(
        "--to", type=Path, metavar="DIR", help="write the Excel add-in into DIR, on any system"
    )
    install.add_argument(
        "--python",
        metavar="PATH",
        help="the python.exe that the Excel add-in starts (default: this one)",
    )
    install.set_defaults(run=run, removing=False)

    uninstall = subparsers.add_parser(
        "uninstall", help="remove the add-in", description="Undo what install did."
    )
    add_host_options(uninstall)
    uninstall.add_argument(
        "--to", type=Path, metavar="DIR", help="remove the Excel add-in that was written into DIR"
    )
    uninstall.set_defaults(run=run, removing=True, python=None)


def add_host_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "host",
        nargs="?",
        type=str.lower,
        choices=("excel", "libreoffice"),
        help="default: each one that this computer has",
    )
    parser.add_argument(
        "--profile", type=Path, metavar="DIR", help="a LibreOffice profile other than the usual one"
    )


def run(arguments: argparse.Namespace) -> int:
    # Here, so that the other commands do not wait for pyOpenVBA to load.
    from xlcopula.hosts import addins
    from xlcopula.hosts.machine import Machine

    request = addins.Request(arguments.host, arguments.to, arguments.python, arguments.profile)
    job = addins.uninstall if arguments.removing else addins.install
    status = 0
    for outcome in job(Machine(), request):
        if outcome.error:
            print(f"xlcopula: {outcome.error}", file=sys.stderr)
            status = REFUSED
        else:
            print(outcome.host, *(outcome.report or ["The add-in is not installed."]), sep="\n  ")
    return status
