import type { Address, IncomingRequest } from "../../../host/operations.js";
import { native, waiting, type Builtin } from "../../../values/builtin.js";
import type { Steps } from "../../../values/callable.js";
import { Future } from "../../../values/future.js";
import { reserveItems } from "../../../values/meter.js";
import { typeName } from "../../../values/types.js";
import type { Visit } from "../../../values/value.js";
import type { Vm } from "../../../values/vm.js";
import { aliased } from "../../support/alias.js";
import { methodsOf, WithMethods, type Methods } from "../methods.js";
import { addressOf, Remote } from "../outside.js";
import { toBytes } from "../../support/utf8.js";
import { building, isCatchable, type Waits } from "../waits.js";
import { MAX_BODY_BYTES } from "./exchange.js";
import { FRAMING_HEADERS } from "./headers.js";
import { HttpResponse } from "./responses.js";
import { dispatch, type Route } from "./routes.js";

declare module "../../../values/native-types.js" {
  interface NativeTypes {
    httpserver: HttpServer;
  }
}

/** An address and its routes. It never changes, and opens nothing until `listen`. */
class HttpServer extends WithMethods {
  readonly typeName = "httpserver";

  constructor(
    readonly address: Address,
    readonly routes: readonly Route[] = [],
  ) {
    super();
  }

  protected get methods(): Methods {
    return serverMethods;
  }

  override trace(visit: Visit): number {
    for (const { method, path, handler } of this.routes)
      [method, path, handler].forEach((value) => visit(value));
    return this.routes.length * 32;
  }
}

function* responseTo(vm: Vm, routes: readonly Route[], request: IncomingRequest): Waits<HttpResponse> {
  const [handler, argument] = dispatch(routes, request) ?? [];
  if (!handler || !argument) return new HttpResponse(404, "Not Found");
  let problem: string;
  try {
    const returned = yield* vm.callSteps(handler, [argument]);
    const response = returned instanceof Future ? yield returned : returned;
    if (response instanceof HttpResponse) return response;
    problem = `route handler must return an HTTP response, got ${typeName(response)}`;
  } catch (error) {
    if (!isCatchable(error)) throw error;
    problem = error.message;
  }
  // The reason may name files or data, so it goes to the operator and not to the visitor.
  vm.write("stderr", `${request.method} ${request.target} failed: ${problem}\n`);
  return new HttpResponse(500, "Internal Server Error");
}

/** One request at a time, as on Kujo, so that handlers need not guard what they share. */
function* serve(vm: Vm, { address, routes }: HttpServer): Steps {
  const host = address.host.includes(":") ? `[${address.host}]` : address.host;
  vm.permissions.requireHost("net-server", address.host, address.port, "http_server.listen");
  vm.write("stdout", `Starting HTTP server on ${host}:${address.port}...\n`);
  const listener = new Remote(vm);
  try {
    const { port } = yield* listener.ask(
      "httpListen",
      { ...address, maxBodyBytes: MAX_BODY_BYTES },
      "Failed to start server",
    );
    vm.write("stdout", `Server listening on http://${host}:${port}\nPress Ctrl+C to stop\n`);
    for (;;) {
      const visit = new Remote(vm);
      try {
        const request = yield* listener.ask("httpAccept", { into: visit.handle }, "The server stopped");
        const response = yield* responseTo(vm, routes, request);
        const headers = response.headers.filter(([name]) => !FRAMING_HEADERS.test(name));
        headers.unshift(["Content-Type", "text/plain; charset=UTF-8"]);
        const reply = { status: response.status, headers, body: toBytes(response.body) };
        yield* visit.ask("httpRespond", reply, "Failed to send the response");
      } finally {
        visit.close();
      }
    }
  } finally {
    listener.close();
  }
}

const serverMethods = methodsOf([
  native(
    "route(server: httpserver, method: string, path: string, handler: func) -> httpserver",
    "A copy of the server with one more route. A `:name` segment of the path matches anything.",
    ({ address, routes }, method, path, handler) => {
      reserveItems(routes.length);
      return new HttpServer(address, [...routes, { method, path, handler }]);
    },
  ),
  ...aliased(
    waiting("listen(server: httpserver) -> int", "Answers requests until the program ends.", (server, vm) =>
      building(vm, server, serve(vm, server)),
    ),
    "start",
  ),
]);

export const httpServerBuiltins: readonly Builtin[] = [
  native(
    "http_server(port: int) -> httpserver",
    "A server for every interface. `route(method, path, handler)` returns one with a route added, and `listen()`, which needs `net-server`, runs it.",
    (port) => new HttpServer(addressOf("http_server", "0.0.0.0", port, 0)),
  ),
  native(
    "http_listen(host: string, port: int) -> httpserver",
    "Like `http_server`, for one address.",
    (host, port) => new HttpServer(addressOf("http_listen", host.trim(), port, 0)),
    { capability: "net-server" },
  ),
];
