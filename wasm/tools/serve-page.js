// Serves site/ until it is stopped. The argument is the port; 0 picks a free one.

import { POLICY } from "./policy.js";
import { serve } from "./server.js";

const port = Number(process.argv[2] ?? 8080);
const headers = { "Content-Security-Policy": `${POLICY}; frame-ancestors 'none'` };
try {
  const { url } = await serve("site", { port, headers, compress: true });
  console.log(`The page is at ${url}`);
} catch (error) {
  console.error(`Cannot serve on port ${process.argv[2] ?? port}; name another one. ${String(error)}`);
  process.exitCode = 2;
}
