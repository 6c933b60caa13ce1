#!/usr/bin/env python3
"""Writes the code-page tables from ICU's converters (Debian: icu-devtools).

Run it with no arguments. It rewrites `single_byte.rs`, `double_byte.rs` and the `.bin` files beside itself.

A `.bin` file is a square of big-endian 16-bit units, a row for each first byte and a column for each second byte from
X'41' to X'FE'. A unit is the character's code point, or X'FFFD' for an unassigned code. X'D800' + n stands for entry n
of the table's list of long mappings: characters above U+FFFF, and codes that are two characters.
"""

import subprocess
from pathlib import Path

HERE = Path(__file__).parent
HEADER = "// Written by generate.py from ICU's converters. Do not edit. ICU's notice is in LICENSE-ICU.\n"
UNASSIGNED = "\ufffd"
SECOND_BYTES = range(0x41, 0xFF)

SINGLE_BYTE = [37, 273, 277, 278, 280, 284, 285, 290, 297, 420, 424, 500, 838, 870, 871, 875, 1025, 1026, 1047, 1112]
SINGLE_BYTE += [1122, 1123, *range(1140, 1150), *range(1153, 1159), 1160, 5123]
# Each mixed CCSID, and the CCSID of its double-byte half.
MIXED = {930: 300, 933: 834, 935: 837, 937: 835, 939: 300, 1388: 4933, 1390: 16684, 1399: 16684, 5026: 300, 5035: 300}
DOS = [437, 850, 852, 858]


def decode(ccsid: int, codes: list[bytes], separator: bytes) -> list[str]:
    """Decodes each code alone. `separator` is the code page's line feed, which must not be among the codes."""
    command = ["uconv", "--from-code", f"ibm-{ccsid}", "--to-code", "utf-8", "--from-callback", "skip"]
    output = subprocess.run(command, input=separator.join(codes), capture_output=True, check=True).stdout
    texts = output.decode().split("\n")
    if len(texts) != len(codes):
        raise ValueError(f"CCSID {ccsid}: {len(codes)} codes gave {len(texts)} results")
    return [text or UNASSIGNED for text in texts]


def single_bytes(ccsid: int) -> list[str]:
    """The 256 characters of an EBCDIC code page. The shifts stand for themselves."""
    known = {0x0E: "\x0e", 0x0F: "\x0f", 0x25: "\n"}
    asked = [byte for byte in range(256) if byte not in known]
    known.update(zip(asked, decode(ccsid, [bytes([byte]) for byte in asked], b"\x25")))
    return [known[byte] for byte in range(256)]


def double_bytes(ccsid: int) -> list[str]:
    """The double-byte half of a mixed code page, row by row."""
    codes = [bytes([0x0E, first, second, 0x0F]) for first in SECOND_BYTES for second in SECOND_BYTES]
    return decode(ccsid, codes, b"\x25")


def units(characters: list[str]) -> str:
    """A Rust array of code points, sixteen to a line."""
    rows = [characters[start : start + 16] for start in range(0, len(characters), 16)]
    return "[\n" + "".join("    " + ",".join(f"0x{ord(each):02X}" for each in row) + ",\n" for row in rows) + "]"


def write_single_byte() -> None:
    ccsids = sorted([*SINGLE_BYTE, *MIXED])
    source = HEADER + f"\npub(crate) static CODE_PAGES: [CodePage; {len(ccsids)}] = [\n"
    for ccsid in ccsids:
        double = f"Some(&DOUBLE_{MIXED[ccsid]})" if ccsid in MIXED else "None"
        source += f"CodePage::new({ccsid}, {double}, &{units(single_bytes(ccsid))}),\n"
    source += "];\n\n/// The upper halves of the DOS code pages.\n"
    source += f"pub(crate) static DOS_PAGES: [(u16, [u16; 128]); {len(DOS)}] = [\n"
    for ccsid in DOS:
        upper_half = decode(ccsid, [bytes([byte]) for byte in range(128, 256)], b"\n")
        source += f"({ccsid}, {units(upper_half)}),\n"
    (HERE / "single_byte.rs").write_text(source + "];\n", encoding="utf-8")


def write_double_byte() -> None:
    tables: dict[int, list[str]] = {}
    for mixed, half in MIXED.items():
        table = double_bytes(mixed)
        if tables.setdefault(half, table) != table:
            raise ValueError(f"CCSID {mixed} does not share table {half}")
    source = HEADER
    for half, table in sorted(tables.items()):
        long = [text for text in table if len(text) > 1 or ord(text) > 0xFFFF]
        square = [0xD800 + long.index(text) if text in long else ord(text) for text in table]
        (HERE / f"{half}.bin").write_bytes(b"".join(unit.to_bytes(2, "big") for unit in square))
        literals = ['"' + "".join(f"\\u{{{ord(each):X}}}" for each in text) + '",' for text in long]
        rows = "".join("\n    " + " ".join(literals[start : start + 8]) for start in range(0, len(literals), 8))
        source += f'\nstatic DOUBLE_{half}: DoubleByte = DoubleByte::new({half}, include_bytes!("{half}.bin"), &[{rows}]);\n'
    (HERE / "double_byte.rs").write_text(source, encoding="utf-8")


if __name__ == "__main__":
    write_single_byte()
    write_double_byte()
