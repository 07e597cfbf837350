"""A session names its login backend by path, so that path is a stored format."""

from harness.site import PASSWORD

STORED_BACKEND = "sleepweb.clinic.backends.StaffBackend"


def test_a_session_from_the_first_release_stays_logged_in(client, clinician):
    session = client.session
    session.update(
        {
            "_auth_user_id": str(clinician.pk),
            "_auth_user_backend": STORED_BACKEND,
            "_auth_user_hash": clinician.get_session_auth_hash(),
        }
    )
    session.save()
    assert client.get("/account/").status_code == 200


def test_logging_in_stores_the_same_path(client, clinician):
    client.post("/login/", {"username": clinician.username, "password": PASSWORD})
    assert client.session["_auth_user_backend"] == STORED_BACKEND
