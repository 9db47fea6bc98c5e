import { TillsealError } from "./error.js";
import load, * as exported from "./generated/bridge.js";

/** Where the WebAssembly module is, its bytes, or the compiled `WebAssembly.Module`. */
export type ModuleSource = string | URL | Response | Uint8Array | ArrayBuffer | object;

let locate = (): ModuleSource | undefined => undefined;
let loading: Promise<void> | undefined;
let isReady = false;

function begin(): void {
  type Problem = { code: string } & Record<"message" | "advice", { en: string; de: string }>;
  exported.set_error_factory(({ code, message, advice, ...details }: Problem) => {
    const german = { message: message.de, advice: advice.de };
    return new TillsealError(code, message.en, { ...details, advice: advice.en, german });
  });
  isReady = true;
}

/**
 * Loads the WebAssembly module. Browsers and bundlers await this once, before any other call. Node
 * needs no call. By default the module is fetched from beside the package's code.
 */
export function init(source?: ModuleSource): Promise<void> {
  if (isReady) return Promise.resolve();
  loading ??= load({ module_or_path: source ?? locate() ?? "" }).then(begin, (cause: unknown) => {
    loading = undefined;
    throw new TillsealError("input.module", `tillseal cannot load its WebAssembly: ${String(cause)}`, { cause });
  });
  return loading;
}

/** @internal */
export function setDefaultSource(source: () => ModuleSource): void {
  locate = source;
}

/** @internal */
export function initSync(module: Uint8Array): void {
  exported.initSync({ module });
  begin();
}

/** @internal */
export function wasm(): typeof exported {
  if (!isReady) throw new TillsealError("input.module", "tillseal is not loaded yet: await init() first.");
  return exported;
}
