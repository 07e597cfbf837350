"""`sleepweb adduser`"""

import argparse
from typing import TYPE_CHECKING

from sleepweb.cli import CommandError, setup_django

if TYPE_CHECKING:
    from sleepweb.clinic.models import Clinic, User


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", metavar="NAME", help="the name to log in with")
    parser.add_argument(
        "--role", required=True, choices=["admin", "clinician", "technologist", "service"]
    )
    parser.add_argument("--clinic", help="created if it is missing (default: the first clinic)")
    parser.add_argument("--token", action="store_true", help="print a REST token as the last line")
    parser.add_argument(
        "--reset", action="store_true", help="end an existing user's password and second factor"
    )


def run(args: argparse.Namespace) -> int:
    setup_django()
    from django.core.exceptions import ValidationError
    from django.db import transaction

    from sleepweb.clinic import accounts, audit
    from sleepweb.clinic.models import Role, Token, User

    lines = []
    try:
        with transaction.atomic():
            user = User.objects.filter(username__iexact=args.name).first()
            if user is None:
                user = _create(args)
                audit.record_account(None, user, f"added as {user.role}")
                lines.append(f"Added {user.username} to {user.clinic} as {user.role}.")
            else:
                _check_existing(user, args)
            if args.reset:
                accounts.reset_login(user)
                audit.record_account(None, user, "login reset")
            if user.role != Role.SERVICE and not user.has_usable_password():
                lines += ["To choose a password, open this path on the site within three days:"]
                lines += [accounts.password_path(user)]
            if args.token:
                token, secret = Token.issue(user, "Command line")
                audit.record_account(None, user, f"{token} issued")
                lines += ["This token is shown only now:", secret]
    except ValidationError as error:
        raise CommandError(" ".join(error.messages)) from error
    print("\n".join(lines))
    return 0


def _create(args: argparse.Namespace) -> "User":
    from sleepweb.clinic.models import User

    user = User(username=args.name, role=args.role, clinic=_clinic(args.clinic))
    user.set_unusable_password()
    user.full_clean()
    user.save()
    return user


def _clinic(name: str | None) -> "Clinic":
    from sleepweb.clinic.models import DEFAULT_CLINIC_NAME, Clinic

    clinics = Clinic.objects.order_by("pk")
    clinic = (clinics if name is None else clinics.filter(name__iexact=name.strip())).first()
    if clinic is None:
        clinic = Clinic(name=DEFAULT_CLINIC_NAME if name is None else name.strip())
        clinic.full_clean()
        clinic.save()
    return clinic


def _check_existing(user: "User", args: argparse.Namespace) -> None:
    elsewhere = args.clinic and args.clinic.strip().lower() != user.clinic.name.lower()
    if elsewhere or user.role != args.role:
        raise CommandError(f"{user.username} already exists, as {user.role} at {user.clinic}.")
    if not user.is_active:
        raise CommandError(f"{user.username} exists and has been deactivated by an admin.")
    if not (args.token or args.reset):
        raise CommandError(f"{user.username} already exists. Add --token or --reset.")
