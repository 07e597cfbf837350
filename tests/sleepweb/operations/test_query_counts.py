from benchmarks import crowd
from benchmarks.lists import PATHS
from sleepweb.clinic.models import Patient


def test_no_list_makes_more_queries_for_more_rows(admin):
    client = crowd.logged_in(admin)

    def counts():
        patient = Patient.objects.earliest("pk").pk
        paths = [path.replace("/7/", f"/{patient}/").replace("=7", f"={patient}") for path in PATHS]
        return {path: crowd.count_queries(client, path) for path in paths}

    crowd.add(admin, 10)
    few = counts()
    crowd.add(admin, 60)
    assert counts() == few
