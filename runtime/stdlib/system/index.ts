import type { Builtin } from "../../values/builtin.js";
import { binaryFileBuiltins } from "./binary-files.js";
import { channelBuiltins } from "./channel.js";
import { databaseBuiltins } from "./database/index.js";
import { environmentBuiltins } from "./environment.js";
import { fileCryptoBuiltins } from "./file-crypto.js";
import { fileBuiltins } from "./files.js";
import { httpClientBuiltins } from "./http/client.js";
import { httpResponseBuiltins } from "./http/responses.js";
import { httpServerBuiltins } from "./http/server.js";
import { imageBuiltins } from "./images/index.js";
import { lineBuiltins } from "./lines.js";
import { pathBuiltins } from "./paths.js";
import { processBuiltins } from "./processes/index.js";
import { sharedBuiltins } from "./shared.js";
import { socketBuiltins } from "./sockets.js";
import { storeBuiltins } from "./stores.js";
import { taskBuiltins } from "./tasks.js";
import { zipBuiltins } from "./zip/index.js";

/** The builtins that touch the world or wait. */
export const systemCategories: Record<string, readonly Builtin[]> = {
  tasks: [...taskBuiltins, ...channelBuiltins, ...sharedBuiltins],
  files: [...fileBuiltins, ...lineBuiltins, ...storeBuiltins],
  "binary files": [...binaryFileBuiltins, ...fileCryptoBuiltins],
  paths: pathBuiltins,
  environment: environmentBuiltins,
  processes: processBuiltins,
  zip: zipBuiltins,
  "HTTP client": httpClientBuiltins,
  "HTTP server": [...httpServerBuiltins, ...httpResponseBuiltins],
  sockets: socketBuiltins,
  database: databaseBuiltins,
  images: imageBuiltins,
};
