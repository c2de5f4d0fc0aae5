"""Browsing a server that gives its folders page by page, or not at all."""

from types import SimpleNamespace

import pytest
from asyncua import ua

from commission.fieldbus.errors import ExceptionReply
from commission.fieldbus.opcua.channel import Channel
from commission.fieldbus.opcua.tree import list_tree
from commission.fieldbus.url import parse_url

OBJECTS = ua.ObjectIds.ObjectsFolder


class Folders:
    """Each folder is a list of pages, and a page a list of names or the name of a status code."""

    def __init__(self, folders):
        self.folders = folders
        self.released = False

    async def browse(self, request):
        self.pages = iter(self.folders.get(request.NodesToBrowse[0].NodeId.Identifier, [[]]))
        self.coming = next(self.pages)
        return await self.browse_next(ua.BrowseNextParameters(False))

    async def browse_next(self, request):
        if request.ReleaseContinuationPoints:
            self.released = True
            return []
        page, self.coming = self.coming, next(self.pages, None)
        if isinstance(page, str):
            return [ua.BrowseResult(ua.StatusCode(getattr(ua.StatusCodes, page)))]
        children = [
            ua.ReferenceDescription(NodeId=ua.NodeId(name, 1), BrowseName=ua.QualifiedName(name, 1))
            for name in page
        ]
        more = None if self.coming is None else b"more"
        return [ua.BrowseResult(ua.StatusCode(), more, children)]

    async def read_attributes(self, nodes, attribute):
        return [ua.DataValue(ua.Variant(["urn:ua", "urn:plc"]))]

    async def listed(self, start="", depth=8, most=2000):
        client = SimpleNamespace(uaclient=SimpleNamespace(session=self))
        tree = await list_tree(
            Channel(client, parse_url("opc.tcp://127.0.0.1")), start, depth, most
        )
        return [entry.path for entry in tree.entries], tree.cut_off


async def test_an_empty_page_is_not_the_last():
    assert await Folders({OBJECTS: [["a"], [], ["b"]]}).listed() == (["/a", "/b"], False)


@pytest.mark.parametrize(
    "pages", [["BadNoContinuationPoints"], [["a"], "BadContinuationPointInvalid"]]
)
async def test_a_page_that_fails_is_not_taken_for_the_end(pages):
    with pytest.raises(ExceptionReply, match=pages[-1]):
        await Folders({OBJECTS: [["f"]], "f": pages}).listed()


async def test_a_forbidden_folder_hides_no_other():
    server = Folders({OBJECTS: [["a", "b"]], "a": ["BadUserAccessDenied"], "b": [["c"]]})
    assert await server.listed() == (["/a", "/b", "/b/c"], False)
    with pytest.raises(ExceptionReply, match="this user may not"):
        await server.listed("/a")


async def test_pages_without_end_are_given_up():
    server = Folders({OBJECTS: iter(list, None)})
    assert (await server.listed())[0] == []
    assert server.released


@pytest.mark.parametrize(
    ("depth", "most", "paths", "cut_off"),
    [
        (2, 3, ["/a", "/a/c", "/b"], False),
        (2, 2, ["/a", "/b"], True),
        (1, 3, ["/a", "/b"], True),
    ],
)
async def test_a_listing_says_when_a_limit_has_cut_it(depth, most, paths, cut_off):
    server = Folders({OBJECTS: [["a", "b"]], "a": [["c"]]})
    assert await server.listed(depth=depth, most=most) == (paths, cut_off)
