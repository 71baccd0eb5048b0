"""A teacher and scripted students, who use the routes and the websocket that the pages use."""

import asyncio
import base64
import csv
import io
import json

from cakecut import Query, Valuation
from tests.support.server import TIMEOUT, until

PAIRS = '[[rounds]]\nprotocol = "cut-and-choose"\nrepeat = 3\n'


def upload(name, text, encoding="utf-8"):
    return {"name": name, "data": base64.b64encode(text.encode(encoding)).decode()}


def read_csv(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


async def call(server, action, token="none", status=200, **body):
    """A student's request. For a crowd, httpx would take more time than the server does."""
    content = json.dumps(body)
    reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
    writer.write(
        f"POST /api/class/{action} HTTP/1.1\r\nHost: class\r\nConnection: close\r\n"
        f"Authorization: Bearer {token}\r\nContent-Length: {len(content)}\r\n\r\n{content}".encode()
    )
    async with asyncio.timeout(TIMEOUT):
        head, _, reply = (await reader.read()).partition(b"\r\n\r\n")
    writer.close()
    assert int(head.split()[1]) == status, reply
    return json.loads(reply)


class Teacher:
    def __init__(self, server, room):
        self.server, self.id, self.code = server, room["id"], room["code"]
        self.key = room["join_url"].partition("#")[2]

    @classmethod
    async def open(cls, server, design=PAIRS, **draft):
        body = draft if "template" in draft else {"design": design, **draft}
        reply = await server.http.post("/api/experiments", json=body)
        assert reply.status_code == 200, reply.text
        return cls(server, reply.json())

    async def request(self, method, path="", status=200, **body):
        url = f"/api/experiments/{self.id}/{path}".rstrip("/")
        reply = await self.server.http.request(method, url, json=body or None)
        assert reply.status_code == status, reply.text
        return reply

    async def get(self, path="", status=200):
        return (await self.request("GET", path, status)).json()

    async def do(self, action, status=200, **body):
        return (await self.request("POST", action, status, **body)).json()

    async def table(self, name):
        return read_csv((await self.request("GET", f"export/{name}.csv")).content)

    async def sees(self, wanted=lambda room: True, **fields):
        """The monitor, once it has these fields and satisfies `wanted`."""

        async def look():
            room = await self.get()
            return fields.items() <= room.items() and wanted(room) and room

        return await until(look)

    async def admit(self, name, ready=True, **fields):
        joined = await call(self.server, "join", code=self.code, key=self.key, name=name, **fields)
        student = await Student(self, joined["token"]).connect()
        if ready:
            await student.call("ready")
        return student

    async def admit_all(self, names):
        return [await self.admit(name) for name in names]


class Student:
    """`view` is the latest news of the room. `given` is every accepted answer, by round."""

    def __init__(self, teacher, token):
        self.teacher, self.server, self.token = teacher, teacher.server, token
        self.view = self.seat = None
        self.given = []

    @property
    def id(self):
        return self.view["you"]["id"]

    @property
    def group(self):
        return self.view["group"]

    async def connect(self):
        self.wire = await self.server.connect(self.token)
        self.view = await self.wire.next()
        assert self.view["type"] == "room", self.view
        return self

    async def vanish(self):
        for wire in filter(None, (self.wire, self.seat)):
            await wire.close()
        self.seat = None

    async def call(self, action, status=200, **body):
        return await call(self.server, action, self.token, status, **body)

    async def sees(self, wanted):
        async with asyncio.timeout(4 * TIMEOUT):
            while not wanted(self.view):
                self.view = self.wire.codec.decode(await self.wire.socket.recv())
                assert self.view["type"] == "room", self.view
        return self.view

    async def latest(self):
        for message in await self.wire.drained():
            self.view = message
        return self.view

    async def sit(self, number):
        """Take the seat of a round, and return its websocket."""
        await self.sees(lambda v: v["round"] == number and v["group"] and v["group"]["token"])
        self.seat = await self.server.connect(self.group["token"])
        await self.seat.next("welcome")
        return self.seat

    async def answer(self, message, truthful=True):
        """Answer a query, and wait until the answer is stored."""
        query, tastes = Query.from_json(message), self.group["valuation"]
        reply = Valuation(tastes).answer(query) if tastes and truthful else query.even()
        await self.seat.send(
            {"type": "answer", "id": query.id, "answer": str(reply), "source": "person"}
        )
        assert (await self.seat.next("accepted", "error"))["type"] == "accepted"
        self.given.append((self.view["round"], reply))

    async def play(self, number, truthful=True):
        """Answer all the questions of a round. A protocol may have none for this seat."""
        await self.sees(lambda view: view["round"] == number and view["group"])
        if not self.group["outcome"]:
            seat = self.seat or await self.sit(number)
            while (message := await seat.next("query", "result"))["type"] == "query":
                await self.answer(message, truthful)
            await seat.close()
        self.seat = None


async def play_round(teacher, students, number):
    await asyncio.gather(*(student.play(number) for student in students))
    return await teacher.sees(phase="review", round=number)


async def gone(teacher, student):
    """Cut a student's connections, and wait until the room knows."""
    await student.vanish()

    def offline(room):
        return not next(p for p in room["participants"] if p["id"] == student.id)["connected"]

    await teacher.sees(offline)
