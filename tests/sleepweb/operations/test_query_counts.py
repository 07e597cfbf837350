from harness import crowd
from harness.list_paths import PATHS
from sleepweb.clinic.models import Patient


def test_no_list_makes_more_queries_for_more_rows(admin):
    client = crowd.log_in(admin)

    def counts():
        patient = Patient.objects.earliest("pk").pk
        paths = [path.replace("/7/", f"/{patient}/").replace("=7", f"={patient}") for path in PATHS]
        return {path: crowd.count_queries(client, path) for path in paths}

    crowd.add_patients(admin, 10)
    few = counts()
    crowd.add_patients(admin, 60)
    assert counts() == few
