import type { Header, IncomingRequest, RequestOf } from "../../../host/operations.js";
import { fail } from "../../../syntax/errors.js";
import type { Callable, Steps } from "../../../values/callable.js";
import { Future } from "../../../values/future.js";
import { typeName } from "../../../values/types.js";
import type { Value } from "../../../values/value.js";
import type { Vm } from "../../../values/vm.js";
import type { Remote } from "../outside.js";
import { building, isCatchable, type Waits } from "../waits.js";
import { encodeBody } from "./bodies.js";
import { FRAMING_HEADERS, headerOf, isBodiless } from "./headers.js";
import { HttpResponse } from "./responses.js";
import { dispatch, type Route } from "./routes.js";

function replyFrom(
  { status, headers: given, body: content }: HttpResponse,
  method: string,
): RequestOf<"httpRespond"> {
  const own = given.filter(([name]) => !FRAMING_HEADERS.test(name));
  // A cache would take a default type in a 304 for the stored file's new one.
  if (isBodiless(status)) return { status, headers: own, body: new Uint8Array(), length: undefined };
  const type = typeof content === "string" ? "text/plain; charset=UTF-8" : "application/octet-stream";
  const defaults: Header[] = headerOf(own, "content-type") === undefined ? [["Content-Type", type]] : [];
  const { headers, body } = encodeBody(content, [...defaults, ...own]);
  if (method !== "HEAD" || body.length > 0) return { status, headers, body, length: body.length };
  // A handler may answer HEAD with the length of a body that it did not make.
  const stated = headerOf(given, "content-length") ?? "";
  return { status, headers, body, length: /^\d{1,15}$/.test(stated) ? Number(stated) : undefined };
}

/** Answers one server's requests, each in a task of its own. */
export class Responder {
  /** Settles when the last plain handler in the queue has returned. */
  private lastTurn = new Future().resolve(null);

  constructor(
    private readonly vm: Vm,
    private readonly routes: readonly Route[],
  ) {}

  /** No failure but a fatal one reaches beyond this request. */
  *answer(visit: Remote, request: IncomingRequest): Steps {
    const { vm } = this;
    try {
      // A handler may block the stack that it starts on, which must not be that of the task that accepts requests.
      yield vm.tasks.after(0);
      const reply = replyFrom(yield* this.responseTo(request), request.method);
      yield* visit.ask("httpRespond", reply, "Failed to send the response");
    } catch (error) {
      if (!isCatchable(error)) throw error;
      // The reason may name files or data, so it goes to the operator. The visitor gets the host's 500.
      vm.write("stderr", `${request.method} ${request.target} failed: ${error.message}\n`);
    } finally {
      visit.close();
    }
    return null;
  }

  private *responseTo(request: IncomingRequest): Waits<HttpResponse> {
    const [handler, argument] = dispatch(this.routes, request) ?? [];
    if (!handler || !argument) return new HttpResponse(404, "Not Found");
    const returned = yield* building(this.vm, argument, this.call(handler, [argument]));
    const response = returned instanceof Future ? yield returned : returned;
    if (!(response instanceof HttpResponse))
      fail("INVALID_ARGUMENT", `route handler must return an HTTP response, got ${typeName(response)}`);
    // A client would go on waiting for the real one.
    if (response.status < 200) fail("INVALID_ARGUMENT", `the status ${response.status} cannot end a request`);
    return response;
  }

  /** Plain handlers take turns, as on Kujo, so that they need not guard what they share. Async ones start at once. */
  private *call(handler: Callable, args: Value[]): Steps {
    if (handler.isAsync) return yield* this.vm.callSteps(handler, args);
    const [previous, turn] = [this.lastTurn, new Future()];
    this.lastTurn = turn;
    try {
      yield previous;
      return yield* this.vm.callSteps(handler, args);
    } finally {
      turn.resolve(null);
    }
  }
}
