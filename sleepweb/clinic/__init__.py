"""Clinics, users, roles, tokens, patients and the audit trail."""
