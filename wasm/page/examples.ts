/** The made-up café of examples/. Its keys are public, so they count for these examples alone. */

import { fetchAsset } from "./assets.js";
import { chosen } from "./dropped.js";
import type { Subject } from "./session.js";

/** From examples/cafe, filled in by tools/build-page.js. */
declare const CAFE: { keys: string; receipt: string };

export const EXAMPLES = ["receipt", "tamperedReceipt", "export", "tamperedExport"] as const;
export type Example = (typeof EXAMPLES)[number];

export async function exampleSubject(example: Example): Promise<Subject> {
  const exampleKeys = [{ name: "keys.json", content: CAFE.keys }];
  if (example === "receipt") return { text: CAFE.receipt, exampleKeys };
  if (example === "tamperedReceipt") return { text: CAFE.receipt.replace("_12,80_", "_2,80_"), exampleKeys };
  const [asset, name] =
    example === "export"
      ? (["exampleExport", "dep-export.json"] as const)
      : (["exampleTampered", "dep-export-tampered.json"] as const);
  return { files: chosen([new File([await fetchAsset(asset)], name)]), exampleKeys };
}
