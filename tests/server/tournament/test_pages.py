"""The report and the live pages, in a real browser."""

import asyncio
import json
import re

from playwright.async_api import expect

from cakecut import Transcript
from cakecut_client import Bot
from cakecut_client.strategies import Random
from tests.server.tournament.hosting import Cup, answer_until
from tests.server.tournament.playing import play, standings_in, write_bot
from tests.support.browser import SIZES, check_accessible

MARKUP = "<img src=x>&co"
CUT_OFF = "parts => parts.filter(part => part.scrollWidth > part.clientWidth).length"


async def test_the_report_stands_alone_and_fits_a_phone(tmp_path, screens):
    bot = write_bot(tmp_path, MARKUP, "assert self.deal.game % 9")
    kinds = ["cut-and-choose", "selfridge-conway"]
    await asyncio.to_thread(play, tmp_path, bots=[bot], protocols=kinds, games=270)
    page = await screens.open("about:blank", "phone")
    fetched = []
    page.on("request", lambda request: fetched.append(request.url))
    await page.goto(address := (tmp_path / "report.html").as_uri())
    await check_accessible(page, "tournament-report")
    assert fetched == [address]
    shown = page.get_by_role("group", name="Standings").locator("tbody tr")
    for row, (name, standing) in zip(
        await shown.all(), standings_in(tmp_path).items(), strict=True
    ):
        await expect(row).to_contain_text(name)
        await expect(row).to_contain_text(f"{float(standing['score']) * 100:.2f}")
        await expect(row.locator(".plot circle")).to_be_visible()
    lines = """cells => cells.map(cell => {
        const name = document.createRange();
        name.selectNodeContents(cell.firstChild);
        return name.getClientRects().length;
    })"""
    longest = page.locator("tbody th:not(:has(.clipped))").filter(has_text="exaggerating")
    assert set(await longest.evaluate_all(lines)) == {1}
    assert await page.locator(".scroll:has(.plot):not(:has(.kinds))").evaluate_all(CUT_OFF) == 0
    await expect(page.locator(".matrix tbody td[title]")).to_have_count(6 * 5)
    await expect(page.locator(".faults")).to_contain_text("AssertionError")


async def test_a_host_runs_a_tournament_from_the_pages_and_a_guest_watches(server, screens):
    host = await screens.open(server.host.signin_url)
    await host.get_by_role("link", name="Tournaments").click()
    await host.get_by_label("Title").fill(MARKUP)
    await host.get_by_label("Remote entrants").fill("far\nrandom\n")
    await host.get_by_role("checkbox", name="aziz-mackenzie").uncheck()
    await host.get_by_label(re.compile("^Games")).fill("60")
    await check_accessible(host, "tournament-new")
    screens.allow("status of 400")
    await host.get_by_role("button", name="Create").click()
    await expect(host.get_by_role("alert")).to_contain_text("two entrants are called")
    await host.get_by_label("Remote entrants").fill("far")
    await host.get_by_role("button", name="Create").click()
    await expect(host.get_by_role("heading", name="0 of 1 remote bot connected")).to_be_visible()
    await host.get_by_text("Entry tokens").click()
    await check_accessible(host, "tournament-lobby")
    command = await host.locator(".entries code").inner_text()
    tokens = {"far": re.search(r"--token=(\w+)", command)[1]}
    cup = Cup(server, {"id": host.url.rpartition("/")[2], "tokens": tokens})

    guest = await screens.open(host.url, "phone")
    await expect(guest.get_by_role("heading", level=1)).to_have_text(MARKUP)
    await answer_until(await cup.wire(), 31)
    await expect(guest.locator(".standings tbody tr")).to_have_count(6)
    await expect(guest.get_by_role("link", name="Full report")).to_be_hidden()
    await expect(guest.get_by_text("For the host")).to_be_hidden()
    await check_accessible(guest, "tournament-live")
    await host.get_by_role("button", name="Stop").click()
    await expect(guest.get_by_text("Stopped")).to_be_visible()
    await host.get_by_role("button", name="Resume").click()
    await cup.join()
    await expect(guest.get_by_text("Finished")).to_be_visible()
    await expect(host.get_by_role("link", name="standings.csv")).to_be_visible()
    await check_accessible(host, "tournament-finished")

    await guest.get_by_label("Game", exact=True).fill("7")
    await guest.get_by_role("button", name="Replay").click()
    await expect(guest.get_by_text("Verified.")).to_be_visible()
    await check_accessible(guest, "tournament-game")
    async with guest.expect_download() as saving:
        await guest.get_by_role("button", name="Transcript").click()
    saved = await (await saving.value).path()
    assert "envy-free" in Transcript.from_json(json.loads(saved.read_text())).verify()
    await guest.get_by_role("link", name=MARKUP).click()
    await guest.get_by_role("link", name="Full report").click()
    await guest.get_by_role("group", name="Envy and time").get_by_role("link").first.click()
    await expect(guest.get_by_text("Verified.")).to_be_visible()

    await host.get_by_role("button", name="Delete").click()
    await host.get_by_role("dialog").get_by_role("button", name="Delete").click()
    await expect(host.get_by_text("No tournaments yet")).to_be_visible()
    screens.allow("status of 404")
    await guest.goto(f"{server.url}/tournaments/{cup.id}")
    await expect(guest.get_by_text("No leaderboard here")).to_be_visible()


async def test_a_class_of_thirty_fits_on_a_projector(server, screens):
    names = [f"team {k}" for k in range(1, 30)] + ["a team with a name that goes on and on"]
    cup = await Cup.create(server, remote=names, built_in=[], games=300)
    page = await screens.open(f"{server.url}/tournaments/{cup.id}", "projector")
    await expect(page.locator(".lobby li")).to_have_count(30)
    await asyncio.gather(*(cup.join(n, Bot() if k % 3 else Random()) for k, n in enumerate(names)))
    await expect(page.get_by_text("Finished")).to_be_visible()
    await expect(page.locator(".standings tbody tr")).to_have_count(30)
    await check_accessible(page, "tournament-class")
    box = await page.locator(".columns").bounding_box()
    assert box["y"] + box["height"] <= SIZES["projector"]["viewport"]["height"]
    assert await page.locator(".scroll").evaluate_all(CUT_OFF) == 0
