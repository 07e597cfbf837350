import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import OperationalError, connection

from sleepweb.recordings.models import Recording


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("went_through", [True, False])
def test_an_upload_keeps_its_file_only_if_its_commit_went_through(
    went_through, patient, clinician, api, monkeypatch, settings
):
    client, commit = api(clinician), connection.commit

    def commit_then_break():
        if went_through:
            commit()
        raise OperationalError("The connection broke.")

    monkeypatch.setattr(connection, "commit", commit_then_break)
    with pytest.raises(OperationalError):
        file = SimpleUploadedFile("a.csv", b"content")
        client.post("/api/v1/recordings/", {"patient": patient.pk, "file": file})
    monkeypatch.undo()
    stored = list(settings.MEDIA_ROOT.rglob("*.upload"))
    assert len(stored) == Recording.objects.count() == went_through
