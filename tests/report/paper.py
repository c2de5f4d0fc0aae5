"""Reads a report as its reader would, and makes recordings to report on."""

import contextlib

import numpy as np
import pypdfium2

from commission.analysis.recording import Recording
from commission.axis.units import RPM

_LEFT, _RIGHT = 50, 546


def pages(pdf):
    """Each page's text on one line. Fails if any letter lies outside the margins."""
    texts = []
    with contextlib.closing(pypdfium2.PdfDocument(pdf)) as document:
        for page in document:
            text = page.get_textpage()
            for left, bottom, right, _ in map(text.get_rect, range(text.count_rects())):
                assert left > _LEFT - 1
                assert right < _RIGHT + 3
                assert bottom > 15
            texts.append(" ".join(text.get_text_bounded().split()))
    return texts


def words(pdf):
    return " ".join(pages(pdf))


def recorded(rig, seconds, smoothing=None):
    time, speed, current, _ = np.array(rig.record(seconds, 10)).T
    return Recording(time, speed * RPM, current, **({"smoothing": smoothing} if smoothing else {}))


def as_csv(recording, header="time_s,speed_rpm,current_a"):
    rows = zip(recording.time, recording.speed / RPM, recording.current, strict=True)
    return "\n".join([header, *(",".join(f"{cell:.6f}" for cell in row) for row in rows)])
