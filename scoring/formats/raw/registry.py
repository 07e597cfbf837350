"""Every raw format. The first that recognises a file reads it, so the plain table comes last."""

from scoring.formats.raw import (
    actilife_csv,
    axivity,
    edf,
    geneactiv,
    geneactiv_csv,
    gt3x,
    shimmer,
    table,
)

RAW_FORMATS = (
    gt3x.FORMAT,
    axivity.FORMAT,
    geneactiv.FORMAT,
    edf.FORMAT,
    actilife_csv.FORMAT,
    shimmer.FORMAT,
    geneactiv_csv.FORMAT,
    table.FORMAT,
)
