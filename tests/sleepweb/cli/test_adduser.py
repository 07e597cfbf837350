import socket

import pytest

from sleepweb.cli import main
from sleepweb.clinic.models import Token, User

pytestmark = pytest.mark.django_db


def test_the_token_is_the_last_line_and_the_clinic_is_created(capsys):
    assert main(["adduser", "lab", "--role", "service", "--clinic", "North", "--token"]) == 0
    user = Token.find(capsys.readouterr().out.splitlines()[-1]).user
    assert (user.username, user.role, user.clinic.name) == ("lab", "service", "North")


def test_a_person_joins_the_first_clinic_and_gets_a_password_link(capsys, client, clinic, outsider):
    main(["adduser", "new", "--role", "clinician"])
    assert User.objects.get(username="new").clinic == clinic
    path = capsys.readouterr().out.splitlines()[-1]
    assert "Choose a password</h1>" in client.get(path, follow=True).text


def test_an_existing_user_can_get_a_token_or_a_reset(clinician):
    assert main(["adduser", "clinician", "--role", "clinician", "--token", "--reset"]) == 0
    clinician.refresh_from_db()
    assert clinician.tokens.count() == 1 and not clinician.has_usable_password()


@pytest.mark.parametrize(
    "arguments",
    [
        ["clinician", "--role", "clinician"],
        ["clinician", "--role", "admin", "--token"],
        ["clinician", "--role", "clinician", "--clinic", "Elsewhere", "--token"],
        ["two words", "--role", "admin"],
        ["new", "--role", "admin", "--clinic", " "],
    ],
)
def test_a_refusal_is_one_line_and_changes_nothing(capsys, clinician, arguments):
    assert main(["adduser", *arguments]) == 1
    assert len(capsys.readouterr().err.splitlines()) == 1
    assert (User.objects.count(), Token.objects.count()) == (1, 0)


def test_serve_names_a_port_that_is_taken(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--port", str(taken.getsockname()[1])]) == 1
    assert "Choose another --port" in capsys.readouterr().err
