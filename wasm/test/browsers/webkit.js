// WebKitGTK, which is Safari's engine, through its WebDriver server. It needs a display.

import { spawn } from "node:child_process";
import { once } from "node:events";

import { eventually } from "./eventually.js";

const PORT = 4444;

async function send(method, path, body) {
  const response = await fetch(`http://127.0.0.1:${PORT}${path}`, { method, body: JSON.stringify(body) });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`${path}: ${value.error} ${value.message}`);
  return value;
}

/** Starts it with `folder` as its home. */
export async function start(folder) {
  const env = { ...process.env, HOME: folder, LANGUAGE: "en" };
  const driver = spawn("WebKitWebDriver", [`--port=${PORT}`], { env, stdio: "ignore" });
  const { sessionId, capabilities } = await eventually(() => send("GET", "/status"))
    .then(() => send("POST", "/session", { capabilities: { alwaysMatch: { timeouts: { script: 600_000 } } } }))
    .catch((error) => (driver.kill(), Promise.reject(error)));
  const session = `/session/${sessionId}`;
  return {
    version: capabilities.browserVersion,
    open: (url) => send("POST", `${session}/url`, { url }),
    execute: (script, args) => send("POST", `${session}/execute/sync`, { script, args }),
    type: (id, text) => send("POST", `${session}/element/${id}/value`, { text }),
    screenshot: () => send("GET", `${session}/screenshot`),
    stop: () => send("DELETE", session).finally(() => (driver.kill(), once(driver, "exit"))),
  };
}
