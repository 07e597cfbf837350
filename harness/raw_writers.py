"""Raw files of each format, written from blocks of (3, samples) acceleration in g."""

import struct
import zipfile
from datetime import datetime, timedelta

import numpy as np

from scoring.formats.raw.axivity import BLOCK
from scoring.formats.text.spelling import ORIGIN

# Each writer takes (path, blocks, start, rate_hz). A block is a whole number of minutes.


def gt3x_record(kind, second, payload):
    """One record of a GT3X log: header, payload and checksum."""
    body = struct.pack("<BBIH", 0x1E, kind, second, len(payload)) + payload
    return body + bytes([0xFF ^ np.bitwise_xor.reduce(np.frombuffer(body, np.uint8))])


def gt3x_seconds(g, first_second, rate_hz):
    """The acceleration as GT3X records, one for each second."""
    steps = np.rint(g.T * 256).astype("<i2", order="C").reshape(-1, rate_hz * 3)
    return b"".join(gt3x_record(26, first_second + n, row.tobytes()) for n, row in enumerate(steps))


def write_gt3x_log(path, chunks, rate_hz):
    with zipfile.ZipFile(path, "w") as archive:
        with archive.open("log.bin", "w", force_zip64=True) as log:
            log.writelines(chunks)
        archive.writestr("info.txt", f"Sample Rate: {rate_hz}\nAcceleration Scale: 256.0\n")


def write_gt3x(path, blocks, start, rate_hz):
    chunks = (
        gt3x_seconds(g, unix_seconds(start) + done // rate_hz, rate_hz)
        for done, g in _with_sample_offsets(blocks)
    )
    write_gt3x_log(path, chunks, rate_hz)


def write_cwa(path, blocks, start, rate_hz, true_rate_hz=None):
    """Write an Axivity file. `true_rate_hz` imitates a device that samples off its stated rate."""
    with path.open("wb") as file:
        file.write(b"MD\xfc\x03".ljust(1024, b" "))
        for done, g in _with_sample_offsets(blocks):
            steps = np.rint(g * 256).clip(-512, 511).astype(np.uint32) & 1023
            packed = (steps[0] | steps[1] << 10 | steps[2] << 20).astype("<u4").reshape(-1, 120)
            rows = np.zeros(len(packed), BLOCK)
            seconds = (done + 120 * np.arange(len(rows))) / (true_rate_hz or rate_hz)
            rows["time"] = [_pack_cwa_time(start + timedelta(seconds=int(s))) for s in seconds]
            fraction = (seconds % 1 * 32768).astype(int)
            rows["fraction"], rows["timed_sample"] = fraction | 0x8000, -(fraction * rate_hz >> 15)
            rows["magic"], rows["length"], rows["layout"], rows["size"] = b"AX", 508, 0x30, 120
            rows["rate"], rows["temperature"] = 15 - round(np.log2(3200 / rate_hz)), 280
            rows["data"] = packed.view(np.uint8)
            rows["checksum"] = -rows.view("<u2").reshape(-1, 256).sum(axis=1, dtype=np.uint16)
            file.write(rows.tobytes())


def write_geneactiv(path, blocks, start, rate_hz):
    with path.open("w", newline="\r\n") as file:
        file.write("Device Identity\nDevice Unique Serial Code:000001\nTime Zone:GMT +00:00\n")
        file.write(f"Measurement Frequency:{rate_hz} Hz\nVolts:300\nLux:800\n")
        file.writelines(f"{axis} gain:25600\n{axis} offset:0\n" for axis in "xyz")
        for done, g in _with_sample_offsets(blocks):
            x, y, z = np.rint(g * 256).astype(np.int64) & 0xFFF
            words = (x << 36 | y << 24 | z << 12).astype(">u8").view(np.uint8).reshape(-1, 300, 8)
            for number, page in enumerate(words[:, :, 2:]):
                time = start + timedelta(seconds=(done + 300 * number) / rate_hz)
                file.write(
                    f"Recorded Data\nPage Time:{time:%Y-%m-%d %H:%M:%S}:"
                    f"{time.microsecond // 1000:03}\nTemperature:32.0\n"
                    f"Measurement Frequency:{rate_hz}\n{page.tobytes().hex().upper()}\n"
                )


def write_edf(path, blocks, start, rate_hz):
    from edfio import Edf, EdfSignal, Recording

    signals = [
        EdfSignal(
            np.zeros(rate_hz),
            rate_hz,
            label=f"Acc {axis}",
            physical_dimension="g",
            physical_range=(-8, 8),
            digital_range=(-8000, 8000),
        )
        for axis in "XYZ"
    ]
    one_record = Edf(signals, recording=Recording(startdate=start.date()), starttime=start.time())
    with path.open("wb") as file:
        file.write(one_record.to_bytes()[:1024])
        for g in blocks:
            file.write(
                np.rint(g * 1000).astype("<i2").reshape(3, -1, rate_hz).swapaxes(0, 1).tobytes()
            )
        n_records = (file.tell() - 1024) // (6 * rate_hz)
        file.seek(236)
        file.write(b"%-8d" % n_records)


def write_actilife_csv(path, blocks, start, rate_hz):
    header = (
        "------------ Data File Created By ActiGraph GT3X+ ActiLife v6.13.4 "
        f"date format M/d/yyyy at {rate_hz} Hz  Filter Normal -----------\n"
        f"Serial Number: SIMULATED\nStart Time {start:%H:%M:%S}\nStart Date {start:%m/%d/%Y}\n"
        f"Epoch Period (hh:mm:ss) 00:00:00\n{'-' * 50}\n"
        "Accelerometer X,Accelerometer Y,Accelerometer Z\n"
    )
    _write_rows(path, header, (list(g.astype(float).round(3)) for g in blocks))


def write_table(path, blocks, start, rate_hz):
    def columns(done, g):
        elapsed = np.rint((done + np.arange(g.shape[1])) * 1000 / rate_hz).astype("m8[ms]")
        return [np.datetime64(start, "ms") + elapsed, *g.astype(float).round(3)]

    _write_rows(path, "time,x,y,z\n", (columns(*block) for block in _with_sample_offsets(blocks)))


WRITERS = {
    "gt3x": write_gt3x,
    "axivity_cwa": write_cwa,
    "geneactiv_bin": write_geneactiv,
    "edf": write_edf,
    "actilife_raw_csv": write_actilife_csv,
    "signal_table": write_table,
}


def unix_seconds(time: datetime) -> int:
    return int((time - ORIGIN).total_seconds())


def _write_rows(path, header, blocks_of_columns):
    import pyarrow as pa
    from pyarrow import csv

    with path.open("wb") as file:
        file.write(header.encode())
        for columns in blocks_of_columns:
            table = pa.table(columns, names=[str(n) for n in range(len(columns))])
            csv.write_csv(table, file, csv.WriteOptions(include_header=False))


def _with_sample_offsets(blocks):
    done = 0
    for g in blocks:
        yield done, g
        done += g.shape[1]


def _pack_cwa_time(t):
    return (
        (t.year - 2000) << 26
        | t.month << 22
        | t.day << 17
        | t.hour << 12
        | t.minute << 6
        | t.second
    )
