"""Text as people save it gives the numbers of a clean file, or a message that names the cause."""

import gzip

import numpy as np
import pandas as pd
import pytest

from eeglab.recordings import text
from eeglab.recordings.reader import open_recording

X = (30 * np.random.default_rng(0).standard_normal((400, 3))).round(2)
TIME = np.arange(len(X)) / 250
NAMES = ("Fp1", "T7", "O2")


def rows(separator=",", *first, x=X):
    columns = np.column_stack([*first, x])
    return "".join(separator.join(f"{v:.15g}" for v in row) + "\n" for row in columns)


CLEAN = "time,Fp1,T7,O2\n" + rows(",", TIME)


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "eeg.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return open_recording(path, **options)

    return read


def values(source):
    return source.read(0, source.n_times).T


def stamped(pattern, start="2024-02-01 23:59:59"):
    stamps = (pd.Timestamp(start) + pd.to_timedelta(TIME, "s")).strftime(pattern)
    body = zip(stamps, rows(";").splitlines(), strict=True)
    return "TimeStamp;RAW_Fp1;RAW_T7;RAW_O2\n" + "".join(f"{t};{row}\n" for t, row in body)


SELF_DESCRIBING = {
    "clean": CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "latin-1": CLEAN.replace("O2", "O2 (µV)").encode("cp1252"),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": "Time (s)  EEG Fp1  EEG T3  EEG O2\n" + rows("   ", TIME),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas, spaces": CLEAN.replace(",", " ").replace(".", ","),
    "decimal commas, quoted": "".join(
        '"' + line.replace(",", '";"').replace(".", ",").replace(";", ",") + '"\n'
        for line in CLEAN.splitlines()
    ),
    "real minus": CLEAN.replace("-", "−"),
    "title": "Resting EEG, subject 12\nDate,2024\n\n" + CLEAN,
    "excel hint": "sep=,\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "footer": CLEAN + "Total,1,2,3\nEnd of export\n",
    "case and old names": "TIME,fP1,t3,eeg o2-ref\n" + rows(",", TIME),
    "milliseconds": "Time (ms),Fp1,T7,O2\n" + rows(",", 1000 * TIME),
    "unlabelled milliseconds": "Time,Fp1,T7,O2\n" + rows(",", 1000 * TIME),
    "since 1970": "timestamp,Fp1,T7,O2\n" + rows(",", 1.7e12 + 1000 * TIME),
    "clock in another language": "Czas,Fp1,T7,O2\n" + rows(",", TIME),
    "dates over midnight": stamped("%d/%m/%Y %H:%M:%S.%f"),
    "twelve-hour clock": stamped("%I:%M:%S.%f %p", "2024-02-01 12:59:59"),
    "unit in names": "t,Fp1 [mV],T7_mV,O2 (mV)\n" + rows(",", TIME, x=X / 1000),
    "row of units": "t,Fp1,T7,O2\ns,V,V,V\n" + rows(",", TIME, x=X / 1e6),
    "row of dashes": "t,Fp1,T7,O2\n-,-,-,-\n" + rows(",", TIME),
    "rate and unit above": "Sampling rate (Hz): 250\nUnit: mV\nFp1,T7,O2\n" + rows(x=X / 1000),
    "numpy header": "# fs = 250\n# Fp1 T7 O2\n" + rows(" "),
    "data frame": pd.DataFrame(X, columns=NAMES).assign(time=TIME, state="rest").to_csv(),
    "r table": '# fs=250\n"Fp1" "T7" "O2"\n' + rows(" ", np.arange(1, 401)),
    "emotiv pro": "title:x, sampling rate:eeg_250;mot_32, samples:400\n"
    "Timestamp,EEG.Counter,EEG.Fp1,EEG.T7,EEG.O2,CQ.Fp1,POW.Fp1.Theta\n"
    + rows(",", 1.6e9 + TIME, np.arange(400) % 128).replace("\n", ",4,\n"),
    "emotiv testbench": "title:x, sampling:250, labels:COUNTER INTERPOLATED Fp1 T7 O2, chan:5\n"
    + rows(", ", np.arange(400) % 129, 0 * TIME),
    "mind monitor": stamped("%H:%M:%S.%f")
    .replace("RAW_O2", "RAW_O2;Elements")
    .replace("\n23:59:59.5", "\n23:59:59.5;;;;/muse/elements/blink\n23:59:59.5"),
}


@pytest.mark.parametrize("form", SELF_DESCRIBING)
def test_same_numbers_as_a_clean_file(read, form):
    source = read(SELF_DESCRIBING[form])
    assert (source.channels, source.sfreq, source.gaps) == (NAMES, 250, ())
    np.testing.assert_allclose(values(source), X, atol=1e-9)


BARE = {
    "commas": rows(),
    "semicolons": rows(";").replace(".", ","),
    "spaces": rows(" "),
    "time column": rows("\t", TIME),
    "wrapping counter": rows(",", np.arange(400) % 256),
    "marker column": rows(",", np.arange(400) // 90 % 2),
    "numbered header": pd.DataFrame(X).to_csv(index=False),
    "numbered header and index": pd.DataFrame(X).to_csv(),
    "title": "My recording\n" + rows(),
}


@pytest.mark.parametrize("form", BARE)
def test_columns_without_names(read, form):
    source = read(BARE[form], sfreq=250)
    assert source.channels == (("0", "1", "2") if "numbered" in form else ("Ch1", "Ch2", "Ch3"))
    np.testing.assert_allclose(values(source), X)


@pytest.mark.parametrize("header", ["", "Cz\n"])
@pytest.mark.parametrize("mark", ".,")
def test_one_column(read, header, mark):
    source = read(header + rows(x=X[:, :1]).replace(".", mark), sfreq=250)
    np.testing.assert_allclose(values(source), X[:, :1])


@pytest.mark.parametrize(
    ("first", "said"), [("12.5x", True), ("-3O", True), ("about 3.77", True), ("O1", False)]
)
def test_a_heading_that_may_be_a_garbled_sample_is_said(read, first, said):
    source = read("\n".join([first, *map(str, X[0])]), sfreq=250)
    assert any(f"'{first}' is taken as a heading" in n for n in source.notices) == said


def test_thousands_separators_and_a_clock_with_the_other_mark(read):
    cells = [[f"{v:,.2f}".translate(str.maketrans(".,", ",.")) for v in row] for row in X + 4000]
    body = "".join(f"{t:.3f};{';'.join(row)}\n" for t, row in zip(TIME, cells, strict=True))
    source = read("time;Fp1;T7;O2\n" + body)
    assert source.sfreq == 250
    np.testing.assert_allclose(values(source), X + 4000)


def test_a_row_per_channel(read):
    long = np.vstack([X, X]).T
    lines = [",".join([name, *map(str, row)]) for name, row in zip(NAMES, long, strict=True)]
    source = read("\n".join(lines), sfreq=250)
    assert source.channels == NAMES
    np.testing.assert_allclose(values(source).T, long)


def test_old_openbci_has_no_header_row(read):
    preamble = "%Number of channels = 3\n%Sample Rate = 250.0 Hz\n%First Column = SampleIndex\n"
    source = read(preamble + rows(", ", np.arange(400) % 256, x=np.hstack([X, X / 100])))
    assert source.sfreq == 250
    np.testing.assert_allclose(values(source), X)


def test_blocks_join_up(read, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK_CHARACTERS", 3000)
    source = read(SELF_DESCRIBING["dates over midnight"])
    assert (source.sfreq, source.gaps) == (250, ())
    np.testing.assert_allclose(values(source), X)


def test_what_is_left_out_is_listed(read):
    header = "Counter,Battery,Quality,Marker,Time,ECG,Fp1-F7,EEG Fp1-REF,Cz..\n"
    source = read(header + rows(",", np.arange(400), *X.T, TIME, X[:, 0]))
    assert source.channels == ("Fp1-F7", "Fp1", "Cz")
    assert source.electrodes == ("Fp1", "Cz")
    assert [label for label, _ in source.left_out] == header.split(",")[:6]
    assert all(label in source.notices[0] for label, _ in source.left_out)


def replace_line(number, new):
    lines = CLEAN.splitlines(keepends=True)
    return "".join([*lines[: number - 1], new, *lines[number:]])


THOUSANDS = "C3\tC4\tCz\n" + "".join(f"{a:,}\t{b:,}\t{c:,}\n" for a, b, c in (X * 50).astype(int))
REFUSED = {
    "empty": ("\n\n", "empty"),
    "header only": ("Fp1,T7\n", "no rows of numbers"),
    "no rate": ("Fp1,T7,O2\n" + rows(), "--sfreq"),
    "time in unknown steps": ("time,Fp1,T7,O2\n" + rows(",", np.arange(400)), "--sfreq"),
    "too slow": ("time (s),Fp1,T7,O2\n" + rows(",", np.arange(400)), "1 Hz is too slow"),
    "backwards": ("time,Fp1,T7,O2\n" + rows(",", TIME[::-1]), "backwards"),
    "shuffled": (
        "time,Fp1,T7,O2\n" + rows(",", np.random.default_rng(0).permutation(TIME)),
        "sort the rows",
    ),
    "a word": (replace_line(350, "1.392,1,oops,3\n"), "line 350 has 'oops' in column T7"),
    "a word on top": (replace_line(2, "0,1,oops,3\n"), "line 2 has 'oops'"),
    "short row": (replace_line(100, "0.392,1,3\n"), "line 100.* 3 column"),
    "long row": (replace_line(100, "0.392,1,2,3,4\n"), "line 100.* 5 column"),
    "two files joined": (CLEAN + CLEAN, "line 402 has 'Fp1'"),
    "comma for both": ("Fp1,T7,O2\n" + rows().replace(".", ","), "names 3 columns"),
    "comma for both, no header": (rows().replace(".", ","), "part columns or mark decimals"),
    "thousands or decimals": (THOUSANDS, "decimals or thousands"),
    "thousands or decimals, points": (THOUSANDS.replace(",", "."), "decimals or thousands"),
    "no eeg": ("time,ECG,EMG,GyroX\n" + rows(",", TIME), "no EEG channels.*ECG"),
    "half a gzip": (gzip.compress(CLEAN.encode())[:2000], "cut short"),
    "binary": (X.tobytes(), "not text"),
}


@pytest.mark.parametrize("form", REFUSED)
def test_refusals_name_the_cause(read, form):
    content, message = REFUSED[form]
    with pytest.raises(ValueError, match=f"^eeg.csv: .*{message}"):
        read(content)


def test_a_given_rate_never_overrules_the_file(read):
    with pytest.raises(ValueError, match="sfreq is 500 Hz but the file says 250"):
        read(SELF_DESCRIBING["milliseconds"], sfreq=500)


def test_a_rate_that_is_not_whole_is_kept(read):
    source = read("time,Fp1,T7,O2\n" + rows(",", (np.arange(400) / 173.61).round(4)))
    assert source.sfreq == pytest.approx(173.61, abs=0.01)


@pytest.mark.parametrize(("sfreq", "digits"), [(256, 0), (256, 2), (256, 3), (512, 3), (1024, 3)])
def test_a_rounded_clock_is_not_a_broken_one(read, sfreq, digits):
    stamps = (np.arange(2000) / sfreq).round(digits)
    source = read("Time,Fp1,T7,O2\n" + rows(",", stamps, x=np.tile(X, (5, 1))))
    assert (source.sfreq, source.gaps) == (sfreq, ())


@pytest.mark.parametrize("end", ["1.6,2.5", "1.6,2.50,1.25,3."])
def test_a_last_line_cut_short_is_said_and_skipped(read, end):
    whole = pd.DataFrame(X, columns=NAMES).to_csv(index=False, float_format="%.2f").splitlines()
    lines = [f"{t},{line}\n" for t, line in zip(["time", *TIME], whole, strict=True)]
    source = read("".join(lines) + end)
    assert source.n_times == 400
    assert any("cut short in line 402" in notice for notice in source.notices)


@pytest.mark.parametrize(
    ("jitter", "pause"), [(0, 0.004), (0, 5.0), (0.02, 0.5), (0.02, 60.0), (0, -0.5)]
)
def test_a_pause_is_found_in_the_clock(read, jitter, pause):
    late = np.maximum.accumulate(TIME + jitter * np.random.default_rng(1).random(400))
    source = read("time (s),Fp1,T7,O2\n" + rows(",", late + pause * (np.arange(400) >= 150)))
    (gap,) = source.gaps
    assert abs(gap.start - 150) <= 1
    assert gap.seconds == pytest.approx(max(pause, 0), abs=jitter + 1e-6)
    assert source.sfreq == 250
    assert "1 gap" in source.notices[-1]


def test_lost_packets_are_found_in_the_counter(read):
    counter = (np.arange(400) + 3 * (np.arange(400) >= 100)) % 256
    source = read("Sample Index,Fp1,T7,O2\n" + rows(",", counter), sfreq=250)
    assert list(source.stretches()) == [(0, 100, 0.0), (100, 400, pytest.approx(103 / 250))]


@pytest.mark.parametrize("cell", ["", "NaN", "n/a", "#DIV/0!", "inf"])
def test_a_missing_value_is_a_gap(read, cell):
    source = read(replace_line(102, f"0.4,{cell},1,2\n"))
    assert [stretch[:2] for stretch in source.stretches()] == [(0, 100), (101, 400)]


def test_an_implausible_amplitude_names_the_unit_option(read):
    volts = "Fp1,T7,O2\n" + rows(x=X / 1e6)
    assert "implausible" in read(volts, sfreq=250).notices[-1]
    assert "--unit" in read(volts, sfreq=250).notices[-1]
    mended = read(volts, sfreq=250, unit="V")
    assert mended.notices == ()
    np.testing.assert_allclose(values(mended), X)


def test_too_much_text_is_refused(read, monkeypatch):
    monkeypatch.setattr(text, "MAX_TEXT_BYTES", 6000)
    with pytest.raises(ValueError, match="limit"):
        read(gzip.compress(CLEAN.encode()))
