from django.contrib.auth.views import LogoutView
from django.urls import path

from sleepweb.clinic import api
from sleepweb.clinic.views import login, patients

urlpatterns = [
    path("", patients.patient_list, name="patients"),
    path("patients/new/", patients.patient_form, name="patient-new"),
    path("patients/<int:pk>/", patients.patient_detail, name="patient"),
    path("patients/<int:pk>/edit/", patients.patient_form, name="patient-edit"),
    path("login/", login.Login.as_view(), name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("welcome/<secret>/", login.welcome, name="welcome"),
    path("reset/<uidb64>/<token>/", login.SetPassword.as_view(), name="set-password"),
]

api_urlpatterns = [
    path("patients/", api.PatientList.as_view(), name="api-patients"),
    path("patients/<int:pk>/", api.PatientDetail.as_view(), name="api-patient"),
]
