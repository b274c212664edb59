// Installs the locked dependencies, unless just those are there.

import { execSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

const lock = readFileSync(path.join(import.meta.dirname, "package-lock.json"));
const stamp = path.join(import.meta.dirname, "node_modules/.installed");
if (!existsSync(stamp) || !readFileSync(stamp).equals(lock)) {
  execSync("npm ci --ignore-scripts --loglevel=error", { cwd: import.meta.dirname, stdio: "inherit" });
  writeFileSync(stamp, lock);
}
