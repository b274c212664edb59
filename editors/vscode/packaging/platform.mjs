// The platforms of VS Code, and the one that a program was built for.

/**
 * Each platform as VS Code names it, with the Rust target whose crates its server holds.
 * @type {Record<string, string | undefined>}
 */
export const PLATFORMS = {
  "linux-x64": "x86_64-unknown-linux-gnu",
  "linux-arm64": "aarch64-unknown-linux-gnu",
  "linux-armhf": "armv7-unknown-linux-gnueabihf",
  "alpine-x64": "x86_64-unknown-linux-musl",
  "alpine-arm64": "aarch64-unknown-linux-musl",
  "darwin-x64": "x86_64-apple-darwin",
  "darwin-arm64": "aarch64-apple-darwin",
  "win32-x64": "x86_64-pc-windows-msvc",
  "win32-arm64": "aarch64-pc-windows-msvc",
};

/** @type {Record<"elf" | "machO" | "pe", Record<number, string | undefined>>} */
const PROCESSORS = {
  elf: { 62: "x64", 183: "arm64", 40: "armhf" },
  machO: { 0x0100_0007: "x64", 0x0100_000c: "arm64" },
  pe: { 0x8664: "x64", 0xaa64: "arm64" },
};

/**
 * The platforms on which a program runs, the usual one first. There are none if its header does not tell.
 * @param {Buffer} program
 * @returns {string[]}
 */
export function platformsOf(program) {
  try {
    const { systems, processor = "" } = header(program);
    return systems.map((system) => `${system}-${processor}`).filter((platform) => platform in PLATFORMS);
  } catch (error) {
    // The file ends within its header.
    if (error instanceof RangeError) return [];
    throw error;
  }
}

/**
 * @param {Buffer} program
 * @returns {{ systems: string[], processor?: string }}
 */
function header(program) {
  const magic = program.toString("latin1", 0, 4);
  if (magic === "\xcf\xfa\xed\xfe") {
    return { systems: ["darwin"], processor: PROCESSORS.machO[program.readUInt32LE(4)] };
  }
  if (magic.startsWith("MZ")) {
    return { systems: ["win32"], processor: PROCESSORS.pe[program.readUInt16LE(program.readUInt32LE(0x3c) + 4)] };
  }
  if (magic !== "\x7fELF") return { systems: [] };
  const loader = loaderOf(program);
  const systems = loader === undefined ? ["linux", "alpine"] : [];
  if (loader?.includes("ld-linux")) systems.push("linux");
  if (loader?.includes("ld-musl")) systems.push("alpine");
  return { systems, processor: PROCESSORS.elf[program.readUInt16LE(18)] };
}

/**
 * The dynamic loader that an ELF file asks for, which tells its C library. A static program has none.
 * @param {Buffer} elf
 * @returns {string | undefined}
 */
function loaderOf(elf) {
  const INTERPRETER = 3;
  const word = elf.readUInt8(4) === 2 ? 8 : 4;
  /** @type {(at: number) => number} */
  const address = (at) => (word === 8 ? Number(elf.readBigUInt64LE(at)) : elf.readUInt32LE(at));
  const [table, size, count] = [address(24 + word), elf.readUInt16LE(30 + 3 * word), elf.readUInt16LE(32 + 3 * word)];
  for (let entry = table; entry < table + size * count; entry += size) {
    if (elf.readUInt32LE(entry) !== INTERPRETER) continue;
    const start = address(entry + word);
    return elf.toString("latin1", start, start + address(entry + 4 * word));
  }
  return undefined;
}
