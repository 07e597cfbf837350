from zipfile import ZipFile

from playwright.sync_api import expect


def test_an_admin_exports_a_patient_and_then_erases_them(new_page, rest):
    details = {"identifier": "TO-ERASE", "name": "Test Patient"}
    id = rest.post("patients/", data=details).json()["id"]
    rest.post("diaries/", data={"patient": id})
    page = new_page("admin")
    page.goto(f"/patients/{id}/")
    with page.expect_download() as download:
        page.get_by_role("link", name="Export all").click()
    assert b"TO-ERASE" in ZipFile(download.value.path()).read("tables/clinic.patient.json")

    page.get_by_role("link", name="Erase…").click()
    expect(page.get_by_text("no recordings and 1 diary")).to_be_visible()
    for typed, answer in (("another", "not this patient's"), ("TO-ERASE", "have been erased")):
        page.get_by_label("identifier to confirm").fill(typed)
        page.get_by_role("button", name="Erase for good").click()
        expect(page.get_by_text(answer)).to_be_visible()
    assert rest.get(f"patients/{id}/").status == 404
