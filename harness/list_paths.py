"""Every list and search of the site. Those of one patient name patient 7."""

PATHS = [
    "/",
    "/?sort=name&page=150",
    "/?q=an",
    "/?q=mrn-000007",
    "/patients/7/",
    "/worklist/?status=review",
    "/worklist/?status=signed&page=100",
    "/worklist/?status=failed",
    "/diaries/",
    "/admin/audit/",
    "/api/v1/patients/",
    "/api/v1/patients/?search=an",
    "/api/v1/patients/?identifier=MRN-000007",
    "/api/v1/recordings/",
    "/api/v1/recordings/?status=scored",
    "/api/v1/recordings/?patient=7",
    "/api/v1/reports/?status=review",
    "/api/v1/diaries/",
    "/api/v1/changes/",
]
