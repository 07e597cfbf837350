import time

import pyotp
import pytest
from django.test import Client

from harness.site import PASSWORD
from sleepweb.clinic import accounts
from sleepweb.clinic.models import AuditEntry, User
from sleepweb.clinic.welcome import first_login_path

NEW_PASSWORD = {"new_password1": "another long one", "new_password2": "another long one"}


def log_in(user, password=PASSWORD, **extra):
    form = {"username": user.username, "password": password, **extra}
    return Client().post("/login/", form).status_code


def idle_for(client, seconds):
    session = client.session
    session["active_at"] = time.time() - seconds
    session.save()


def test_a_stranger_is_sent_to_the_login(client, patient):
    assert client.get(patient.get_absolute_url()).url.startswith("/login/?next=")


def test_service_and_inactive_accounts_cannot_log_in(clinician, technologist, service):
    User.objects.filter(pk=technologist.pk).update(is_active=False)
    assert [log_in(user) for user in (clinician, technologist, service)] == [302, 200, 200]


def test_five_failures_lock_one_account_until_an_admin_unlocks_it(client, admin, clinician):
    assert [log_in(clinician, "wrong") for _ in range(5)] == [200] * 4 + [429]
    assert (log_in(clinician), log_in(admin)) == (429, 302)
    assert AuditEntry.objects.filter(detail="clinician: failed login").count() == 6
    client.force_login(admin)
    assert "Locked" in client.get("/admin/").text
    client.post(f"/admin/users/{clinician.pk}/unlock/")
    assert log_in(clinician) == 302


def test_an_idle_session_ends(client, clinician, settings):
    client.force_login(clinician)
    idle_for(client, settings.IDLE_SECONDS + 1)
    assert client.get("/api/v1/patients/").status_code == 401
    assert "left idle" in client.get("/", follow=True).text


@pytest.mark.parametrize(
    ("method", "path", "is_activity"),
    [
        ("get", "/", True),
        ("post", "/session/", True),
        ("get", "/session/", False),
        ("get", "/api/v1/patients/", False),
    ],
)
def test_polling_is_not_activity(client, clinician, settings, method, path, is_activity):
    client.force_login(clinician)
    idle_for(client, settings.IDLE_SECONDS - 100)
    getattr(client, method)(path)
    assert (client.get("/session/").json()["seconds_left"] > 100) == is_activity


def test_changing_the_password_ends_other_sessions(client, clinician):
    elsewhere = Client()
    elsewhere.force_login(clinician)
    client.force_login(clinician)
    assert client.post("/account/password/", {"old_password": "x", **NEW_PASSWORD}).context["form"]
    client.post("/account/password/", {"old_password": PASSWORD, **NEW_PASSWORD})
    assert (client.get("/").status_code, elsewhere.get("/").status_code) == (200, 302)


def test_a_reset_link_works_once(client, admin, clinician):
    User.objects.filter(pk=clinician.pk).update(totp_secret=pyotp.random_base32())
    client.force_login(admin)
    link = client.post(f"/admin/users/{clinician.pk}/reset/").context["link"]
    assert log_in(clinician) == 200
    visitor = Client()
    visitor.post(visitor.get(link).url, NEW_PASSWORD)
    assert log_in(clinician, "another long one") == 302
    assert "no longer works" in Client().get(link).text


def test_two_step_login_takes_a_fresh_code(client, clinician):
    client.force_login(clinician)
    app = pyotp.TOTP(client.get("/account/two-step/").context["secret"])
    code = app.now()
    client.post("/account/two-step/", {"code": code, "password": "wrong"})
    assert log_in(clinician) == 302
    client.post("/account/two-step/", {"code": code, "password": PASSWORD})
    assert (log_in(clinician), log_in(clinician, code=code)) == (200, 200)
    assert log_in(clinician, code=app.at(time.time() + 30)) == 302


def test_the_first_account_can_sign_and_manage_and_its_link_never_returns(client, db):
    path = first_login_path()
    assert client.get("/welcome/guess/").status_code == 404
    form = {"clinic_name": "North", "timezone": "Asia/Tokyo"}
    form |= {"password1": PASSWORD, "password2": PASSWORD}
    client.post(path, {"username": "first", **form})
    user = User.objects.get()
    assert user.is_clinician and user.is_admin and user.clinic.timezone == "Asia/Tokyo"
    accounts.reset_login(user)
    Client().post(path, {"username": "second", **form})
    assert (User.objects.count(), first_login_path()) == (1, None)


def test_a_session_needs_its_csrf_token(clinician):
    client = Client(enforce_csrf_checks=True)
    client.force_login(clinician)
    for path in ("/patients/new/", "/api/v1/patients/"):
        assert client.post(path, {"identifier": "A", "timezone": "UTC"}).status_code == 403
