"""The database itself refuses to change or delete an audit entry.

SQLite drops a table's triggers when a migration rebuilds it, so a migration that alters
AuditEntry must call `protect` again.
"""

from typing import Any

from django.db import migrations

REFUSAL = "'The audit trail cannot be changed.'"
PROTECT = {
    "sqlite": [
        f"CREATE TRIGGER audit_no_{verb} BEFORE {verb} ON clinic_auditentry "
        f"BEGIN SELECT RAISE(ABORT, {REFUSAL}); END"
        for verb in ("update", "delete")
    ],
    "postgresql": [
        "CREATE OR REPLACE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE EXCEPTION {REFUSAL} USING ERRCODE = 'restrict_violation'; END $$",
        "CREATE TRIGGER audit_append_only BEFORE UPDATE OR DELETE OR TRUNCATE "
        "ON clinic_auditentry FOR EACH STATEMENT EXECUTE FUNCTION refuse_audit_change()",
    ],
}
UNPROTECT = {
    "sqlite": ["DROP TRIGGER audit_no_update", "DROP TRIGGER audit_no_delete"],
    "postgresql": ["DROP TRIGGER audit_append_only ON clinic_auditentry"],
}


def protect(apps: Any, schema_editor: Any) -> None:
    for statement in PROTECT[schema_editor.connection.vendor]:
        schema_editor.execute(statement)


def unprotect(apps: Any, schema_editor: Any) -> None:
    for statement in UNPROTECT[schema_editor.connection.vendor]:
        schema_editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("clinic", "0001_initial")]
    operations = [migrations.RunPython(protect, unprotect)]
