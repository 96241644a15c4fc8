"""Values as JSON, exact both ways. Bytes are an object with one key that no data has."""
import binascii
import json
import os

BYTES_KEY = "bytes " + os.urandom(12).hex()
PLAIN = {str, int, float, bool, type(None)}


class Refusal(Exception):
    """A complaint of strata's own, as opposed to an exception in the user's code."""


def decode(payload):
    text = payload.decode()
    return json.loads(text, object_hook=revive if BYTES_KEY in text else None)


def revive(fields):
    return binascii.a2b_base64(fields[BYTES_KEY]) if BYTES_KEY in fields else fields


def tag_bytes(value):
    if isinstance(value, (bytes, bytearray, memoryview)):
        return {BYTES_KEY: binascii.b2a_base64(value, newline=False).decode()}
    return repr(value)


encode = json.JSONEncoder(separators=(",", ":"), default=tag_bytes).encode
encode_plain = json.JSONEncoder(separators=(",", ":")).encode
nested_text = json.JSONEncoder(ensure_ascii=False, default=repr).encode


def cell(value):
    """What goes into one cell of a table."""
    if type(value) is str:
        return value
    if isinstance(value, (dict, list, tuple)):
        return nested_text(value)
    value = field(value)
    return None if value != value else value


def field(value):
    """One value of a record, which may stay nested."""
    if type(value) in PLAIN or isinstance(value, (str, int, float, dict, list, tuple, bytes)):
        return value
    if isinstance(value, (bytearray, memoryview)):
        return bytes(value)
    import datetime
    import decimal
    import uuid

    if isinstance(value, decimal.Decimal):
        return float(value)
    if isinstance(value, (datetime.date, datetime.time)):
        return value.isoformat()
    if isinstance(value, (datetime.timedelta, uuid.UUID)):
        return str(value)
    if getattr(value, "shape", None) == ():
        return field(value.item())  # One of NumPy's numbers.
    raise Refusal("the code gave %s, which cannot be stored" % shown(value))


def record(row):
    if not isinstance(row, dict):
        raise Refusal("Rows must all be dictionaries, got: %s" % shown(row))
    return {key: field(value) for key, value in row.items()}


def columns(result):
    """A result of `convert --multi`."""
    if result is None:
        return None
    if not isinstance(result, dict):
        raise Refusal(
            "When using --multi code must return a Python dictionary - returned: %s" % shown(result)
        )
    return {str(key): cell(value) for key, value in result.items()}


def is_many(result):
    return hasattr(result, "__iter__") and not isinstance(result, (str, bytes, dict))


def rows_in(result):
    if isinstance(result, dict):
        return [result]
    if not is_many(result):
        raise Refusal("--convert must return dict or iterator, got: %s" % shown(result))
    return result


def shown(value):
    text = repr(value)
    return text if len(text) <= 100 else text[:99] + "\u2026"
