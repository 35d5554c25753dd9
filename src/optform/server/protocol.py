"""The requests that the server answers."""

from __future__ import annotations

import asyncio
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import BinaryIO, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from optform import __version__
from optform.diagnostics import OptformError, printable
from optform.editing.symbols import Mention, Symbols
from optform.server.analysis import Analysis, Outdated
from optform.server.colouring import TYPES, stretches
from optform.server.name_change import RenameRefused, renamable, renaming
from optform.server.outlining import outline
from optform.server.positions import Translator, as_code
from optform.server.suggesting import suggestions

PAUSE = 0.04
"""The seconds without a keystroke after which a file is linted."""

LARGEST_WHILE_TYPING = 10_000_000
"""A file of more characters is linted only when it is opened or saved."""

LARGEST_COLOURED = 2_000_000
"""A file of more characters gets no colours, outline or completion."""

T = TypeVar("T")
_FIX_ALL = "source.fixAll.optform"
_LEGEND = types.SemanticTokensLegend(TYPES, [])


class Server(LanguageServer):
    """Keeps the analysis of each open file's latest text."""

    def __init__(self) -> None:
        # Whole texts, because pygls would end a line at a form feed too when it applies an edit.
        super().__init__(
            "optform", __version__, text_document_sync_kind=types.TextDocumentSyncKind.Full
        )
        self.analyses: dict[str, Analysis] = {}

    def start_io(self, stdin: BinaryIO | None = None, stdout: BinaryIO | None = None) -> None:
        """Serve until the client leaves. pygls closes its output then, so it gets one of its own."""
        with open(sys.stdout.fileno(), "wb", closefd=False) as own:
            super().start_io(stdin, stdout or own)

    def translator(self, uri: str) -> Translator:
        """The means to answer about a file as it is now."""
        document = self.workspace.get_text_document(uri)
        if uri not in self.analyses or self.analyses[uri].source != document.source:
            self.forget(uri)
            self.analyses[uri] = Analysis(document.path, document.source)
        return Translator(self.analyses[uri], self.workspace.position_codec.client_num_units)

    def forget(self, uri: str) -> None:
        """Drop a file's analysis, and whatever work on it is under way."""
        if analysis := self.analyses.pop(uri, None):
            analysis.outdated = True

    async def publish(self, uri: str, pause: float = 0) -> None:
        """Lint a file beside the other requests, and send the findings unless it has changed since."""
        file = self.translator(uri)
        await asyncio.sleep(pause)
        findings = await _beside(lambda: file.analysis.findings) or []
        if not file.analysis.outdated:
            version = self.workspace.get_text_document(uri).version
            diagnostics = [file.diagnostic(finding) for finding in findings]
            self.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(uri, diagnostics, version)
            )

    async def symbols(self, uri: str) -> tuple[Translator, Symbols | None]:
        """The names in a file, if its format has a grammar."""
        file = self.translator(uri)
        return file, await _beside(lambda: file.analysis.symbols)

    async def mentions(
        self, uri: str, position: types.Position
    ) -> tuple[Translator, list[tuple[Symbols, Mention]]]:
        """What is under the cursor."""
        file, symbols = await self.symbols(uri)
        return file, [(symbols, m) for m in symbols.at(*file.place(position))] if symbols else []

    async def unasked_symbols(self, uri: str) -> tuple[Translator, Symbols | None]:
        """The same for what an editor asks at each keystroke, which a large file does not get."""
        if len(self.workspace.get_text_document(uri).source) > LARGEST_COLOURED:
            return self.translator(uri), None
        return await self.symbols(uri)

    def rewrite(self, uri: str, how: Callable[[Analysis], str]) -> list[types.TextEdit] | None:
        """The edits that rewrite a whole file, or `None` if a fault is in the way."""
        file = self.translator(uri)
        try:
            return file.replacement(how(file.analysis))
        except OptformError as error:  # the findings show it already
            message = f"left as it is: {printable(error.diagnostic.message)}"
            self.window_log_message(types.LogMessageParams(types.MessageType.Warning, message))
            return None


async def _beside(work: Callable[[], T]) -> T | None:
    """Do work while further messages are taken. One of them may outdate it, and then it gives nothing."""
    try:
        return await asyncio.to_thread(work)
    except Outdated:
        return None


server = Server()


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
@server.feature(types.TEXT_DOCUMENT_DID_SAVE)
async def opened_or_saved(
    params: types.DidOpenTextDocumentParams | types.DidSaveTextDocumentParams,
) -> None:
    server.forget(params.text_document.uri)  # the settings may have changed
    await server.publish(params.text_document.uri)


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
async def changed(params: types.DidChangeTextDocumentParams) -> None:
    uri = params.text_document.uri
    if len(server.workspace.get_text_document(uri).source) <= LARGEST_WHILE_TYPING:
        await server.publish(uri, PAUSE)
    else:
        server.forget(uri)


@server.feature(types.TEXT_DOCUMENT_DID_CLOSE)
def closed(params: types.DidCloseTextDocumentParams) -> None:
    server.forget(params.text_document.uri)
    server.text_document_publish_diagnostics(
        types.PublishDiagnosticsParams(params.text_document.uri, [])
    )


@server.feature(
    types.TEXT_DOCUMENT_CODE_ACTION,
    types.CodeActionOptions([types.CodeActionKind.QuickFix, _FIX_ALL]),
)
async def code_actions(params: types.CodeActionParams) -> list[types.CodeAction]:
    uri, only = params.text_document.uri, params.context.only
    file, actions = server.translator(uri), []
    lines = range(params.range.start.line + 1, params.range.end.line + 2)
    quick = not only or types.CodeActionKind.QuickFix in only
    findings = await _beside(lambda: file.analysis.findings) if quick else None
    for finding in findings or ():
        if finding.fix and finding.line in lines:
            action = types.CodeAction(printable(finding.fix.title), types.CodeActionKind.QuickFix)
            action.diagnostics, action.is_preferred = [file.diagnostic(finding)], finding.fix.safe
            action.edit = types.WorkspaceEdit({uri: file.edits(finding.fix)})
            actions.append(action)
    kinds = (getattr(kind, "value", kind) for kind in only or ())
    wanted = any(f"{_FIX_ALL}.".startswith(f"{kind}.") for kind in kinds)
    if wanted and (edits := server.rewrite(uri, Analysis.fixed)):
        edit = types.WorkspaceEdit({uri: edits})
        actions.append(types.CodeAction("apply all safe fixes", _FIX_ALL, edit=edit))
    return actions


@server.feature(types.TEXT_DOCUMENT_FORMATTING)
def formatting(params: types.DocumentFormattingParams) -> list[types.TextEdit] | None:
    return server.rewrite(params.text_document.uri, Analysis.formatted)


@server.feature(types.TEXT_DOCUMENT_HOVER)
async def hover(params: types.HoverParams) -> types.Hover | None:
    file, mentions = await server.mentions(params.text_document.uri, params.position)
    texts = [text for symbols, mention in mentions if (text := symbols.describe(mention.key))]
    return types.Hover(as_code(texts), file.range(*mentions[0][1][:3])) if texts else None


@server.feature(types.TEXT_DOCUMENT_DEFINITION)
async def definition(params: types.DefinitionParams) -> list[types.Location]:
    uri = params.text_document.uri
    file, mentions = await server.mentions(uri, params.position)
    found = [place for symbols, m in mentions[:1] for place in symbols.definitions(m.key)]
    return [file.location(uri, place) for place in found]


@server.feature(types.TEXT_DOCUMENT_REFERENCES)
async def references(params: types.ReferenceParams) -> list[types.Location]:
    uri = params.text_document.uri
    file, mentions = await server.mentions(uri, params.position)
    uses = (use for symbols, mention in mentions[:1] for use in symbols.uses(mention.key))
    every = params.context.include_declaration
    return [file.location(uri, use) for use in uses if every or not use.defines]


@server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _LEGEND)
@server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _LEGEND)
async def semantic_tokens(
    params: types.SemanticTokensParams | types.SemanticTokensRangeParams,
) -> types.SemanticTokens:
    file, symbols = await server.unasked_symbols(params.text_document.uri)
    lines = range(1, len(file.analysis.lines) + 1)
    if isinstance(params, types.SemanticTokensRangeParams):
        lines = lines[params.range.start.line : params.range.end.line + 1]
    found = await _beside(lambda: stretches(symbols, lines)) if symbols and lines else None
    return file.semantic_tokens(found or [])


@server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
async def document_symbols(params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    file, symbols = await server.unasked_symbols(params.text_document.uri)
    headings = await _beside(lambda: outline(symbols)) if symbols else None
    return list(map(file.document_symbol, headings or []))


@server.feature(types.TEXT_DOCUMENT_COMPLETION)
async def completion(params: types.CompletionParams) -> types.CompletionList:
    file = server.translator(params.text_document.uri)
    line, column = file.place(params.position)
    is_small = len(file.analysis.source) <= LARGEST_COLOURED
    offered = await _beside(lambda: suggestions(file.analysis, line, column)) if is_small else None
    start, found = offered or (column, [])
    return file.completions(found, file.range(line, start, column))


@server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
async def prepare_rename(
    params: types.PrepareRenameParams,
) -> types.PrepareRenamePlaceholder | None:
    file, mentions = await server.mentions(params.text_document.uri, params.position)
    for symbols, mention in mentions[:1]:
        with _refusals_told():
            name = renamable(symbols, mention.key)
        return types.PrepareRenamePlaceholder(file.range(*mention[:3]), name)
    return None


@server.feature(types.TEXT_DOCUMENT_RENAME)
async def rename(params: types.RenameParams) -> types.WorkspaceEdit | None:
    uri = params.text_document.uri
    file, mentions = await server.mentions(uri, params.position)
    if not mentions:
        return None
    symbols, mention = mentions[0]
    with _refusals_told():
        fix = await _beside(lambda: renaming(file.analysis, symbols, mention.key, params.new_name))
    return (
        types.WorkspaceEdit({uri: file.edits(fix)}) if fix and not file.analysis.outdated else None
    )


@contextmanager
def _refusals_told() -> Iterator[None]:
    """An editor shows the message of a request that has failed."""
    try:
        yield
    except RenameRefused as refusal:
        code = types.LSPErrorCodes.RequestFailed
        raise JsonRpcException(printable(str(refusal)), code.value) from refusal


def _is_no_refusal(record: logging.LogRecord) -> bool:
    """pygls logs each failed request with a traceback, as if the server were at fault."""
    error = record.exc_info[1] if record.exc_info else None
    return not (error and isinstance(error.__cause__, RenameRefused))


logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_no_refusal)
