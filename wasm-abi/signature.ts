/** A type as a signature writes it. `T?` is the union of `T` and `null`. */
export interface SignatureType {
  readonly text: string;
  readonly names: readonly string[];
}

export interface Parameter {
  readonly name: string;
  readonly type: SignatureType;
  readonly optional: boolean;
  readonly rest: boolean;
}

export interface Signature {
  readonly parameters: readonly Parameter[];
  readonly result: SignatureType;
  readonly minArguments: number;
  /** Infinity when the last parameter takes the rest. */
  readonly maxArguments: number;
}

export class SignatureError extends Error {}

const MAX_LENGTH = 4096;
const MAX_REMEMBERED = 1024;
const NAME = String.raw`[\p{L}_][\p{L}\p{N}_]*`;
const PARAMETER = new RegExp(String.raw`^(\.\.\.)?\s*(${NAME})\s*(\?)?\s*:(.*)$`, "su");
const TYPE = new RegExp(String.raw`^(${NAME}|(?:int|float)\[\])(\?)?$`, "u");

function parseType(text: string): SignatureType {
  const names = text.split("|").flatMap((part) => {
    const match = TYPE.exec(part.trim());
    if (!match) throw new SignatureError(`'${part.trim()}' is not a type`);
    return match[2] ? [match[1], "null"] : [match[1]];
  });
  return { text: text.trim(), names };
}

function parseParameter(text: string): Parameter {
  const match = PARAMETER.exec(text.trim());
  if (!match) throw new SignatureError(`expected 'name: type', found '${text.trim()}'`);
  return { name: match[2], type: parseType(match[4]), optional: !!match[3], rest: !!match[1] };
}

/** Every instance of a module declares the same signatures again. */
const parsed = new Map<string, Signature>();

/** Reads `(w: float, h?: float) -> float`. Whether the type names exist is for the caller to check. */
export function parseSignature(text: string): Signature {
  if (parsed.size === MAX_REMEMBERED) parsed.clear();
  const signature = parsed.get(text) ?? readSignature(text);
  parsed.set(text, signature);
  return signature;
}

function readSignature(text: string): Signature {
  if (text.length > MAX_LENGTH) throw new SignatureError(`longer than ${MAX_LENGTH} characters`);
  const match = /^\(([^()]*)\)\s*(?:->(.*))?$/s.exec(text.trim());
  if (!match) throw new SignatureError("expected '(parameters) -> type'");
  const parameters = match[1].trim() ? match[1].split(",").map(parseParameter) : [];
  parameters.forEach(({ name, optional, rest }, index) => {
    const previous = parameters[index - 1] as Parameter | undefined;
    if (previous?.rest) throw new SignatureError(`'...${previous.name}' must be the last parameter`);
    if (previous?.optional && !optional && !rest) {
      throw new SignatureError(`'${name}' is required but follows an optional parameter`);
    }
  });
  return {
    parameters,
    result: parseType(match[2] ?? "any"),
    minArguments: parameters.filter(({ optional, rest }) => !optional && !rest).length,
    maxArguments: parameters.at(-1)?.rest ? Infinity : parameters.length,
  };
}
