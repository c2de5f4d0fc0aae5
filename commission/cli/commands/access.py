"""`commission access`"""

import argparse
import asyncio
from dataclasses import asdict

from commission.cli import options, terminal
from commission.service.access import CODE_LIFE, Access
from commission.store.credentials import Role
from commission.store.database import Database
from commission.store.folder import data_folder


def configure(parser: argparse.ArgumentParser) -> None:
    jobs = parser.add_subparsers(title="jobs", metavar="JOB", required=True)
    code = jobs.add_parser("code", help="a one-time code to sign a tablet in")
    code.add_argument("--role", type=Role, choices=Role, default=Role.COMMISSIONER)
    add = jobs.add_parser("add", help="a lasting token for a program")
    add.add_argument("name", metavar="NAME", help="shown in the audit trail")
    add.add_argument("--role", type=Role, choices=Role, default=Role.VIEWER)
    listing = jobs.add_parser("list", help="the credentials that are valid")
    revoke = jobs.add_parser("revoke", help="end one at once")
    revoke.add_argument("number", metavar="NUMBER", type=int)
    for command, job in ((code, _code), (add, _add), (listing, _list), (revoke, _revoke)):
        options.add_json(command)
        command.set_defaults(job=job)


def run(args: argparse.Namespace) -> int:
    asyncio.run(_run(args))
    return 0


async def _run(args: argparse.Namespace) -> None:
    async with Database(data_folder()) as database:
        await args.job(Access(database), args)


async def _code(access: Access, args: argparse.Namespace) -> None:
    code = await access.new_code(args.role)
    text = f"{code}\nGood for one sign-in as {args.role}, within {CODE_LIFE.seconds // 60} minutes."
    _tell(args, {"code": code}, text)


async def _add(access: Access, args: argparse.Namespace) -> None:
    credential, token = await access.add(args.name, args.role)
    text = f"{token}\nSend it as `Authorization: Bearer TOKEN`. It is not shown again."
    _tell(args, {**asdict(credential), "token": token}, text)


async def _revoke(access: Access, args: argparse.Namespace) -> None:
    await access.revoke(args.number)
    _tell(args, {"revoked": args.number}, f"Credential {args.number} is revoked.")


async def _list(access: Access, args: argparse.Namespace) -> None:
    valid = await access.all()
    if args.json:
        terminal.print_json({"credentials": list(map(asdict, valid))})
        return
    rows = [(str(c.id), c.name, c.role, c.created, c.expires or "when revoked") for c in valid]
    terminal.table("Credentials", (">Number", "Name", "Role", "Made", "Ends"), rows)


def _tell(args: argparse.Namespace, result: dict[str, object], text: str) -> None:
    if args.json:
        terminal.print_json(result)
    else:
        terminal.say(text)
