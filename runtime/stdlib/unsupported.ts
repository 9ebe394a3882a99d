import { fail } from "../syntax/errors.js";
import { native } from "../values/builtin.js";

const NAMES = `ai_chat ai_count_tokens ai_embedding ai_fit_context ai_image_url ai_message ai_request_hash
  ai_stream_chat ai_text ai_tool_loop oauth2_auth_url oauth2_get_token`;

/** Kujo's builtins for particular services. A program may name them, and fails only on a call. */
export const unsupported = NAMES.split(/\s+/).map((name) =>
  native(`${name as "f"}(...args: any) -> any`, "Not supported.", () =>
    fail(
      "OPERATION_NOT_SUPPORTED",
      `${name} is not supported in Scruff`,
      "Write it in Ruff, or give it to the script as a host function.",
    ),
  ),
);
