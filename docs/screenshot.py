#!/usr/bin/env python3
"""Captures pictures/screen.svg and pictures/explorer.svg from the running demo. It needs Go and tmux."""
import html
import os
import re
import subprocess
import tempfile
import time
import unicodedata
from pathlib import Path

DOCS = Path(__file__).resolve().parent
COLUMNS, ROWS = 150, 30
CELL, LINE, MARGIN = 8.4, 17, 14
BACKGROUND, FOREGROUND = "#16161c", "#dddddd"


def capture(work: str) -> dict[str, str]:
    def tmux(*args: str) -> str:
        command = ["tmux", "-u", "-f", os.devnull, "-S", f"{work}/socket", *args]
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    def wait_for(text: str) -> None:
        deadline = time.monotonic() + 90
        while text not in tmux("capture-pane", "-p"):
            if time.monotonic() > deadline:
                raise SystemExit(f"the demo never showed {text!r}")
            time.sleep(0.2)

    subprocess.run(["go", "build", "-o", f"{work}/fizztap", "."], cwd=DOCS.parent, check=True)
    demo = f"COLORTERM=truecolor {work}/fizztap --demo --theme dark"
    tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(ROWS), demo, ";", "set", "status", "off")
    try:
        wait_for("▸ 24 ")  # so that the rows have different times
        tmux("send-keys", "k" * 9)
        wait_for("Thicker strokes")
        comment = tmux("capture-pane", "-e", "-N", "-p")
        tmux("send-keys", "k", "2", "Enter", "H", "/", "description_html", "Enter", "Enter", "Escape")
        wait_for("shows it as sent")
        time.sleep(0.5)  # for the search to end
        return {"screen.svg": comment, "explorer.svg": tmux("capture-pane", "-e", "-N", "-p")}
    finally:
        tmux("kill-server")


def restyle(style: dict[int, str], sequence: str) -> None:
    """Applies an SGR sequence. The keys are the codes that turn each attribute on."""
    codes = [int(code or 0) for code in sequence.split(";")]
    while codes:
        code = codes.pop(0)
        if code == 0:
            style.clear()
        elif code in (38, 48):
            style[code], codes = "#{:02x}{:02x}{:02x}".format(*codes[1:4]), codes[4:]
        elif code in (22, 23, 24, 39, 49):
            style.pop({22: 1, 23: 3, 24: 4, 39: 38, 49: 48}[code], None)
        else:
            style[code] = ""


def draw(text: str, column: int, row: int, style: dict[int, str]) -> tuple[str, int]:
    """Pins each piece to its cells, so that the picture holds in any monospace font."""
    backs, words = "", ""
    attributes = {1: ' font-weight="bold"', 3: ' font-style="italic"', 4: ' text-decoration="underline"'}
    look = f' fill="{style.get(38, FOREGROUND)}"' + "".join(on for code, on in attributes.items() if code in style)
    for piece in re.findall(r"[!-~]+(?: [!-~]+)*|─+| +|.", text):
        cells = sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in piece)
        x, y, width = round(MARGIN + column * CELL, 1), MARGIN + row * LINE, round(cells * CELL, 1)
        if 48 in style:
            backs += f'<rect x="{x}" y="{y}" width="{width + 0.6:.1f}" height="{LINE}" fill="{style[48]}"/>'
        if piece.strip():
            words += f'<text x="{x}" y="{y + 13}" textLength="{width}"{look}>{html.escape(piece)}</text>'
        column += cells
    return backs + words, column


def svg(screen: str) -> str:
    width, height = round(COLUMNS * CELL + 2 * MARGIN), ROWS * LINE + 2 * MARGIN
    out = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" font-size="14" '
           'font-family="Menlo, \'DejaVu Sans Mono\', Consolas, monospace">',
           f'<rect width="{width}" height="{height}" rx="8" fill="{BACKGROUND}"/>']
    style: dict[int, str] = {}
    for row, line in enumerate(re.sub(r"\x1b\]8;.*?\x1b\\", "", screen).splitlines()):
        column, drawn = 0, ""
        for i, part in enumerate(re.split(r"\x1b\[([\d;]*)m", line)):
            if i % 2:
                restyle(style, part)
            else:
                piece, column = draw(part, column, row, style)
                drawn += piece
        out.append(drawn)
    return "\n".join([*out, "</svg>\n"])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, screen in capture(folder).items():
            (DOCS / "pictures" / name).write_text(svg(screen), encoding="utf-8")
