import type {
  BodyPart,
  Failure,
  Handle,
  HttpRequest,
  Operation,
  Outside,
  Reply,
  RequestOf,
  ResultOf,
} from "../operations.js";

interface Exchange {
  readonly controller: AbortController;
  readonly timer: ReturnType<typeof setTimeout>;
  body?: ReadableStreamDefaultReader<Uint8Array>;
}

const TIMED_OUT: Failure = { kind: "IO", reason: "timed out" };
const UNAVAILABLE: Failure = { kind: "OPERATION_NOT_SUPPORTED", reason: "unavailable in a browser" };
// A page is not told why a request failed.
const REFUSED: Failure = {
  kind: "IO",
  reason: "the server could not be reached, or does not allow this page (CORS)",
};

/** A page can make HTTP requests, and nothing else that needs an operating system. */
export class BrowserOutside implements Outside {
  readonly source = "event-loop";
  private readonly exchanges = new Map<Handle, Exchange>();

  start<Name extends Operation>(
    operation: Name,
    handle: Handle,
    request: RequestOf<Name>,
    done: (reply: Reply<ResultOf<Name>>) => void,
  ): () => void {
    let wanted = true;
    void this.perform(operation, handle, request)
      .catch(() => ({ failure: this.exchanges.get(handle)?.controller.signal.aborted ? TIMED_OUT : REFUSED }))
      .then((reply) => wanted && done(reply as Reply<ResultOf<Name>>));
    return () => void (wanted = false);
  }

  close(handle: Handle): void {
    const exchange = this.exchanges.get(handle);
    this.exchanges.delete(handle);
    clearTimeout(exchange?.timer);
    exchange?.controller.abort();
  }

  dispose(): void {
    for (const handle of this.exchanges.keys()) this.close(handle);
  }

  private async perform(operation: Operation, handle: Handle, request: object): Promise<Reply> {
    if (operation === "httpSend") return this.send(handle, request as HttpRequest);
    return operation === "httpRead" ? { result: await this.read(handle) } : { failure: UNAVAILABLE };
  }

  private async send(handle: Handle, request: HttpRequest): Promise<Reply<ResultOf<"httpSend">>> {
    if (request.publicOnly) {
      return {
        failure: { kind: "PERMISSION_DENIED", reason: "a browser cannot tell whether an address is public" },
      };
    }
    const controller = new AbortController();
    const exchange: Exchange = { controller, timer: setTimeout(() => controller.abort(), request.timeoutMs) };
    this.exchanges.set(handle, exchange);
    const response = await fetch(request.url, {
      method: request.method,
      headers: request.headers,
      body: request.body as BodyInit | undefined,
      // The page's cookies are not the script's.
      credentials: "omit",
      redirect: request.mayRedirect ? "follow" : "manual",
      signal: controller.signal,
    });
    if (response.type === "opaqueredirect") {
      const reason = "a browser hides where a redirect leads, so a grant that names hosts cannot follow one";
      return { failure: { kind: "PERMISSION_DENIED", reason } };
    }
    exchange.body = response.body?.getReader();
    const { status, headers } = response;
    return { result: { status, headers: Array.from(headers), body: await this.read(handle) } };
  }

  private async read(handle: Handle): Promise<BodyPart> {
    const bytes = (await this.exchanges.get(handle)?.body?.read())?.value;
    return { bytes: bytes ?? new Uint8Array(), last: bytes === undefined };
  }
}
