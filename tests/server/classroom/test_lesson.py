"""One whole lesson in real browsers, by the steps of docs/classroom.md."""

import asyncio
import re
import zipfile

import pytest
from playwright.async_api import expect

from tests.server.classroom.browsing import photograph, press, saved, shows
from tests.server.classroom.scripted import read_csv
from tests.support.browser import OUTAGE, QUESTION, answer_question, check_accessible, play

DESIGN = """title = "Tuesday's lesson"
seed = 2
advance = "teacher"
clock = 600
grace = 15
consent = "Your answers are kept for teaching. You may leave at any time."
survey = ["fair", "rather"]

[[rounds]]
protocol = "cut-and-choose"

[[rounds]]
protocol = "selfridge-conway"
treatment = "revealed"
"""
OUTCOME = '[data-screen="outcome"]'


async def join(page, name, look=False):
    """From the consent text to the lobby."""

    async def check(state, how=photograph):
        if look:
            await how(page, f"student-{state}")

    await page.get_by_label("I have read this").check()
    await page.get_by_label("A nickname").fill(name)
    await check("name", check_accessible)
    await press(page, "Join")
    await shows(page, "You are dealt tastes")
    await check("instructions", check_accessible)
    await press(page, "Try a practice question")
    await check("practice")
    await page.locator('[data-answer="truthful"]').click()
    await shows(page, "parts worth 50 and 50 points")
    await check("practised")
    await press(page, "I am ready")
    await shows(page, "You are in")
    await check("lobby")


async def give_opinion(page):
    await page.get_by_label("Very fair").check()
    await page.get_by_label("My own").check()
    await press(page, "Continue")
    await shows(page, "Thank you")


async def downloaded_tables(teacher):
    with zipfile.ZipFile(await saved(teacher, "CSV files")) as packed:
        return [
            read_csv(packed.read(f"{name}.csv")) for name in ("participants", "results", "answers")
        ]


@pytest.mark.timeout(900)
async def test_two_rounds_with_a_dropout_a_latecomer_and_a_server_kill(process, screens):
    teacher = await screens.open(f"{process.url}/signin#{process.token}")
    await teacher.get_by_role("link", name="Experiments").click()
    await teacher.get_by_role("link", name="New experiment").click()
    await shows(teacher, "No mistakes. 3 rounds.")
    await teacher.get_by_label("The design file").fill(DESIGN)
    await shows(teacher, "No mistakes. 2 rounds.")
    await press(teacher, "Open the room")
    async with teacher.context.expect_page() as opened:
        await teacher.get_by_role("link", name="Projector").click()
    wall = await opened.value
    code = await wall.locator(".wall-code").inner_text()
    await expect(wall.get_by_alt_text("QR code")).to_have_attribute("src", re.compile("^data:"))
    scanned = await teacher.locator(".door a").get_attribute("href")

    # One student types the code, and the others scan it.
    phones = {"red": await screens.open(f"{process.url}/c", "phone")}
    await phones["red"].get_by_label("The code on the screen").fill(code.lower())
    await press(phones["red"], "Enter")
    await join(phones["red"], "red", look=True)
    for name in ("green", "blue"):
        phones[name] = await screens.open(scanned, "phone")
        await join(phones[name], name)
    await shows(wall, "3 joined, 3 ready")
    await check_accessible(wall, "wall-lobby")

    # Round 1. With this seed, blue is to cut for red, and closes the page instead.
    await press(teacher, "Start")
    await phones["blue"].locator(QUESTION).wait_for()
    await expect(teacher.get_by_role("button", name="Stand in for blue")).to_be_visible()
    await photograph(phones["blue"], "student-question")
    await phones.pop("blue").context.close()
    phones["late"] = await screens.open(scanned, "phone")
    await join(phones["late"], "late")
    await shows(phones["late"], "You join the next one")
    first = [phones["red"], phones["green"]]
    await asyncio.gather(*(play(page, "truthful", OUTCOME) for page in first))
    await shows(teacher, "Round 1 of 2 is over")
    await check_accessible(phones["red"], "student-outcome")
    await asyncio.gather(*map(give_opinion, first))

    # Round 2, in which the server is killed after the first cut.
    await press(teacher, "Start round 2")
    for page in phones.values():
        await shows(page, "Everyone sees everyone’s tastes")
    await expect(teacher.locator(".awaited bdi")).to_have_count(1)
    cutter = phones[await teacher.locator(".awaited bdi").inner_text()]
    await answer_question(cutter, "truthful")
    await shows(cutter, "Question 2")
    await check_accessible(cutter, "student-revealed")
    screens.allow(OUTAGE)
    await process.kill()
    for page in (teacher, wall, cutter):
        await shows(page, "Offline")
    await process.start()
    await asyncio.gather(*(play(page, "truthful", OUTCOME) for page in phones.values()))
    await asyncio.gather(*map(give_opinion, phones.values()))
    await press(teacher, "Finish")
    points = {}
    for name, page in phones.items():
        await shows(page, "Thank you for taking part")
        points[name] = float(await page.locator(".huge").inner_text())
    await photograph(cutter, "student-farewell")

    people, results, answers = await downloaded_tables(teacher)
    name_of = {row["participant"]: row["name"] for row in people} | {"": "bot"}
    assert {(row["round"], name_of[row["participant"]], row["source"]) for row in answers} == {
        ("1", "red", "person"),
        ("1", "blue", "stand-in"),
        ("1", "green", "person"),
        ("1", "bot", "bot"),
        *(("2", name, "person") for name in phones),
    }
    assert {row["departure_exact"] for row in answers if row["source"] == "person"} == {"[0]"}
    assert len(answers) == sum(int(row["questions"]) for row in results)
    second = [(row["envy_exact"], row["fair"]) for row in results if row["round"] == "2"]
    assert second == [("[0]", "5")] * 3
    scored = {row["name"]: round(float(row["points"]), 1) for row in people}
    assert points.items() <= scored.items()

    await wall.get_by_role("link", name="What happened?").click()
    await shows(wall, "Who ended up envious?")
    await expect(wall.locator(".chart strong")).to_have_text(["0%", "0%"])
    await shows(wall, "nor 1 seat in which a stand-in answered")
    assert "Traceback" not in process.output()
