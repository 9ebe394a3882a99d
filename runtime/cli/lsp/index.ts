import type { Command } from "../flags.js";
import { MODULE_PATH_FLAG } from "../session-flags.js";
import { workspaceFor } from "../tooling.js";
import { Documents } from "./documents.js";
import { serve } from "./server.js";

export const command: Command = {
  usage: ["lsp [FLAGS]"],
  description: "Serves an editor over standard input and output, with the Language Server Protocol.",
  flags: {
    Options: [
      MODULE_PATH_FLAG,
      // Editors' clients add the first two, and set-ups that were written for Kujo may have the others.
      { name: "stdio" },
      { name: "clientProcessId", value: "N" },
      { name: "deterministic-logs" },
      { name: "request-timeout-ms", value: "N" },
    ],
  },
  async run({ flags }) {
    const [protocol, { TextDocument }] = await Promise.all([
      import("vscode-languageserver/node"),
      import("vscode-languageserver-textdocument"),
    ]);
    const connection = protocol.createConnection(process.stdin, process.stdout);
    serve(protocol, connection, new Documents(workspaceFor(flags), TextDocument));
    connection.listen();
    // The package ends the process, with the status that the protocol asks for.
    return new Promise(() => {});
  },
};
