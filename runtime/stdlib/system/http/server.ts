import type { Address } from "../../../host/operations.js";
import { ScriptError } from "../../../syntax/errors.js";
import { native, waiting, type Builtin } from "../../../values/builtin.js";
import type { Steps } from "../../../values/callable.js";
import { Future } from "../../../values/future.js";
import { reserveItems } from "../../../values/meter.js";
import type { Visit } from "../../../values/value.js";
import type { Vm } from "../../../values/vm.js";
import { aliased } from "../../support/alias.js";
import { methodsOf, WithMethods, type Methods } from "../methods.js";
import { addressOf, Remote } from "../outside.js";
import { building } from "../waits.js";
import { MAX_BODY_BYTES } from "./exchange.js";
import { Responder } from "./responder.js";
import type { Route } from "./routes.js";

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

/** Beyond this many, requests wait with the host. */
const MAX_IN_PROGRESS = 1024;

function* serve(vm: Vm, { address, routes }: HttpServer): Steps {
  const host = address.host.includes(":") ? `[${address.host}]` : address.host;
  vm.permissions.requireHost("net-server", address.host, address.port, "http_server.listen");
  vm.write("stdout", `Starting HTTP server on ${host}:${address.port}...\n`);
  const responder = new Responder(vm, routes);
  const inProgress = new Set<Future>();
  let vacancy: Future | undefined;
  const listener = new Remote(vm);
  try {
    const { port } = yield* listener.ask(
      "httpListen",
      { ...address, maxBodyBytes: MAX_BODY_BYTES },
      "Failed to start server",
    );
    vm.write("stdout", `Server listening on http://${host}:${port}\nPress Ctrl+C to stop\n`);
    for (;;) {
      if (inProgress.size >= MAX_IN_PROGRESS) yield (vacancy = new Future());
      const visit = new Remote(vm, { counted: false });
      const request = yield* visit.opening(
        listener.ask("httpAccept", { into: visit.handle }, "The server stopped"),
      );
      const task = vm.tasks.run(responder.answer(visit, request));
      inProgress.add(task);
      task.onSettled(() => {
        inProgress.delete(task);
        vacancy?.resolve(null);
      });
    }
  } finally {
    listener.close();
    for (const task of inProgress) task.reject(new ScriptError("BASIC", "The server stopped"));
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
