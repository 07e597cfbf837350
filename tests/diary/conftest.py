import pytest
from rest_framework.test import APIClient

from diary.models import Diary


@pytest.fixture
def diary(db):
    return Diary.objects.create(timezone="Europe/Lisbon")


class Phone(APIClient):
    def __init__(self, diary):
        super().__init__()
        self.default_format = "json"
        self.address = f"/d/{diary.handle}/api/"
        self.credentials(HTTP_AUTHORIZATION=f"Bearer {diary.secret}")

    def send(self, entries):
        return self.post(f"{self.address}entries/", entries)

    def state(self):
        return self.get(self.address)


@pytest.fixture
def phone_of():
    return Phone


@pytest.fixture
def phone(diary):
    return Phone(diary)
