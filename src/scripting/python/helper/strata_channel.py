"""The two pipes to strata. A message is two lengths, a JSON header and a payload."""
import json
import os
import signal
import struct
import sys

LENGTHS = struct.Struct("<II")
SECONDS_TO_CONNECT = 60


class Channel:
    def __init__(self, requests, replies):
        connect = connect_named_pipes if os.name == "nt" else connect_fifos
        incoming, outgoing = connect(requests, replies)
        self.incoming = open(incoming, "rb")
        # It stays open until the process ends, which is how strata knows that it has.
        self.outgoing = open(outgoing, "wb", closefd=False)

    def receive(self):
        """The next header and payload. Once strata has gone, the header is None."""
        lengths = self.incoming.read(LENGTHS.size)
        if len(lengths) < LENGTHS.size:
            return None, b""
        header, payload = map(self.incoming.read, LENGTHS.unpack(lengths))
        return json.loads(header.decode()), payload

    def send(self, header, payload=b""):
        flush_prints()
        text = json.dumps(header).encode()
        try:
            self.outgoing.write(LENGTHS.pack(len(text), len(payload)) + text)
            self.outgoing.write(payload)
            self.outgoing.flush()
        except OSError:
            os._exit(1)


def flush_prints():
    for stream in sys.stdout, sys.stderr:
        try:
            stream.flush()
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        except (AttributeError, ValueError):
            pass  # The user's code has closed or replaced it.


def connect_fifos(requests, replies):
    os.mkfifo(replies)
    os.mkfifo(requests)
    signal.alarm(SECONDS_TO_CONNECT)
    pipes = os.open(requests, os.O_RDONLY), os.open(replies, os.O_WRONLY)
    signal.alarm(0)
    if sys.platform == "linux":
        widen(pipes)
    return pipes


def widen(pipes):
    """A whole batch then passes without the processes taking turns."""
    import fcntl

    set_pipe_size = 1031
    try:
        for pipe in pipes:
            fcntl.fcntl(pipe, set_pipe_size, 1 << 20)
    except OSError:
        pass


def connect_named_pipes(requests, replies):
    import _winapi
    import msvcrt

    def create(name):
        return _winapi.CreateNamedPipe(name, _winapi.PIPE_ACCESS_DUPLEX, 0, 1, 65536, 65536, 0, 0)

    outgoing, incoming = create(replies), create(requests)
    for handle in incoming, outgoing:
        try:
            _winapi.ConnectNamedPipe(handle, False)
        except OSError as error:
            if error.winerror != _winapi.ERROR_PIPE_CONNECTED:
                raise
    return msvcrt.open_osfhandle(incoming, os.O_RDONLY), msvcrt.open_osfhandle(outgoing, 0)
