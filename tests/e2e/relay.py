"""A server that passes calls on to a daemon, so that a test can step in."""

import contextlib
from concurrent.futures import ThreadPoolExecutor

import grpc
from programs import PATIENCE


@contextlib.contextmanager
def relay(daemon, step_in):
    """An address of the daemon, at which step_in(context) runs just ahead of the first write."""
    pending = [step_in]

    class Relay(grpc.GenericRpcHandler):
        def service(self, details):
            def answer(request, context):
                if details.method.endswith("/Apply") and pending:
                    pending.pop()(context)
                try:
                    call = daemon.channel.unary_stream(details.method)
                    yield from call(request, timeout=PATIENCE)
                except grpc.RpcError as error:
                    context.abort(error.code(), error.details())

            return grpc.unary_stream_rpc_method_handler(answer)

    server = grpc.server(ThreadPoolExecutor(2), [Relay()])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        yield f"127.0.0.1:{port}"
    finally:
        server.stop(None).wait()
