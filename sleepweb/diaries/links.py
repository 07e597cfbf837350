"""The patient's link as a QR code."""

import io

import segno


def qr_code(link: str) -> str:
    """The link as a QR code in SVG."""
    drawn = io.BytesIO()
    segno.make(link, error="m").save(drawn, "svg", scale=6, light="#fff", xmldecl=False)
    return drawn.getvalue().decode()
