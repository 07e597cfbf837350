import re
import time

from playwright.sync_api import expect

from harness.site import Site


def test_from_the_printed_link_to_a_patient_and_a_token(fresh_site, new_page):
    page = new_page(None, base_url=fresh_site.url)
    page.goto("/")
    expect(page.get_by_text("Nobody can log in yet")).to_be_visible()
    page.goto(re.search(r"http\S+/welcome/\S+", fresh_site.log.read_text())[0])
    page.get_by_label("Username").fill("first")
    page.get_by_label("Password", exact=True).fill(fresh_site.password)
    page.get_by_label("Password confirmation").fill(fresh_site.password)
    page.get_by_role("button", name="Create account").click()

    page.get_by_role("link", name="Add a patient").click()
    page.get_by_label("Identifier").fill("MRN-7")
    page.get_by_label("Name").fill("Tést Pätient")
    page.get_by_role("button", name="Add patient").click()
    page.get_by_role("searchbox").fill("patient test")
    page.keyboard.press("Enter")
    expect(page.get_by_text("1 patient found")).to_be_visible()

    page.get_by_role("link", name="Admin").click()
    page.get_by_role("link", name="Tokens").click()
    page.get_by_role("link", name="Create a token").click()
    page.get_by_label("Used by").fill("Records")
    page.get_by_role("button", name="Create token").click()
    token = {"Authorization": f"Bearer {page.locator('#secret').inner_text()}"}
    assert page.request.get("/api/v1/patients/", headers=token).json()["count"] == 1

    page.get_by_label("Account menu").click()
    page.get_by_role("button", name="Log out").click()
    expect(page.get_by_role("heading", name="Log in")).to_be_visible()


def test_a_page_left_alone_goes_to_the_login_and_one_in_use_stays(tmp_path, new_page):
    with Site(tmp_path, SLEEPWEB_IDLE_MINUTES="0.1") as site:
        page = new_page(None, base_url=site.url)
        session = {"name": "sessionid", "value": site.account()["session"], "url": site.url}
        page.context.add_cookies([session])
        page.goto("/account/")
        until = time.monotonic() + 8
        while time.monotonic() < until:
            page.keyboard.press("Shift")
            page.wait_for_timeout(200)
        assert page.url == f"{site.url}/account/"
        expect(page.get_by_text("left idle")).to_be_visible()


def test_the_rest_reference_makes_calls_under_the_policy(page):
    page.goto("/rest/")
    page.get_by_text("List or find patients").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"results"')


def test_a_chart_cannot_be_sent_to_the_cloud(page):
    page.goto("/account/")
    buttons = page.evaluate("""async () => {
        const { plot } = await import("/static/js/plot.js");
        const main = document.querySelector("main");
        await plot(main, [{ y: [1, 2] }], {}, { showSendToCloud: true, displayModeBar: true });
        return [...main.querySelectorAll(".modebar-btn")].map((b) => b.dataset.title).join();
    }""")
    assert "Zoom" in buttons and not re.search("Share|Cloud|Plotly", buttons)
