// What goes into the .vsix besides the code.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { platformsOf } from "../packaging/platform.mjs";
import { environment } from "./workbench";

/** A file of zeros with these bytes, given in hexadecimal, at these places. */
function file(parts: Record<number, string>): Buffer {
  const bytes = Buffer.alloc(512);
  for (const [at, hex] of Object.entries(parts)) bytes.write(hex, Number(at), "hex");
  return bytes;
}

const hex = (text: string): string => Buffer.from(text).toString("hex");
const elf64 = { 0: "7f454c4602", 32: "40", 54: "38000200", 64: "06" };
const loader64 = { 120: "03", 128: "0001", 152: "20" };
const elf32 = { 0: "7f454c4601", 28: "34", 42: "20000100", 52: "03", 56: "0001", 68: "20" };

const programs: [name: string, program: Buffer, platforms: string[]][] = [
  ["glibc", file({ ...elf64, ...loader64, 18: "b7", 256: hex("/lib/ld-linux-aarch64.so.1") }), ["linux-arm64"]],
  ["musl", file({ ...elf64, ...loader64, 18: "3e", 256: hex("/lib/ld-musl-x86_64.so.1") }), ["alpine-x64"]],
  ["static", file({ ...elf64, 18: "3e" }), ["linux-x64", "alpine-x64"]],
  ["32-bit ARM", file({ ...elf32, 18: "28", 256: hex("/lib/ld-linux-armhf.so.3") }), ["linux-armhf"]],
  ["FreeBSD", file({ ...elf64, ...loader64, 18: "3e", 256: hex("/libexec/ld-elf.so.1") }), []],
  ["RISC-V", file({ ...elf64, 18: "f3" }), []],
  ["Mach-O", file({ 0: "cffaedfe0c000001" }), ["darwin-arm64"]],
  ["universal Mach-O", file({ 0: "cafebabe" }), []],
  ["PE", file({ 0: "4d5a", 60: "80", 128: "504500006486" }), ["win32-x64"]],
  ["cut off", Buffer.from("\x7fELF"), []],
  ["shell", Buffer.from("#!/bin/sh"), []],
];
for (const [name, program, platforms] of programs) {
  void test(`the platform of a ${name} program`, () => assert.deepEqual(platformsOf(program), platforms));
}

void test("a program is not packaged for a platform that it does not run on", () => {
  const args = ["package.mjs", "--server", environment("TPDA"), "--target", "win32-arm64"];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  assert.equal(status, 2);
  assert.match(stderr, new RegExp(`runs on \\w+-${process.arch}, not win32-arm64`));
});

void test("the notices name what is bundled and linked, with its licence, and no tool of the build", () => {
  const notices = readFileSync("ThirdPartyNotices.txt", "utf8");
  for (const name of ["vscode-languageclient", "vscode-jsonrpc", "tower-lsp", "chumsky", "encoding_rs"]) {
    assert.match(notices, new RegExp(`^  ${name} [\\d.]+: .*MIT`, "m"));
    assert.match(notices, new RegExp(`^${name} [\\d.]+$`, "m"));
  }
  assert.match(notices, /Copyright © WHATWG/);
  assert.doesNotMatch(notices, /^ {2}(esbuild|expect-test|syn|tpda\S*) /m);
});
