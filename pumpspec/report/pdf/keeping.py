"""Keeps blocks on one page under PlutoPrint, which ignores `break-before: avoid` and `break-after: avoid`.

It does obey `break-inside: avoid`, so blocks that must share a page are wrapped in an element that has that rule.
"""

from xml.etree.ElementTree import Element

from pumpspec.report.html.styled import StyledPage, text_of

# A block with no more characters and table rows than these is never split.
_SHORT_TEXT = 450
_FEW_ROWS = 6
# This much is left free under a heading, for the first lines or rows of a block that may itself be split.
_ROOM_BY_TAG = {"table": "30mm"}
_ROOM_FOR_TEXT = "14mm"
_CONTAINERS = ("body", "div", "section", "nav", "article", "main", "aside", "figure", "blockquote", "dl")


def _add_style(element: Element, style: str) -> None:
    element.set("style", f"{element.get('style', '')};{style}")


class _BlockGrouper:
    """Rewrites a page's tree, wrapping the blocks that must share a page."""

    def __init__(self, page: StyledPage) -> None:
        self.page = page

    def holds_blocks(self, element: Element) -> bool:
        """Return whether an element is a container with only blocks in it, and no text of its own."""
        loose_text = (element.text or "") + "".join(child.tail or "" for child in element)
        return (
            element.tag in _CONTAINERS
            and len(element) > 0
            and not loose_text.strip()
            and all(map(self.page.is_block, element))
        )

    def break_rule(self, element: Element, where: str) -> str:
        """Return the rule for a break `before` or `after` an element, or else that of its first or last child."""
        own = self.page.breaks(element, where)
        if own or not self.holds_blocks(element):
            return own
        return self.break_rule(element[0 if where == "before" else -1], where)

    def stays_whole(self, element: Element) -> bool:
        """Return whether an element is to be kept on one page, because it says so or because it is small."""
        if self.page.breaks(element, "inside") == "avoid":
            return True
        if any(self.page.breaks(each, side) == "page" for each in element for side in ("before", "after")):
            return False
        return len(text_of(element)) <= _SHORT_TEXT and len(list(element.iter("tr"))) <= _FEW_ROWS

    def chains(self, blocks: list[Element]) -> list[list[Element]]:
        """Return the blocks in chains, with no break allowed between those of one. Only a chain's last may be split."""
        chains = [blocks[:1]]
        for block in blocks[1:]:
            last = chains[-1][-1]
            between = {self.break_rule(last, "after"), self.break_rule(block, "before")}
            adjacent = not (last.tail or "").strip() and self.page.is_block(last) and self.page.is_block(block)
            if adjacent and "avoid" in between and "page" not in between and self.stays_whole(last):
                chains[-1].append(block)
            else:
                chains.append([block])
        return chains

    def wrapped(self, blocks: list[Element], room: str = "0") -> Element:
        """Return an unbreakable element that holds these blocks, and needs `room` free under it on its page."""
        wrapper = Element("kept-together", style="display:block;break-inside:avoid")
        if room != "0":
            _add_style(wrapper, f"padding-bottom:{room};margin-bottom:-{room}")
        # A forced break has to move out to the wrapper, inside which no break happens.
        for block, where in ((blocks[0], "before"), (blocks[-1], "after")):
            if self.page.breaks(block, where) == "page":
                _add_style(block, f"break-{where}:auto")
                _add_style(wrapper, f"break-{where}:page")
        wrapper.extend(blocks)
        wrapper.tail = blocks[-1].tail
        blocks[-1].tail = None
        return wrapper

    def regroup(self, parent: Element, leading: list[Element]) -> None:
        """Wrap each chain among the children of `parent`.

        `leading` are blocks from before `parent`, which move inside it to stay with its first child.
        """
        for child in parent:
            # The styles are written inline, because a selector such as `p + p` would no longer match across a wrapper.
            _add_style(child, ";".join(f"{name}:{value}" for name, value in self.page.declared(child).items()))
        chains = self.chains(list(parent))
        chains[0] = leading + chains[0]
        children = []
        for *earlier, last in chains:
            if self.stays_whole(last):
                needs_wrapper = earlier or last.tag in ("p", "table")
                children.append(self.wrapped([*earlier, last]) if needs_wrapper else last)
                continue
            if self.holds_blocks(last):
                self.regroup(last, earlier)
            elif earlier:
                children.append(self.wrapped(earlier, _ROOM_BY_TAG.get(last.tag, _ROOM_FOR_TEXT)))
            children.append(last)
        parent[:] = children


def keep_together(page: StyledPage) -> None:
    """Change the page so that PlutoPrint keeps together what its stylesheet asks to."""
    if len(page.body):
        _BlockGrouper(page).regroup(page.body, [])
