// Firefox, through Marionette: WebDriver's commands over a socket, which needs no driver program.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";

import { eventually } from "./eventually.js";

/** Starts it with its profile in `folder`. */
export async function start(folder) {
  const profile = join(folder, "profile");
  mkdirSync(profile);
  const settings = `user_pref("marionette.port", 0); user_pref("intl.accept_languages", "en");`;
  writeFileSync(join(profile, "user.js"), settings);
  const options = ["--headless", "--marionette", "--no-remote", "--profile", profile];
  const program = spawn(process.env.FIREFOX ?? "firefox-esr", options, { stdio: "ignore" });
  const send = await eventually(async () => {
    const socket = connect(Number(readFileSync(join(profile, "MarionetteActivePort"), "utf8")), "127.0.0.1");
    await once(socket, "data");
    return commandsOver(socket);
  }).catch((error) => (program.kill(), Promise.reject(error)));
  const { capabilities } = await send("NewSession", { timeouts: { script: 600_000 } });
  return {
    version: capabilities.browserVersion,
    open: (url) => send("Navigate", { url }),
    execute: async (script, args) => (await send("ExecuteScript", { script, args })).value,
    type: (id, text) => send("ElementSendKeys", { id, text }),
    screenshot: async () => (await send("TakeScreenshot", { full: false })).value,
    stop: () => (program.kill(), once(program, "exit")),
  };
}

/** A message is its length, a colon and JSON. One command is under way at a time. */
function commandsOver(socket) {
  let received = Buffer.alloc(0);
  socket.on("error", () => socket.destroy());
  socket.on("data", (bytes) => {
    received = Buffer.concat([received, bytes]);
    const start = received.indexOf(":") + 1;
    if (start === 0 || received.length < start + Number(received.toString("ascii", 0, start - 1))) return;
    socket.emit("answer", JSON.parse(received.toString("utf8", start)));
    received = Buffer.alloc(0);
  });
  return async (name, parameters) => {
    const message = JSON.stringify([0, 1, `WebDriver:${name}`, parameters]);
    socket.write(`${Buffer.byteLength(message)}:${message}`);
    const [[, , error, result]] = await once(socket, "answer");
    if (error) throw new Error(`${name}: ${error.message}`);
    return result;
  };
}
