// The work that a host does outside the script's thread. Requests and replies are plain data.

/** Names a request, socket or process. The caller picks it, so that it can close one that is still opening. */
export type Handle = number;

export type Header = [name: string, value: string];

export interface Address {
  host: string;
  port: number;
}

/** With `publicOnly`, an address that is loopback, private or link-local is refused, whatever name led to it. */
export interface Destination extends Address {
  publicOnly: boolean;
}

export interface HttpRequest {
  url: string;
  method: string;
  headers: Header[];
  body: Uint8Array | undefined;
  /** For the whole exchange, body included. */
  timeoutMs: number;
  publicOnly: boolean;
  /** Whether a host that cannot report a redirect may follow it. The others never do. */
  mayRedirect: boolean;
  /** The body is wanted as bytes. It then stays compressed if it is an archive, or cannot be decompressed. */
  asFile: boolean;
}

export interface BodyPart {
  bytes: Uint8Array;
  last: boolean;
}

export interface ProcessRequest {
  /** A line for the shell, or a program and its arguments. */
  command: string | string[];
  folder: string;
  environment: [name: string, value: string][];
  input: Uint8Array | undefined;
  timeoutMs: number;
  /** The process is stopped once this file exists. */
  cancelFile: string | undefined;
}

export type ProcessEvent =
  | { kind: "stdout" | "stderr"; bytes: Uint8Array }
  | { kind: "exit"; status: number; stopped: "timeout" | "cancelled" | undefined };

export interface IncomingRequest {
  method: string;
  target: string;
  headers: Header[];
  body: Uint8Array;
}

/** A `timeoutMs` of zero asks only for what is ready. */
export interface Operations {
  httpSend(request: HttpRequest): { status: number; headers: Header[]; body: BodyPart };
  httpRead(request: object): BodyPart;
  httpListen(request: Address & { maxBodyBytes: number }): { port: number };
  httpAccept(request: { into: Handle }): IncomingRequest;
  /** `length` is for Content-Length. A request that is closed without this is answered with 500. */
  httpRespond(request: {
    status: number;
    headers: Header[];
    body: Uint8Array;
    length: number | undefined;
  }): null;
  tcpListen(request: Address): null;
  tcpAccept(request: { into: Handle; timeoutMs: number }): null;
  tcpConnect(request: Destination & { timeoutMs: number }): null;
  tcpSend(request: { bytes: Uint8Array; timeoutMs: number }): null;
  tcpReceive(request: { size: number; timeoutMs: number }): Uint8Array;
  udpBind(request: Address): null;
  udpSend(request: Destination & { bytes: Uint8Array }): null;
  udpReceive(request: { timeoutMs: number }): { bytes: Uint8Array; from: string };
  processStart(request: ProcessRequest): null;
  processNext(request: object): ProcessEvent;
  close(request: object): null;
}

export type Operation = keyof Operations;
export type RequestOf<Name extends Operation> = Parameters<Operations[Name]>[0];
export type ResultOf<Name extends Operation> = ReturnType<Operations[Name]>;

/** The reason is fit to show to a user. */
export interface Failure {
  kind: "IO" | "PERMISSION_DENIED" | "OPERATION_NOT_SUPPORTED";
  reason: string;
}

export type Reply<Result = unknown> = { result: Result } | { failure: Failure };

export interface Outside {
  /** "host" if replies arrive during `Host.block` too. */
  readonly source: "host" | "event-loop";
  /** Never replies before it returns. The function that it returns withdraws `done`. */
  start<Name extends Operation>(
    operation: Name,
    handle: Handle,
    request: RequestOf<Name>,
    done: (reply: Reply<ResultOf<Name>>) => void,
  ): () => void;
  /** Closes without waiting. Work that is pending on the handle fails. */
  close(handle: Handle): void;
}
