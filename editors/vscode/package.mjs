// Builds a .vsix that carries the server for this platform.
// Usage: node package.mjs [--server PROGRAM] [--out FILE]. Without --server, it makes a release build.

import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, rmSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import "./install.mjs";

const here = import.meta.dirname;
const program = process.platform === "win32" ? "tpda.exe" : "tpda";
const { values } = parseArgs({ options: { server: { type: "string" }, out: { type: "string" } } });

/** @returns {string} the path of the program */
function buildServer() {
  const target = path.resolve(process.env.CARGO_TARGET_DIR ?? path.join(here, "../../target"));
  const args = ["build", "--release", "--locked", "--bin", "tpda", "--target-dir", target];
  execFileSync("cargo", args, { cwd: here, stdio: "inherit" });
  return path.join(target, "release", program);
}

/** @returns {string} this platform as VS Code names it */
function platform() {
  const system = existsSync("/etc/alpine-release") ? "alpine" : process.platform;
  return `${system}-${process.arch === "arm" ? "armhf" : process.arch}`;
}

// These two exist only once install.mjs has run.
const { build } = await import("esbuild");
const { createVSIX } = await import("@vscode/vsce");

const server = values.server ?? buildServer();
for (const folder of ["dist", "server"]) {
  rmSync(path.join(here, folder), { recursive: true, force: true });
  mkdirSync(path.join(here, folder));
}
copyFileSync(server, path.join(here, "server", program));
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) {
  copyFileSync(path.join(here, "../..", licence), path.join(here, "dist", licence));
}

const bundle = { absWorkingDir: here, bundle: true, outdir: "dist", target: "es2023" };
await build({ ...bundle, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] });
await build({ ...bundle, entryPoints: ["webview/panel.ts", "webview/panel.css"] });

await createVSIX({
  cwd: here,
  packagePath: path.resolve(values.out ?? path.join(here, `tpda-${platform()}.vsix`)),
  target: platform(),
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
