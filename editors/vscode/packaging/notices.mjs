// The licences of what a .vsix holds of other people's work.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

/** @typedef {{ name: string, version: string, license?: string | null }} Manifest */
/** @typedef {Manifest & { folder: string }} Package */

const LICENCE_FILE = /^(licen[cs]e|unlicense|copying|copyright|notice|third-?party-?notices)/i;

/**
 * The npm packages that went into a bundle.
 * @param {string} folder where the bundler ran
 * @param {string[]} inputs the files that it read
 * @returns {Package[]}
 */
export function npmPackages(folder, inputs) {
  const roots = inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []);
  return [...new Set(roots)].sort().map((root) => {
    /** @type {unknown} */
    const manifest = JSON.parse(readFileSync(path.join(folder, root, "package.json"), "utf8"));
    return { .../** @type {Manifest} */ (manifest), folder: path.join(folder, root) };
  });
}

/**
 * The crates that are linked into the server. Build scripts and macros leave their own code out of it.
 * @param {string} project
 * @param {string} target
 * @returns {Package[]}
 */
export function crates(project, target) {
  /** @type {(command: string) => string} */
  const cargo = (command) =>
    execFileSync("cargo", [...command.split(" "), "--locked", "--quiet"], {
      cwd: project,
      encoding: "utf8",
      maxBuffer: Infinity,
    });
  const tree = cargo(`tree --package tpda --edges normal,no-proc-macro --prefix none --target ${target}`);
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  /** @type {unknown} */
  const metadata = JSON.parse(cargo(`metadata --format-version 1 --filter-platform ${target}`));
  return /** @type {{ packages: (Manifest & { source: string | null, manifest_path: string })[] }} */ (
    metadata
  ).packages
    .filter(({ name, version, source }) => source !== null && linked.has(`${name} v${version}`))
    .map((crate) => ({ ...crate, folder: path.dirname(crate.manifest_path) }));
}

/**
 * Lists the packages, and then gives each licence text once, under the packages that have it.
 * @param {Record<string, Package[]>} sections the packages under each heading
 * @returns {string}
 */
export function notices(sections) {
  /** @type {Map<string, string[]>} */
  const owners = new Map();
  const lines = ["THIRD-PARTY NOTICES"];
  for (const [heading, packages] of Object.entries(sections)) {
    lines.push("", heading, "");
    for (const { name, version, license, folder } of packages) {
      lines.push(`  ${name} ${version}: ${license ?? "see its text below"}`);
      const texts = licenceTexts(folder);
      if (texts.length === 0)
        console.warn(`${name} ${version} has no licence file: the notices only name its licence.`);
      for (const text of texts) owners.set(text, [...(owners.get(text) ?? []), `${name} ${version}`]);
    }
  }
  for (const [text, names] of owners) lines.push("", "=".repeat(80), ...names, "-".repeat(80), text);
  return lines.join("\n") + "\n";
}

/**
 * @param {string} folder
 * @returns {string[]}
 */
function licenceTexts(folder) {
  const files = readdirSync(folder, { withFileTypes: true }).filter((it) => it.isFile() && LICENCE_FILE.test(it.name));
  return files.map(({ name }) => readFileSync(path.join(folder, name), "utf8").replaceAll("\r\n", "\n").trim());
}
