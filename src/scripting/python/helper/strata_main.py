"""Runs users' Python for strata. Each request names a method of Session."""
import _thread
import gc
import io
import itertools
import json
import os
import signal
import sys
import time

import strata_values as values
from strata_channel import Channel
from strata_recipes import Recipes
from strata_snippets import Snippet, describe, import_modules

# A reply is sent once it is this long, or, for rows that come slowly, this old.
REPLY_CHARACTERS = 1 << 20
REPLY_SECONDS = 0.2


class Session:
    def __init__(self, channel):
        self.channel = channel
        self.handles = []
        self.results = []
        self.debugs = False
        self.lock = _thread.allocate_lock()
        recipes = Recipes(self.ask)
        self.scope = {"__name__": "__strata__", "json": json, "r": recipes, "recipes": recipes}

    def serve(self):
        self.channel.send({"bytesKey": values.BYTES_KEY})
        while True:
            request, self.payload = self.channel.receive()
            if request is None:
                return
            # What was done before a failure is sent too: its length tells which value failed.
            self.results = []
            try:
                reply = getattr(self, request.pop("method"))(**request) or {}
            except BaseException as error:
                reply = {"failure": describe(error)}
                self.debug(error)
            text = "[%s]" % ",".join(self.results)
            reply["hasBytes"] = values.BYTES_KEY in text
            self.channel.send(reply, text.encode())

    def debug(self, error):
        if self.debugs and not isinstance(error, values.Refusal) and os.isatty(0):
            import pdb

            print("\nException raised, dropping into pdb...:", error)
            pdb.post_mortem(error.__traceback__)

    def ask(self, question):
        with self.lock:
            self.channel.send({"question": question, "position": len(self.results)})
            answer, _ = self.channel.receive()
        if answer is None:
            os._exit(1)
        return answer

    def keep(self, thing):
        self.handles.append(thing)
        return len(self.handles) - 1

    def run_script(self, code, imports, path):
        snippet = Snippet(code, path=path)
        scope = dict(self.scope, **import_modules(imports))
        if path:
            scope["__file__"] = path
        exec(snippet.compiled, scope)
        return scope

    def check(self, code, imports, parameter=None):
        """What is wrong with some code, found without running it."""
        try:
            snippet = Snippet(code, parameter)
        except (SyntaxError, ValueError):
            return {"fault": "syntax"}
        modules = [os.path.basename(name).split(".")[0] for name in imports]
        is_sound = "import *" in code or not snippet.has_unknown_name([*self.scope, *modules])
        return {"fault": "none" if is_sound else "name"}

    def compile(self, code, imports, parameter, debug=False):
        snippet = Snippet(code, parameter)
        function = snippet.function(dict(self.scope, **import_modules(imports)))
        self.debugs = debug
        return {"handle": self.keep(function), "neverReturns": snippet.never_returns()}

    def convert_values(self, handle, multi):
        function, finish = self.handles[handle], values.columns if multi else values.cell
        add, encode = self.results.append, values.encode
        for value in values.decode(self.payload):
            add(encode(finish(function(value))))

    def convert_records(self, handle, editable):
        """Gives a list of rows for each record. An editable one is the row if nothing else is."""
        function = self.handles[handle]
        for given in values.decode(self.payload):
            result = function(given)
            if editable and not result:
                result = given
            is_one_row = editable and not values.is_many(result)
            rows = [result] if is_one_row else values.rows_in(result)
            self.results.append(values.encode([values.record(row) for row in rows]))

    def convert_file(self, handle):
        rows = list(values.rows_in(self.handles[handle](self.payload)))
        try:
            text = values.encode_plain(rows) if set(map(type, rows)) <= {dict} else None
        except TypeError:
            text = None
        self.results.append((text or values.encode([values.record(row) for row in rows]))[1:-1])

    def define_functions(self, code, imports, path=None):
        scope = self.run_script(code, imports, path)
        functions = [
            {"name": name, "handle": self.keep(value), "arities": arities(value)}
            for name, value in scope.items()
            if callable(value) and not name.startswith("_")
        ]
        return {"functions": functions}

    def call(self, handle):
        result = self.handles[handle](*values.decode(self.payload))
        self.results.append(values.encode(values.cell(result)))

    def define_rows(self, code, imports, path=None):
        rows = self.run_script(code, imports, path).get("rows")
        rows = rows() if callable(rows) else rows
        if not isinstance(rows, dict) and not values.is_many(rows):
            raise values.Refusal("--code must define a 'rows' function or iterable of rows to insert")
        return {"handle": self.keep(iter(values.rows_in(rows)))}

    def next_rows(self, handle, limit):
        size, deadline = 0, time.monotonic() + REPLY_SECONDS
        for row in itertools.islice(self.handles[handle], limit):
            is_list = isinstance(row, (list, tuple))
            text = values.encode(list(map(values.field, row)) if is_list else values.record(row))
            self.results.append(text)
            size += len(text)
            if size > REPLY_CHARACTERS or time.monotonic() > deadline:
                break


def arities(function):
    """The numbers of arguments that SQL may pass, where -1 is any."""
    import inspect

    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return [] if isinstance(function, type) else [-1]
    if any(each.kind == each.VAR_POSITIONAL for each in parameters):
        return [-1]
    positional = [each for each in parameters if each.kind <= each.POSITIONAL_OR_KEYWORD]
    required = sum(each.default is each.empty for each in positional)
    return list(range(required, len(positional) + 1))


def end_with_parent(parent):
    """Code that never returns would otherwise outlive a strata that was killed."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os._exit(1)


def flush_files():
    """At exit, Python may drop what is buffered for a file that the code left open."""
    for each in gc.get_objects():
        if type(each) in (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom):
            try:
                each.flush()
            except (OSError, ValueError):
                pass


def main():
    # Ctrl-C reaches both processes, and this one has nothing to add.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _thread.start_new_thread(end_with_parent, (os.getppid(),))
    channel = Channel(*sys.argv[1:])
    del sys.argv[1:]
    session = Session(channel)
    session.serve()
    flush_files()
