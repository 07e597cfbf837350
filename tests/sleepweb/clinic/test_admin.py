from datetime import timedelta

import pytest
from django.utils.timezone import now

from sleepweb.clinic.models import Token, User


def status_with(client, secret):
    return client.get("/api/v1/patients/", HTTP_AUTHORIZATION=f"Bearer {secret}").status_code


@pytest.mark.parametrize("path", ["", "users/new/", "tokens/", "tokens/new/", "audit/", "clinic/"])
def test_only_an_admin_enters(client, admin, clinician, path):
    client.force_login(clinician)
    assert client.get(f"/admin/{path}").status_code == 403
    client.force_login(admin)
    assert client.get(f"/admin/{path}").status_code == 200


def test_an_admin_cannot_reach_another_clinic(client, admin, outsider):
    token, _ = Token.issue(outsider)
    client.force_login(admin)
    for path in (f"users/{outsider.pk}/{action}" for action in ("", "reset/", "unlock/")):
        assert client.post(f"/admin/{path}").status_code == 404
    assert client.post(f"/admin/tokens/{token.pk}/revoke/").status_code == 404
    form = {"name": "x", "user": outsider.pk, "access": "write", "days": 1}
    assert "user" in client.post("/admin/tokens/new/", form).context["form"].errors


def test_a_new_user_gets_a_link_and_no_password(client, admin):
    client.force_login(admin)
    assert (
        "/reset/" in client.post("/admin/users/new/", {"username": "n", "role": "clinician"}).text
    )
    user = User.objects.get(username="n")
    assert user.is_active and user.clinic == admin.clinic and not user.has_usable_password()
    assert "taken" in client.post("/admin/users/new/", {"username": "N", "role": "admin"}).text


@pytest.mark.parametrize("form", [{"role": "clinician", "is_active": "on"}, {"role": "admin"}])
def test_an_admin_cannot_shut_themselves_out(client, admin, form):
    client.force_login(admin)
    assert "Only another admin" in client.post(f"/admin/users/{admin.pk}/", form).text


def test_a_token_is_shown_once_stored_hashed_and_revocable(client, admin, service):
    client.force_login(admin)
    form = {"name": "Records", "user": service.pk, "access": "read", "days": 30}
    secret = client.post("/admin/tokens/new/", form).context["secret"]
    token = Token.objects.get()
    assert token.read_only and (token.expires_at - now()).days == 29
    assert secret not in str(Token.objects.values()[0]) + client.get("/admin/tokens/").text
    assert status_with(client, secret) == 200
    client.post(f"/admin/tokens/{token.pk}/revoke/")
    assert status_with(client, secret) == 401


def test_a_token_ends_with_its_time_or_its_user(client, clinician, service):
    _, expired = Token.issue(clinician, expires_at=now() - timedelta(seconds=1))
    _, orphaned = Token.issue(service)
    User.objects.filter(pk=service.pk).update(is_active=False)
    assert [status_with(client, secret) for secret in (expired, orphaned, "", "é")] == [401] * 4
