// Drives headless Chromium through its DevTools pipe.
import { spawn } from "child_process";
import { mkdtempSync, rmSync } from "fs";
import { tmpdir } from "os";
import { join, resolve } from "path";
import { pathToFileURL } from "url";

const KEY_CODES = {
  " ": 32,
  PageUp: 33,
  PageDown: 34,
  End: 35,
  Home: 36,
  ArrowLeft: 37,
  ArrowRight: 39,
};

function launch(profile) {
  const flags = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--remote-debugging-pipe",
    `--user-data-dir=${profile}`,
    ...(process.getuid() === 0 ? ["--no-sandbox"] : []),
  ];
  return spawn(process.env.CHROMIUM || "chromium", flags, {
    stdio: ["ignore", "ignore", "ignore", "pipe", "pipe"],
  });
}

export class Browser {
  constructor() {
    this.profile = mkdtempSync(join(tmpdir(), "atmcast-browser-"));
    this.process = launch(this.profile);
    this.waiting = new Map();
    this.calls = 0;
    /** Errors on the console, and any request that would need a network. */
    this.complaints = [];
    let unread = "";
    this.process.stdio[4].setEncoding("utf8").on("data", (text) => {
      const messages = (unread + text).split("\0");
      unread = messages.pop();
      for (const message of messages) this.receive(JSON.parse(message));
    });
    this.process.on("exit", () =>
      this.waiting.forEach(({ reject }) => reject(new Error("Chromium has ended"))),
    );
  }

  receive({ id, result, error, method, params }) {
    if (id) {
      const { fulfil, reject } = this.waiting.get(id);
      this.waiting.delete(id);
      return error ? reject(new Error(error.message)) : fulfil(result);
    }
    if (method === "Runtime.exceptionThrown")
      this.complaints.push(params.exceptionDetails.exception.description);
    if (method === "Runtime.consoleAPICalled") this.complaints.push(JSON.stringify(params.args));
    if (method === "Log.entryAdded" && params.entry.level === "error")
      this.complaints.push(params.entry.text);
    if (method === "Network.requestWillBeSent" && !/^(file|data|about):/.test(params.request.url))
      this.complaints.push(`a request for ${params.request.url}`);
    return undefined;
  }

  send(method, params = {}) {
    const id = ++this.calls;
    this.process.stdio[3].write(
      `${JSON.stringify({ id, method, params, sessionId: this.session })}\0`,
    );
    return new Promise((fulfil, reject) => this.waiting.set(id, { fulfil, reject }));
  }

  /** `address` is a file, perhaps with a fragment. Each gets a tab of its own. */
  async open(address, width = 1400, height = 850) {
    const [file, fragment = ""] = address.split("#");
    this.session = undefined;
    if (this.tab) await this.send("Target.closeTarget", { targetId: this.tab });
    this.tab = (await this.send("Target.createTarget", { url: "about:blank" })).targetId;
    this.session = (
      await this.send("Target.attachToTarget", { targetId: this.tab, flatten: true })
    ).sessionId;
    for (const domain of ["Runtime", "Log", "Network"]) await this.send(`${domain}.enable`);
    await this.send("Emulation.setDeviceMetricsOverride", {
      width,
      height,
      deviceScaleFactor: 1,
      mobile: false,
    });
    await this.send("Page.navigate", { url: `${pathToFileURL(resolve(file))}#${fragment}` });
    if (file.endsWith(".html"))
      await this.until(() => document.body && document.body.dataset.ready);
  }

  /** Calls a function in the page. */
  async run(action, ...values) {
    const expression = `(${action})(...${JSON.stringify(values)})`;
    const { result, exceptionDetails } = await this.send("Runtime.evaluate", {
      expression,
      awaitPromise: true,
      returnByValue: true,
    });
    if (exceptionDetails) throw new Error(result.description);
    return result.value;
  }

  /** It gives up only so that a broken test ends. */
  async until(condition, ...values) {
    for (let tries = 0; !(await this.run(condition, ...values)); tries++) {
      if (tries > 3000 || this.complaints.length > 0)
        throw new Error(`waited in vain for ${condition}\n${this.complaints.join("\n")}`);
      await new Promise((wake) => setTimeout(wake, 20));
    }
  }

  text(selector) {
    return this.run(
      (query) =>
        [...document.querySelectorAll(query)]
          .map((one) => one.innerText || one.textContent)
          .join("\n"),
      selector,
    );
  }

  async press(key) {
    for (const type of ["keyDown", "keyUp"])
      await this.send("Input.dispatchKeyEvent", {
        type,
        key,
        windowsVirtualKeyCode: KEY_CODES[key],
      });
  }

  /** The mouse goes down at the first of `shares` of the element's width, and up at the last. */
  async click(selector, shares = [0.5]) {
    const { x, y, width, height } = await this.run((query) => {
      document.querySelector(query).scrollIntoView({ block: "nearest" });
      return document.querySelector(query).getBoundingClientRect().toJSON();
    }, selector);
    const mouse = (type, share) =>
      this.send("Input.dispatchMouseEvent", {
        type,
        x: x + share * width,
        y: y + height / 2,
        button: "left",
        buttons: 1,
        clickCount: 1,
      });
    await mouse("mousePressed", shares[0]);
    for (const share of shares.slice(1)) await mouse("mouseMoved", share);
    await mouse("mouseReleased", shares[shares.length - 1]);
  }

  async picture() {
    return Buffer.from((await this.send("Page.captureScreenshot")).data, "base64");
  }

  async close() {
    const ended = new Promise((wake) => this.process.on("exit", wake));
    this.session = undefined;
    this.send("Browser.close").catch(() => {});
    if (this.process.exitCode === null) await ended;
    rmSync(this.profile, { recursive: true, force: true, maxRetries: 10 });
  }
}
