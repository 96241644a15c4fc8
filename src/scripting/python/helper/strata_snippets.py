"""Turns the user's code into functions, and its exceptions into messages."""
import ast
import builtins
import linecache
import os
import sys

from strata_values import Refusal

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda, ast.ClassDef)
sources = {}


class Snippet:
    """Code with a `parameter` stands for a function of it. Code with none is a script."""

    def __init__(self, code, parameter=None, path=None):
        self.code, self.parameter = code, parameter
        self.filename = path or "<code %d>" % (len(sources) + 1)
        lines = sources[self.filename] = code.split("\n")
        linecache.cache[self.filename] = len(code), None, [line + "\n" for line in lines], ""
        self.body = parse(code, self.filename)
        self.is_script = parameter is None or defines_convert(self.body)
        self.expression = None if self.is_script else self.sole_expression()
        self.compiled = self.compile()

    def sole_expression(self):
        if len(self.body) != 1 or not isinstance(self.body[0], ast.Expr):
            return None
        # On lines of its own, `row.pop("extra")` is an edit, and its value is not the new row.
        if self.parameter == "row" and "\n" in self.code and self.names_parameter():
            return None
        value = self.body[0].value
        prints = isinstance(value, ast.Call) and getattr(value.func, "id", None) == "print"
        return None if prints else value

    def names_parameter(self):
        nodes = ast.walk(self.body[0])
        return any(isinstance(node, ast.Name) and node.id == self.parameter for node in nodes)

    def compile(self):
        module = ast.parse("" if self.is_script else "def convert(%s): pass" % self.parameter)
        if self.is_script:
            module.body = self.body
        elif self.expression:
            module.body[0].body = [ast.copy_location(ast.Return(self.expression), self.body[0])]
        elif self.body:
            module.body[0].body = self.body
        return compile(module, self.filename, "exec")

    def never_returns(self):
        """Whether the None that it gives can only be an oversight."""
        body = self.body
        if self.is_script:
            found = [node for node in body if getattr(node, "name", None) == "convert"]
            if not found or found[-1].decorator_list:
                return False
            body = found[-1].body
        return not self.expression and not returns(body)

    def function(self, scope):
        if self.expression and (
            isinstance(self.expression, ast.Lambda) or not self.names_parameter()
        ):
            value = eval(compile(ast.Expression(self.expression), self.filename, "eval"), scope)
            if callable(value):
                return value
        exec(self.compiled, scope)
        return scope["convert"]

    def has_unknown_name(self, known):
        import dis

        used, bound, pending = set(), set(known) | set(dir(builtins)), [self.compiled]
        for code in pending:
            pending += [item for item in code.co_consts if isinstance(item, type(code))]
            for step in dis.get_instructions(code):
                if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                    used.add(step.argval)
                elif step.opname in ("STORE_GLOBAL", "STORE_NAME"):
                    bound.add(step.argval)
        return bool(used - bound)


def parse(code, filename):
    try:
        return ast.parse(code, filename).body
    except IndentationError as error:
        # Code in a shell script is often indented as a whole.
        try:
            tree = ast.increment_lineno(ast.parse("if 1:\n" + code, filename), -1)
        except IndentationError:
            raise error from None
        except SyntaxError as other:
            other.lineno -= 1
            raise
        return tree.body[0].body + tree.body[1:]


def own_nodes(body):
    """The nodes of some statements, but not those inside the functions that they define."""
    pending = list(body)
    for node in pending:
        if not isinstance(node, FUNCTIONS):
            pending += ast.iter_child_nodes(node)
    return pending


def returns(body):
    return any(isinstance(node, (ast.Return, ast.Yield, ast.YieldFrom)) for node in own_nodes(body))


def defines_convert(body):
    def bound_name(node):
        if isinstance(node, ast.Name):
            return node.id if isinstance(node.ctx, ast.Store) else None
        return getattr(node, "asname", None) or getattr(node, "name", None)

    return not returns(body) and "convert" in map(bound_name, own_nodes(body))


def import_modules(names):
    """As `import a.b` does, with the current folder as the last place to look."""
    modules = {}
    for name in names:
        if os.getcwd() not in sys.path:
            sys.path.append(os.getcwd())
        if name.endswith(".py") and os.path.isfile(name):
            folder, name = os.path.split(os.path.abspath(name)[:-3])
            sys.path.insert(0, folder)
        try:
            modules[name.split(".")[0]] = __import__(name)
        except ImportError as error:
            raise Refusal("Cannot import %s into %s: %s" % (name, sys.executable, error)) from None
    return modules


def describe(error):
    """The exception, and the last line of the user's code that it passed through."""
    if isinstance(error, Refusal):
        return {"kind": "refusal", "message": str(error)}
    import traceback

    if isinstance(error, SyntaxError) and error.filename in sources:
        place = source_line(error.filename, error.lineno or 1)
        return {"kind": "syntax", "message": error.msg + place}
    frames = traceback.extract_tb(error.__traceback__)
    own = [i for i, frame in enumerate(frames) if frame.filename in sources]
    place = source_line(frames[own[-1]].filename, frames[own[-1]].lineno) if own else ""
    summary = type(error).__name__ + (": %s" % error if str(error) else "")
    return {
        "kind": "exception",
        "message": summary + place,
        "trace": "".join(traceback.format_list(frames[own[0] if own else 0 :])) + summary,
    }


def source_line(filename, number):
    text = "".join(sources[filename][number - 1 : number]).strip()
    where = "the code" if filename.startswith("<") else filename
    return "\n  line %d of %s: %s" % (number, where, text)
