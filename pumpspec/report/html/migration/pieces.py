"""Cuts a template into pieces (tags, words and CSS declarations) that do not depend on how its lines are wrapped."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

STRING = r"""(?:"(?:[^"\\]|\\.)*+"|'(?:[^'\\]|\\.)*+')"""
_RAW_BLOCK = r"\{%[-+]?\s*raw\s*[-+]?%\}.*?\{%[-+]?\s*endraw\s*[-+]?%\}"
_EXPRESSION = rf"\{{\{{(?:{STRING}|\{{[^{{}}]*\}}|(?!\}}\}}).)*+\}}\}}"
_STATEMENT = rf"\{{%(?:{STRING}|(?!%\}}).)*+%\}}"
# A comment and a raw block are matched too, so that what looks like a tag inside one is not taken for a tag.
JINJA = re.compile(rf"\{{#.*?#\}}|{_RAW_BLOCK}|{_EXPRESSION}|{_STATEMENT}", re.DOTALL)
_HTML_PIECE = re.compile(
    rf"{JINJA.pattern}|<!--|-->|<[a-zA-Z/!](?:{JINJA.pattern}|[^<>])*+>|[^ \t\n](?:(?!-->)[^ \t\n<{{])*+", re.DOTALL
)
_CSS_TEXT = rf"""(?:{_EXPRESSION}|"(?:{_EXPRESSION}|[^"\n])*+"|\([^()]*\)|(?!/\*)[^{{}};])++"""
_CSS_PIECE = re.compile(rf"{JINJA.pattern}|/\*.*?\*/|(?=[^ \t\n]){_CSS_TEXT}(?:;|\{{(?![%#]))?|[^ \t\n]", re.DOTALL)
_CODE_TOKEN = re.compile(rf"\s*(?:\{{[{{%]|[%}}]\}}|{STRING}|\w+|[=!<>]=|\S)", re.DOTALL)
_TEXT_TOKEN = re.compile(r"[ \t\n]*(?:[\w#.%-]+|[^ \t\n])")
_BLOCK_STATEMENTS = ("for", "macro", "call", "block", "filter", "with", "autoescape")

# The kinds of piece that are not named after their own tag, as "%for" and "<td" are.
OUTPUT, COMMENT, RULE = "{{", "comment", "css rule"
# An `if` statement is a CHOICE that holds one BRANCH for its `if`, and one for each `elif` and `else`.
CHOICE, BRANCH = "choice", "branch"


@dataclass(eq=False)
class TemplatePiece:
    """A tag, a word or a CSS declaration, with the white space that prints before it and its place in its file.

    A piece that opens or closes a block has the other end as its `partner`. Both ends have the enclosing block's
    opening piece as their `parent`. The start of a CHOICE and the end of a BRANCH have no text. `typed` is the text
    as it is in the file, before any name in it was replaced.
    """

    text: str
    kind: str
    space: str = ""
    line: int = 1
    column: int = 1
    typed: str = ""
    index: int = 0
    partner: "TemplatePiece | None" = field(default=None, repr=False)
    parent: "TemplatePiece | None" = field(default=None, repr=False)

    @cached_property
    def key(self) -> tuple[str, ...]:
        """Return the tokens, which are equal for two pieces that differ only in layout."""
        return tuple(plain_token(token) for token in tokens_of(self.text))

    @property
    def opens(self) -> bool:
        return self.partner is not None and self.partner.index > self.index

    @property
    def closes(self) -> bool:
        return self.partner is not None and self.partner.index < self.index

    @property
    def last(self) -> "TemplatePiece":
        """Return the end of the block that this piece opens, or else the piece itself."""
        return self.partner if self.partner and self.opens else self

    @property
    def is_code(self) -> bool:
        """Tell whether the piece holds a Jinja expression or statement, other than the end of a block."""
        return not self.closes and ("{{" in self.key or "{%" in self.key)

    def ancestors(self) -> Iterator["TemplatePiece"]:
        """Yield the opening piece of each block round this piece, from the innermost."""
        block = self.parent
        while block:
            yield block
            block = block.parent


def tokens_of(text: str) -> list[str]:
    """Split the text of a piece into names, strings and signs, each with the white space before it."""
    tokens: list[str] = []
    position = 0
    for tag in JINJA.finditer(text):
        before = text[position : tag.start()]
        tokens += _TEXT_TOKEN.findall(before)
        tokens += _CODE_TOKEN.findall(before[len(before.rstrip()) :] + tag[0])
        position = tag.end()
    return tokens + _TEXT_TOKEN.findall(text[position:])


def plain_token(token: str) -> str:
    """Return a token without the space before it. A string gets double quotes, since editors change the quotes."""
    token = token.lstrip(" \t\n")
    return f'"{token[1:-1]}"' if len(token) > 1 and token[0] == "'" else token


def comments_of(source: str) -> list[str]:
    """Return the Jinja comments of a template, each on one line."""
    return [" ".join(tag.split()) for tag in JINJA.findall(source) if tag.startswith("{#")]


def cut(source: str, name: str, rename: Callable[[str], str] = str) -> list[TemplatePiece]:
    """Return the pieces of the template `name`, inside one block that stands for the whole file.

    Jinja's comments print nothing, and are left out. Its `-` marks are applied to the white space and then dropped.
    The text of each piece is passed through `rename`.
    """
    is_css = name.endswith(".css")
    pieces = [TemplatePiece("", "file")]
    open_blocks = [pieces[0]]
    space, position, line, strips_space = "", 0, 1, False
    for match in (_CSS_PIECE if is_css else _HTML_PIECE).finditer(source):
        text = match[0].rstrip(" \t\n")
        line += source.count("\n", position, match.start())
        column = match.start() - source.rfind("\n", 0, match.start())
        is_jinja = JINJA.fullmatch(text) is not None
        gap = "" if strips_space or (is_jinja and text[2] == "-") else source[position : match.start()]
        position, strips_space = match.start() + len(text), is_jinja and text[-3] == "-"
        if text.startswith("{#"):
            space += re.sub(r"(?<=\n)[ \t]+\Z", "", gap)
        else:
            unmarked = re.sub(r"(?<=\A..)-|-(?=..\Z)", "", text) if is_jinja else text
            _append(TemplatePiece(rename(unmarked), "", space + gap, line, column, text), pieces, open_blocks, is_css)
            space = ""
        line += text.count("\n")
    del open_blocks[1:]
    _close(TemplatePiece("", "file", space + ("" if strips_space else source[position:]), line), pieces, open_blocks)
    _number(pieces)
    return pieces


def _append(piece: TemplatePiece, pieces: list[TemplatePiece], open_blocks: list[TemplatePiece], is_css: bool) -> None:
    """Give `piece` its kind and add it to `pieces`, opening or closing a block if it does so."""
    piece.kind, role = _kind_and_role(piece, is_css)
    if role == "next branch" and not _is_in_branch(open_blocks):
        role = "leaf"  # The `else` of a loop.
    if piece.kind == BRANCH and role == "open":
        pieces.append(TemplatePiece("", CHOICE, "", piece.line, piece.column))
        open_blocks.append(pieces[-1])
    elif role == "next branch" or piece.kind == CHOICE:
        _close(TemplatePiece("", BRANCH, "", piece.line, piece.column), pieces, open_blocks)
    if role == "close":
        _close(piece, pieces, open_blocks)
        return
    pieces.append(piece)
    if role != "leaf":
        open_blocks.append(piece)


def _kind_and_role(piece: TemplatePiece, is_css: bool) -> tuple[str, str]:
    """Return the kind of a piece, and whether it is a `leaf`, an `open`, a `close` or the `next branch` of an `if`."""
    text = piece.text
    if statement := re.match(r"\{%\+?\s*(end)?(\w+)", text):
        word = statement[2]
        if statement[1]:
            return (CHOICE if word == "if" else f"%{word}"), "close"
        if word in ("if", "elif", "else"):
            return BRANCH, ("open" if word == "if" else "next branch")
        is_block = word in _BLOCK_STATEMENTS or (word == "set" and "=" not in piece.key)
        return f"%{word}", ("open" if is_block else "leaf")
    if text.startswith("{{"):
        return OUTPUT, "leaf"
    if is_css:
        if text.startswith("/*"):
            return COMMENT, "leaf"
        if text == "}" or text.endswith("{"):
            return RULE, ("close" if text == "}" else "open")
        return f"css {text.partition(':')[0].strip()}", "leaf"
    if text in ("<!--", "-->"):
        return COMMENT, ("open" if text == "<!--" else "close")
    if tag := re.match(r"<(/?)([a-zA-Z]+)", text):
        return f"<{tag[2].lower()}", ("close" if tag[1] else "open")
    return f"word {text}", "leaf"


def _is_jinja_block(piece: TemplatePiece) -> bool:
    return piece.kind in (CHOICE, BRANCH) or piece.kind.startswith("%")


def _is_in_branch(open_blocks: list[TemplatePiece]) -> bool:
    return next((block.kind for block in reversed(open_blocks) if _is_jinja_block(block)), None) == BRANCH


def _close(piece: TemplatePiece, pieces: list[TemplatePiece], open_blocks: list[TemplatePiece]) -> None:
    """Add `piece` as the end of the innermost open block of its kind.

    HTML need not nest with Jinja's blocks. A tag whose other end is missing, or is in another block, stays a leaf.
    """
    pieces.append(piece)
    for depth in reversed(range(len(open_blocks))):
        block = open_blocks[depth]
        if block.kind == piece.kind:
            block.partner, piece.partner = piece, block
            del open_blocks[depth:]
            return
        if _is_jinja_block(block):
            return


def _number(pieces: list[TemplatePiece]) -> None:
    """Set the index and the parent of every piece."""
    block: TemplatePiece | None = None
    for index, piece in enumerate(pieces):
        piece.index = index
        if block is not None and piece.partner is block:
            block = piece.parent = block.parent
        else:
            piece.parent = block
            block = piece if piece.partner else block
