// Builds a .vsix that carries the server, for the platform of that program.
// Usage: node package.mjs [--server PROGRAM] [--target PLATFORM] [--out FILE]. Without --server, it makes a release build.

import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import "./install.mjs";
import { crates, notices, npmPackages } from "./packaging/notices.mjs";
import { PLATFORMS, platformsOf } from "./packaging/platform.mjs";

const here = import.meta.dirname;
const project = path.join(here, "../..");
const { values } = parseArgs({
  options: { server: { type: "string" }, target: { type: "string" }, out: { type: "string" } },
});

/**
 * @param {string} message
 * @returns {never}
 */
function fail(message) {
  console.error(message);
  process.exit(2);
}

/** @returns {string} the path of the program */
function buildServer() {
  const target = path.resolve(process.env.CARGO_TARGET_DIR ?? path.join(project, "target"));
  const args = ["build", "--release", "--locked", "--bin", "tpda", "--target-dir", target];
  execFileSync("cargo", args, { cwd: here, stdio: "inherit" });
  return path.join(target, "release", process.platform === "win32" ? "tpda.exe" : "tpda");
}

const server = values.server ?? buildServer();
if (!existsSync(server)) fail(`${server} does not exist.`);
const fitting = platformsOf(readFileSync(server));
const known = Object.keys(PLATFORMS).join(", ");
const platform =
  values.target ?? fitting[0] ?? fail(`${server} does not tell its platform. Name it with --target: ${known}.`);
const rustTarget = PLATFORMS[platform] ?? fail(`--target is one of ${known}.`);
if (fitting.length > 0 && !fitting.includes(platform))
  fail(`${server} runs on ${fitting.join(" or ")}, not ${platform}.`);

// These two exist only once install.mjs has run.
const { build } = await import("esbuild");
const { createVSIX } = await import("@vscode/vsce");

for (const folder of ["dist", "server"]) {
  rmSync(path.join(here, folder), { recursive: true, force: true });
  mkdirSync(path.join(here, folder));
}
const program = path.join(here, "server", platform.startsWith("win32") ? "tpda.exe" : "tpda");
copyFileSync(server, program);
// A program that was downloaded may have lost its mode.
chmodSync(program, 0o755);
for (const licence of ["LICENSE-MIT", "LICENSE-APACHE"]) {
  copyFileSync(path.join(project, licence), path.join(here, "dist", licence));
}

const bundle = { absWorkingDir: here, bundle: true, outdir: "dist", target: "es2023" };
const bundles = await Promise.all([
  build({ ...bundle, metafile: true, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] }),
  build({ ...bundle, metafile: true, entryPoints: ["webview/panel.ts", "webview/panel.css"] }),
]);

const bundled = bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const sections = {
  "The extension holds these npm packages:": npmPackages(here, bundled),
  "The server holds Rust's standard library (MIT OR Apache-2.0) and these crates:": crates(project, rustTarget),
};
writeFileSync(path.join(here, "ThirdPartyNotices.txt"), notices(sections));
// Not every installation of Rust has the notices of its standard library.
const sysroot = execFileSync("rustc", ["--print", "sysroot"], { cwd: project, encoding: "utf8" }).trim();
const library = path.join(sysroot, "share/doc/rust/COPYRIGHT-library.html");
if (existsSync(library)) copyFileSync(library, path.join(here, "server/COPYRIGHT-rust-library.html"));

await createVSIX({
  cwd: here,
  packagePath: path.resolve(values.out ?? path.join(here, `tpda-${platform}.vsix`)),
  target: platform,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
