const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("scruff").get("command");
  // On Windows npm installs a .cmd file, which only a shell can start.
  const shell = process.platform === "win32";
  const server = { command: shell ? `"${command}"` : command, args: ["lsp"], options: { shell } };
  const documentSelector = ["file", "untitled"].map((scheme) => ({ language: "ruff", scheme }));
  client = new LanguageClient("scruff", "Scruff", server, { documentSelector });
  return client.start();
};

exports.deactivate = () => client?.stop();
