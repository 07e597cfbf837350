from sleepweb.clinic.models import AuditEntry
from sleepweb.diaries.models import DefaultEventList, PatientDiary
from tests.diary.stories import event


def as_shown(page):
    """What a browser would send if the page's forms were left alone."""
    forms = [page.context[name] for name in ("form", "rules") if name in page.context]
    types = page.context["types"]
    fields = (field for form in [*forms, types.management_form, *types] for field in form)
    return {
        f.html_name: f.value() for f in fields if f.value() is not None and f.value() is not False
    }


def test_opening_a_diary_with_its_own_events_and_rules(browse, technologist, patient):
    client, address = browse(technologist), f"/patients/{patient.pk}/diaries/new/"
    fields = as_shown(client.get(address))
    own = {"types-15-label": "Leg cramp", "types-15-intensity": True, "least_meals": 3}
    assert "must offer" in client.post(address, fields | {"types-0-shown": False}).text
    assert "same name" in client.post(address, fields | {"types-15-label": "MEAL"}).text
    assert "Choose a day" in client.post(address, fields | {"last_day": "2020-01-01"}).text

    page = client.post(address, fields | own | {"types-7-shown": False}, follow=True)

    diary = PatientDiary.objects.get()
    assert diary.link_path in page.text and "image/svg+xml" in page.text
    assert diary.types["leg_cramp"]["intensity"] and not diary.types["alcohol"]["shown"]
    assert (len(diary.types), diary.rules["least_meals"], diary.timezone) == (
        16,
        3,
        "Europe/London",
    )


def test_saving_settings_changes_nothing_else(browse, clinician, diary):
    diary.revoke_link()
    client, address = browse(clinician), f"/diaries/{diary.pk}/settings/"
    assert (
        client.post(address, as_shown(client.get(address)) | {"language": "pt"}).status_code == 302
    )
    saved = PatientDiary.objects.get()
    assert (saved.language, saved.link_status) == ("pt", "revoked")
    for name in ("link_expires_at", "event_types", "rules"):
        assert getattr(saved, name) == getattr(diary, name)
    assert diary.secret not in client.get(f"/diaries/{diary.pk}/link/").text


def test_the_default_list_is_for_clinicians_to_edit(browse, clinician, technologist):
    address = "/diaries/defaults/"
    assert browse(technologist).get(address).status_code == 403
    client = browse(clinician)
    client.post(address, as_shown(client.get(address)) | {"types-14-label": ""})
    assert DefaultEventList.of(clinician.clinic_id)[-1]["key"] == "sleepiness"


def test_every_page_shows_and_is_audited(browse, clinician, patient, diary, rest, url):
    client = browse(clinician)
    late = event(comment="<b>soup</b>", entered_at="2025-03-03T18:00:00Z")
    pages = ["", "entries/", "link/", "settings/", "paper/", "import/"]
    for entries in ([], [late, event("bed", "2025-03-03T23:00"), event("up", "2025-03-06T07:00")]):
        rest.post(f"{url}events/", entries)
        for page in pages + [f"entries/{late['id']}/"] * bool(entries):
            answer = client.get(f"/diaries/{diary.pk}/{page}")
            assert answer.status_code == 200 and "<b>soup" not in answer.text
    views = AuditEntry.objects.filter(patient_id=patient.pk, action="viewed")
    assert len({view.detail for view in views}) == len(pages) + 1
    assert "5 h late" in client.get(f"/diaries/{diary.pk}/entries/").text
    assert all(
        "1 alarm" in client.get(page).text for page in ("/diaries/", patient.get_absolute_url())
    )


def test_the_grid_keeps_what_was_typed_until_every_row_is_right(browse, clinician, diary):
    client, address = browse(clinician), f"/diaries/{diary.pk}/paper/"
    rows = {"morning-1": "2025-03-04", "bed-1": "2315", "up-1": "7", "morning-3": "2025-03-06"}
    rows |= {"morning-2": "2025-03-05", "bed-2": "11", "up-2": "7"}
    page = client.post(address, rows).text
    assert "Row 2: These times make 20 hours" in page and 'value="2315"' in page
    assert not diary.entries.exists()
    assert client.post(address, rows | {"bed-2": "11pm", "more": ""}).url == address
    assert [night.bed.hour for night in diary.nights()] == [23, 23]
