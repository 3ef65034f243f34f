"""Reads scene files (see docs/scene-format.md) and lowers them to the player's command stream."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

# Bytes per texel, and (shift, bits) of r, g, b, a for packed formats or a struct layout for others.
FORMATS: dict[str, tuple[int, tuple[tuple[int, int] | None, ...] | str]] = {
    "A8R8G8B8": (4, ((16, 8), (8, 8), (0, 8), (24, 8))),
    "X8R8G8B8": (4, ((16, 8), (8, 8), (0, 8), None)),
    "A8B8G8R8": (4, ((0, 8), (8, 8), (16, 8), (24, 8))),
    "X8B8G8R8": (4, ((0, 8), (8, 8), (16, 8), None)),
    "R5G6B5": (2, ((11, 5), (5, 6), (0, 5), None)),
    "X1R5G5B5": (2, ((10, 5), (5, 5), (0, 5), None)),
    "A1R5G5B5": (2, ((10, 5), (5, 5), (0, 5), (15, 1))),
    "A4R4G4B4": (2, ((8, 4), (4, 4), (0, 4), (12, 4))),
    "A2R10G10B10": (4, ((20, 10), (10, 10), (0, 10), (30, 2))),
    "A2B10G10R10": (4, ((0, 10), (10, 10), (20, 10), (30, 2))),
    "G16R16": (4, ((0, 16), (16, 16), None, None)),
    "A16B16G16R16": (8, ((0, 16), (16, 16), (32, 16), (48, 16))),
    "A8": (1, (None, None, None, (0, 8))),
    "R16F": (2, "<e"),
    "G16R16F": (4, "<2e"),
    "A16B16G16R16F": (8, "<4e"),
    "R32F": (4, "<f"),
    "G32R32F": (8, "<2f"),
    "A32B32G32R32F": (16, "<4f"),
    "L8": (1, ((0, 8), None, None, None)),
    "A8L8": (2, ()),  # Textures only, from here on.
    "V8U8": (2, ()),
    "L6V5U5": (2, ()),
    "X8L8V8U8": (4, ()),
    "DXT1": (8, ()),  # Bytes per 4x4 block, from here on.
    "DXT3": (16, ()),
    "DXT5": (16, ()),
}
COMMENT = re.compile(r"//[^\n]*|/\*.*?\*/", re.DOTALL)
STATEMENT = re.compile(r"\s*(?:\w+\s*(?:->|\.)\s*)?(?P<call>(\w+)\s*\(([^()]*)\))\s*;?")
INTEGER = re.compile(r"-?(0[xX][0-9a-fA-F]+|\d+)")
CONSTANT = re.compile(r"\bD3D[A-Z]+_\w+")
NONE = 0xFFFFFFFF
PIXEL_STATE = 2
RECT_FVF = 0x8C4  # XYZRHW | DIFFUSE | SPECULAR | TEX8
PLAIN_CALLS = {"SetRenderState", "SetTextureStageState", "SetSamplerState", "SetScissorRect"}


@dataclass
class Statement:
    name: str
    args: list[str]
    line: int
    span: tuple[int, int]


@dataclass
class Probe:
    scene: str
    statement: Statement
    format: str


def blank_comments(text: str) -> str:
    return COMMENT.sub(lambda m: re.sub(r"[^\n]", " ", m.group()), text)


def parse(text: str) -> Iterator[Statement]:
    text = blank_comments(text).rstrip()
    at, line = 0, 1
    while at < len(text):
        match = STATEMENT.match(text, at)
        if not match:
            raise ValueError(f"after line {line}: expected a call")
        line += text.count("\n", at, match.start("call"))
        args = [a.strip() for a in match.group(3).split(",") if a.strip()]
        yield Statement(match.group(2), args, line, match.span("call"))
        line += text.count("\n", match.start("call"), match.end())
        at = match.end()


def decode(format: str, texel: bytes) -> list[float]:
    """The RGBA value of one stored texel."""
    layout = FORMATS[format][1]
    if isinstance(layout, str):
        return (list(struct.unpack(layout, texel)) + [1.0] * 3)[:4]
    word, missing = int.from_bytes(texel, "little"), float(format != "A8")
    return [(word >> c[0]) % 2 ** c[1] / (2 ** c[1] - 1) if c else missing for c in layout]


def bits(value: float | str) -> int:
    number = float(value.rstrip("fF")) if isinstance(value, str) else value
    return int(struct.unpack("<I", struct.pack("<f", number))[0])


def corners(kind: int, count: int) -> int:
    """How many vertices, or indices, `count` primitives of a D3DPRIMITIVETYPE take."""
    return [count, 2 * count, count + 1, 3 * count, count + 2, count + 2][kind - 1]


class Lowering:
    """Turns statements into commands, and notes what each probe is to be compared with."""

    def __init__(self, constants: Mapping[str, int]) -> None:
        self.constants = {"TRUE": 1, "FALSE": 0, "NULL": 0, **constants}
        self.commands: list[str] = []
        self.probes: list[Probe] = []
        self.start_scene("")

    def start_scene(self, name: str) -> None:
        self.scene, self.fvf = name, 0
        self.ids: dict[str, int] = {}
        self.formats: dict[str, str] = {}
        self.sizes: dict[str, tuple[int, int]] = {}
        # The FVF decides how vertices are read, so it is followed through state blocks.
        self.block_fvfs: dict[str, int | None] = {}
        self.recording, self.recorded_fvf = False, NONE
        self.emit("Scene")

    def emit(self, name: str, *words: int) -> None:
        self.commands.append(" ".join([name, str(len(words)), *(f"{w & NONE:x}" for w in words)]))

    def word(self, text: str) -> int:
        value = 0
        for part in (p.strip() for p in text.split("|")):
            if part in self.constants:
                value |= self.constants[part]
            elif INTEGER.fullmatch(part):
                value |= int(part, 16 if "x" in part.lower() else 10)
            else:
                value |= bits(part)
        return value

    def create(self, name: str, format: str = "") -> int:
        self.formats[name] = format.removeprefix("D3DFMT_")
        return self.ids.setdefault(name, len(self.ids))

    def find(self, name: str) -> int:
        return NONE if name == "NULL" else self.ids[name]

    def add(self, statement: Statement) -> None:
        name, a = statement.name, statement.args
        if name in PLAIN_CALLS:
            self.emit(name, *map(self.word, a))
        elif name == "Scene":
            self.start_scene(a[0])
        elif name in ("CreateRenderTarget", "CreateDepthStencilSurface"):
            samples = int(a[4]) if a[4:] and a[4] != "1" else 0
            self.emit(name, self.create(a[0], a[3]), *map(self.word, a[1:4]), samples)
        elif name == "CreateTexture":
            self.texture(a[:4], 1, a[4:])
        elif name == "CreateMipTexture":
            self.texture(a[:4], int(a[4]), a[5:])
        elif name == "UpdateTexture":
            if self.fill(a[0], int(a[1]), a[2:]):
                raise ValueError("wrong number of texels")
        elif name.endswith("StateBlock"):
            self.state_block(name, a)
        elif name in ("SetRenderTarget", "SetTexture", "SetDepthStencilSurface"):
            self.emit(name, *map(self.word, a[:-1]), self.find(a[-1]))
        elif name == "SetTransform":
            self.emit(name, self.word(a[0]), *map(bits, a[1:]))
        elif name == "SetMaterial":
            self.emit(name, *map(bits, a))
        elif name == "SetViewport":
            self.emit(name, *map(self.word, a[:4]), *map(bits, a[4:]))
        elif name == "SetFVF":
            if self.recording:
                self.recorded_fvf = self.word(a[0])
            else:
                self.fvf = self.word(a[0])
            self.emit(name, self.word(a[0]))
        elif name == "Clear":
            self.emit(name, self.word(a[0]), self.word(a[1]), bits(a[2]), self.word(a[3]))
        elif name == "DrawPrimitiveUP":
            self.draw(self.word(a[0]), self.word(a[1]), a[2:])
        elif name == "DrawIndexedPrimitiveUP":
            self.draw_indexed(self.word(a[0]), self.word(a[1]), self.word(a[2]), a[3:])
        elif name == "DrawRect":
            self.draw_rect(a + ["0", "0.5"][len(a) - 5 :])
        elif name == "SetConstantShader":
            self.constant_shader(a)
        elif name in ("Expect", "ExpectFloat"):
            format = self.formats[a[0]]
            self.emit("Probe", self.find(a[0]), int(a[1]), int(a[2]), FORMATS[format][0])
            self.probes.append(Probe(self.scene, statement, format))
        else:
            raise ValueError(f"unknown call {name}")

    def texture(self, a: list[str], levels: int, texels: list[str]) -> None:
        self.emit("CreateTexture", self.create(a[0], a[3]), *map(self.word, a[1:]), levels)
        self.sizes[a[0]] = int(a[1]), int(a[2])
        for level in range(levels):
            texels = self.fill(a[0], level, texels, "CreateLevel")
        if texels:
            raise ValueError("wrong number of texels")

    def fill(self, name: str, level: int, texels: list[str], call: str = "UpdateLevel") -> list[str]:
        """Gives one mip level its texels, and returns those that are left over."""
        size, side = FORMATS[self.formats[name]][0], 4 if self.formats[name].startswith("DXT") else 1
        columns, rows = (-(-max(n >> level, 1) // side) for n in self.sizes[name])
        if len(texels) < columns * rows:
            raise ValueError("wrong number of texels")
        data = b"".join((self.word(t) % 256**size).to_bytes(size, "little") for t in texels[: columns * rows])
        words = (int.from_bytes(data[at : at + 4], "little") for at in range(0, len(data), 4))
        self.emit(call, self.find(name), level, rows, columns * size, *words)
        return texels[columns * rows :]

    def state_block(self, name: str, a: list[str]) -> None:
        if name == "BeginStateBlock":
            self.recording, self.recorded_fvf = True, NONE
            return self.emit(name)
        if name == "CreateStateBlock":
            self.block_fvfs[a[0]] = None if self.word(a[1]) == PIXEL_STATE else self.fvf
        elif name == "EndStateBlock":
            self.recording = False
            self.block_fvfs[a[0]] = None if self.recorded_fvf == NONE else self.recorded_fvf
        elif name not in ("CaptureStateBlock", "ApplyStateBlock"):
            raise ValueError(f"unknown call {name}")
        elif (held := self.block_fvfs[a[0]]) is not None:
            self.fvf = self.block_fvfs[a[0]] = held if name == "ApplyStateBlock" else self.fvf
        self.emit(name, self.create(a[0]), *map(self.word, a[1:]))

    def vertices(self, count: int, components: list[str]) -> list[int]:
        """The stride, and then the words of the vertices."""
        floats = (4 if self.fvf & 0x4 else 3) + (3 if self.fvf & 0x10 else 0)
        colors = (self.fvf & 0xC0).bit_count()
        layout = [bits] * floats + [self.word] * colors + [bits] * 2 * (self.fvf >> 8 & 0xF)
        if len(components) != count * len(layout):
            raise ValueError(f"expected {count} vertices of {len(layout)} components")
        return [4 * len(layout), *(layout[i % len(layout)](c) for i, c in enumerate(components))]

    def draw(self, kind: int, count: int, components: list[str]) -> None:
        self.emit("Draw", NONE, kind, count, *self.vertices(corners(kind, count), components))

    def draw_indexed(self, kind: int, vertices: int, count: int, rest: list[str]) -> None:
        n = corners(kind, count)
        indices = map(self.word, rest[:n])
        self.emit("DrawIndexed", kind, vertices, count, n, *indices, *self.vertices(vertices, rest[n:]))

    def draw_rect(self, a: list[str]) -> None:
        x, y, width, height = map(float, a[:4])
        words: list[int] = []
        for u, v in ((0, 0), (1, 0), (0, 1), (1, 1)):
            words += [bits(x + u * width - 0.5), bits(y + v * height - 0.5), bits(a[6]), bits(1.0)]
            words += [self.word(a[4]), self.word(a[5])] + [bits(u), bits(v)] * 8
        self.emit("Draw", RECT_FVF, 5, 2, len(words), *words)

    def constant_shader(self, a: list[str]) -> None:
        if a == ["NULL"]:
            return self.emit("SetShader", NONE)
        outputs = range(len(a) // 4)
        code = [0xFFFF0200]  # ps_2_0
        for n in outputs:  # def cN, r, g, b, a
            code += [0x05000051, 0xA00F0000 | n, *map(bits, a[4 * n : 4 * n + 4])]
        for n in outputs:  # mov oCN, cN
            code += [0x02000001, 0x800F0800 | n, 0xA0E40000 | n]
        key = ",".join(a)
        if key not in self.ids:
            self.emit("CreateShader", self.create(key), *code, 0xFFFF)
        self.emit("SetShader", self.ids[key])
